import type { MetricFamily } from '../../../model/family.js';
import { groupBy } from '../../../model/grouping.js';
import type { Labels } from '../../../model/labels.js';
import { diffExpositions } from '../../diff/diff-expositions.js';
import { withoutLabels } from '../../diff/label-sets.js';
import type { Diff, Lineage, StoredMetric, VersionDiff } from '../../diff/version-diff.js';
import { coveredSeries, safeRenameOf } from './safe-renames.js';

/** The fields of a metric that are compared. */
type MetricData = Pick<StoredMetric, 'name' | 'type' | 'labelNames' | 'bounds' | 'series'>;

/**
 * The difference that remains after the safe renames: the old exposition in its new names, against the new one.
 * If it breaks a rewritten query, then that query needs more than a rewrite. Only the metrics in `names` are compared.
 */
export function diffAfterRenames(view: VersionDiff, names: ReadonlySet<string>): Diff {
  const old = metricsOf(view, 'before', names).flatMap((metric) =>
    view.lineages('before', metric.name).flatMap((lineage) => renamed(view, metric, lineage)),
  );
  // The series are already spelled as stored, and Prometheus 2 takes them as they are.
  return diffExpositions(
    { families: familiesOf(old) },
    { families: familiesOf(metricsOf(view, 'after', names)) },
    { prometheus: '2' },
  );
}

/** The metrics of the families that `names` touches, under their name on either side. */
function metricsOf(view: VersionDiff, side: 'before' | 'after', names: ReadonlySet<string>): StoredMetric[] {
  const all = view[side].names.flatMap((name) => view[side].metric(name) ?? []);
  const isRead = ({ before = '', after = '' }: Lineage): boolean => names.has(before) || names.has(after);
  const families = new Set(
    all.filter(({ name }) => view.lineages(side, name).some(isRead)).map(({ family }) => family),
  );
  return all.filter(({ family }) => families.has(family));
}

function renamed(view: VersionDiff, metric: StoredMetric, lineage: Lineage): MetricData[] {
  const { name, type, role, labelNames, bounds } = metric;
  const series = coveredSeries(view, lineage, 'before');
  const rename = safeRenameOf(view, lineage);
  if (!rename) return [{ name, type, labelNames, bounds, series }];
  // If the old exposition already served the same series under the new name, those stand for themselves.
  const main = view.lineage('before', rename.name);
  if (rename.name !== name && main?.after === rename.name && main.covers('after', rename.gained)) return [];

  const lost = Object.keys(lineage.subsets.before.labels);
  const newName = (label: string): string => rename.labels.get(label) ?? label;
  const newValue = (label: string, value: string): string => rename.values.get(label)?.get(value) ?? value;
  const newLabels = (labels: Labels): Labels => {
    const entries = Object.entries(withoutLabels(labels, lost));
    return {
      ...Object.fromEntries(entries.map(([label, value]) => [newName(label), newValue(label, value)])),
      ...rename.gained,
    };
  };
  const [bound, boundFactor, factor] = role === 'bucket' ? ['le', rename.factor, 1] : ['quantile', 1, rename.factor];
  return [
    {
      name: rename.name,
      // A query is rewritten across a change of type only where that makes no difference to it.
      type: view.after.metric(rename.name)?.type ?? type,
      labelNames: labelNames && [
        ...labelNames.filter((label) => !lost.includes(label)).map(newName),
        ...Object.keys(rename.gained),
      ],
      bounds: bounds.map(({ value, text }) => ({
        value: Number((value * boundFactor).toPrecision(15)),
        text: newValue(bound, text),
      })),
      series: series.map(({ labels, value }) => ({ labels: newLabels(labels), value: value * factor })),
    },
  ];
}

/** One flat family for each series name. */
function familiesOf(metrics: readonly MetricData[]): MetricFamily[] {
  return [...groupBy(metrics, ({ name }) => [name])].map(([name, parts]) => {
    const [{ type, bounds }] = parts as [MetricData];
    const labelNames = [...new Set(parts.flatMap((part) => part.labelNames ?? []))];
    return {
      type: type === 'counter' || type === 'gauge' ? type : 'unknown',
      name,
      help: '',
      declared: parts.every((part) => part.labelNames) ? { labelNames, bounds } : undefined,
      points: parts.flatMap(({ series }) => series),
    };
  });
}
