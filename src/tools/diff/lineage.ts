import { labelKey, setLabel, type Labels } from '../../model/labels.js';
import type { Change, PrometheusVersion } from './change.js';
import type { Comparison } from './families/compare.js';
import { gaugeTotalsMatch } from './families/metadata.js';
import { FINDINGS } from './findings.js';
import { withoutLabels } from './label-sets.js';
import { seriesNames, type StoredFamily } from './stored-family.js';
import { ALL_SERIES, isInSubset } from './subsets.js';
import type { Lineage, SeriesRole, Side } from './version-diff.js';

/** The lineage of a series name that has no counterpart on the other side. */
export function unpairedLineage(side: Side, name: string, changes: readonly Change[], subset = ALL_SERIES): Lineage {
  return {
    before: side === 'before' ? name : undefined,
    after: side === 'after' ? name : undefined,
    changes,
    subsets: { before: ALL_SERIES, after: ALL_SERIES, [side]: subset },
    renamedLabels: new Map(),
    droppedLabels: [],
    addedLabels: [],
    replacedValues: new Map(),
    rescaled: false,
    covers: (of, labels) => of === side && isInSubset(labels, subset),
    translate: (labels) => labels,
    identity: (_, labels) => `${side} ${name}{${labelKey(labels)}}`,
  };
}

/** The lineage of one of a compared pair's series names. */
export function pairedLineage(
  comparison: Comparison,
  side: Side,
  role: SeriesRole,
  version: PrometheusVersion,
): Lineage {
  const { subsets, names, values, bounds } = comparison;
  const [before, after] = [nameOf(comparison.before, role), nameOf(comparison.after, role)];
  const bounded = role === 'bucket' || role === 'quantile';
  const respelled = bounded ? bounds.respelled.get(version) : undefined;
  const ofBounds = [...(bounded ? bounds.changes : []), ...(respelled ? [respelled] : [])];
  const totalsMatch = bounded || gaugeTotalsMatch(comparison.before, comparison.after);
  if (before === undefined || after === undefined || !totalsMatch) {
    const name = (side === 'before' ? before : after) ?? '';
    const causes = comparison.changes.filter((change) => endsSeries(change, name));
    return unpairedLineage(side, name, [...causes, ...ofBounds], subsets[side]);
  }

  const renamedLabels = new Map([...names.kept].filter(([from, to]) => from !== to));
  const replacedValues = new Map(
    values.filter(({ replaced }) => replaced.size > 0).map((v) => [v.oldName, v.replaced]),
  );
  if (respelled?.label) {
    replacedValues.set(respelled.label, new Map(respelled.replacements?.map(({ from, to }) => [from, to])));
  }
  const parts = new Map(values.filter((label) => label.parts.size > 0).map((label) => [label.newName, label.parts]));
  const omitted = [...names.dropped, ...Object.keys(subsets.before.labels)];
  const isFolded = Object.keys(subsets.after.labels).length > 0;
  const translate = (labels: Labels): Labels => {
    const translated = relabel(labels, omitted, renamedLabels, replacedValues);
    return isFolded ? { ...translated, ...subsets.after.labels } : translated;
  };
  const whole = (labels: Labels): Labels => relabel(labels, names.added, new Map(), parts);
  return {
    before,
    after,
    changes: [...comparison.changes.filter(touchesSeries), ...ofBounds],
    subsets,
    renamedLabels,
    droppedLabels: names.dropped,
    addedLabels: names.added,
    replacedValues,
    rescaled: role !== 'count' && comparison.changes.some(({ id }) => id === 'unit-changed'),
    covers: (of, labels) => isInSubset(labels, subsets[of]),
    translate,
    identity: (of, labels) => `${after}{${labelKey(of === 'before' ? translate(labels) : whole(labels))}}`,
  };
}

function nameOf(family: StoredFamily, role: SeriesRole): string | undefined {
  return seriesNames(family).get(role);
}

function endsSeries({ id, metric }: Change, name: string): boolean {
  if (id === 'metric-removed' || id === 'metric-added') return metric === name;
  return FINDINGS[id].movesName === true;
}

function touchesSeries({ id, severity }: Change): boolean {
  // A `_sum` or `_count` that was added or removed has a lineage of its own.
  if (FINDINGS[id].affects === 'nothing' || id === 'metric-removed' || id === 'metric-added') return false;
  return id !== 'type-changed' || severity === 'warning';
}

function relabel(
  labels: Labels,
  omitted: readonly string[],
  names: ReadonlyMap<string, string>,
  values: ReadonlyMap<string, ReadonlyMap<string, string>>,
): Labels {
  const kept = omitted.length === 0 ? labels : withoutLabels(labels, omitted);
  if (names.size === 0 && values.size === 0) return kept;
  const result: Record<string, string> = {};
  for (const [name, value] of Object.entries(kept)) {
    setLabel(result, names.get(name) ?? name, values.get(name)?.get(value) ?? value);
  }
  return result;
}
