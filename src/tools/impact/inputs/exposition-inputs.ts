import type { Labels } from '../../../model/labels.js';
import { isLegacyLabelName } from '../../../model/names.js';
import type { Lineage, Side, StoredMetric, VersionDiff } from '../../diff/version-diff.js';
import { add } from '../algebra/fingerprint.js';
import { groupSeries } from '../algebra/series.js';
import { expositionTable, type Labelling } from './exposition-tables.js';
import { type QueryInput, SeriesTable, UNSCALED } from './input.js';
import { metricWith } from './queried-names.js';
import type { MetricPair } from './synthetic-series.js';
import { changedReadingsOf, scaleOf } from './value-changes.js';

/** Turns the two expositions into the inputs of queries. The series of a name are built when it is first read. */
export class ExpositionInputs {
  private readonly inputs = new Map<string, QueryInput>();

  constructor(
    private readonly view: VersionDiff,
    private readonly labelling: Labelling,
    private readonly nextId: () => number,
  ) {}

  input(name: string): QueryInput {
    let input = this.inputs.get(name);
    if (!input) this.inputs.set(name, (input = this.build(name)));
    return input;
  }

  private build(name: string): QueryInput {
    const { view } = this;
    const [old, now] = [view.lineages('before', name), view.lineages('after', name)];
    const changes = [...new Set([...old, ...now].flatMap((lineage) => lineage.changes))];
    const before = this.table(old, 'before');
    const metric = view.before.metric(name);
    const isSame = now.length > 0 && changes.length === 0 && metric?.series.length && !hasSpecialLabels(metric);
    const respelled = [...old, ...now].flatMap(({ replacedValues, renamedLabels }) =>
      [...replacedValues.keys()].flatMap((label) => [
        this.labelling.targets.before.storedName(label),
        this.labelling.targets.after.storedName(renamedLabels.get(label) ?? label),
      ]),
    );
    const [main] = now;
    return {
      id: this.nextId(),
      name,
      origin: this.successorsOf(old[0] ?? main)[0] ?? name,
      isAlias: old.length === 0 && changes.some(({ id }) => id === 'metric-aliased'),
      tables: { before, after: isSame ? before : this.table(now, 'after') },
      respelled: new Set(respelled),
      changes,
      scale: main ? scaleOf(this.pairOf(main)) : UNSCALED,
      changedReadings: main ? changedReadingsOf(this.pairOf(main)) : [],
    };
  }

  private table(lineages: readonly Lineage[], side: Side): SeriesTable | undefined {
    const tables = lineages.flatMap((lineage, index) => {
      // A series that an earlier lineage covers is the same data in a second form, unless two metrics were merged.
      const earlier = side === 'after' && isMerged(lineage) ? [] : lineages.slice(0, index);
      const pair = this.pairOf(lineage);
      const isTaken = (labels: Labels): boolean => earlier.some((other) => other.covers(side, labels));
      if (earlier.length > 0 && isTaken(pair[side]?.series[0]?.labels ?? lineage.subsets[side].labels)) return [];
      return [expositionTable(pair, side, this.seedOf(lineage, side), this.labelling)];
    });
    return tables.length > 1 ? combined(tables) : tables[0];
  }

  private pairOf(lineage: Lineage): MetricPair {
    const covered = (side: Side): StoredMetric | undefined => {
      const metric = this.view[side].metric(lineage[side] ?? '');
      const { labels, except } = lineage.subsets[side];
      if (!metric || Object.keys(labels).length + except.length === 0) return metric;
      return metricWith(metric, { series: metric.series.filter((one) => lineage.covers(side, one.labels)) });
    };
    return { lineage, before: covered('before'), after: covered('after') };
  }

  /** Returns a text that is the same on both sides of a lineage, and under both names of a metric that has two. */
  private seedOf(lineage: Lineage, side: Side): string {
    const { before, after } = lineage;
    if (before === undefined || after === undefined) return `${side} ${lineage[side] ?? ''}`;
    if (isMerged(lineage)) return `merged ${before}`;
    const successors = this.successorsOf(lineage);
    return successors.includes(after) ? after : (successors[0] ?? after);
  }

  /** Returns the new names of a lineage's old metric, the main one first. */
  private successorsOf(lineage: Lineage | undefined): string[] {
    return this.view.lineages('before', lineage?.before ?? '').flatMap(({ after }) => after ?? []);
  }
}

function isMerged({ changes }: Lineage): boolean {
  return changes.some(({ id }) => id === 'metric-merged');
}

/** Joins the tables of several lineages. A series that is in more than one holds the sum of the merged metrics. */
function combined(tables: readonly SeriesTable[]): SeriesTable {
  const groups = groupSeries(
    tables.flatMap((table) => table.series),
    ({ set }) => set,
  );
  const series = Array.from(groups.values(), (group) => {
    const [first = group[0], ...others] = group.filter(({ seenIn }) => seenIn === 'both');
    return others.reduce(
      (sum, one) => ({ ...sum, value: add(sum.value, one.value), windowTerm: add(sum.windowTerm, one.windowTerm) }),
      first,
    );
  });
  const labelNames = new Set(tables.flatMap((table) => [...table.labelNames]));
  return new SeriesTable(
    series,
    labelNames,
    tables.every((table) => table.partsAddUp),
  );
}

/** Whether Prometheus 2 and 3 store a label of the metric under different names. */
export function hasSpecialLabels({ labelNames = [] }: StoredMetric): boolean {
  return !labelNames.every(isLegacyLabelName);
}
