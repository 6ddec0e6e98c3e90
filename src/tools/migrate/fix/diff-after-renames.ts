import { diffExpositions } from '../../diff/diff-expositions.js';
import type { Exposition } from '../../diff/exposition.js';
import type { Diff, StoredMetric, VersionDiff } from '../../diff/version-diff.js';
import type { MetricFamily } from '../../../model/family.js';
import type { Labels } from '../../../model/labels.js';
import { safeRenameOf, type SafeRename } from './safe-renames.js';

/**
 * What is left of the difference once the moves are taken out of it: the old page in its new names, against the new
 * page. A rewritten query that this breaks needs more than new names.
 */
export function diffAfterRenames(view: VersionDiff, names: ReadonlySet<string>): Diff {
  const { before, after } = view;
  const old = new Map<string, MetricFamily>();
  for (const metric of metricsOf(before, names, (name) => safeRenameOf(view, name)?.name)) {
    const move = safeRenameOf(view, metric.name);
    const family = flatFamily(metric, move);
    // A name that the old page already served stands for itself.
    if (family.name === metric.name || !before.metric(family.name)) old.set(family.name, family);
  }
  const next = metricsOf(after, names, (name) => view.lineage('after', name)?.before).map((metric) =>
    flatFamily(metric),
  );
  const page = (families: readonly MetricFamily[]): Exposition => ({ families });
  // The series are already spelled as stored, and Prometheus 2 takes them as they are.
  return diffExpositions(page([...old.values()]), page(next), { prometheus: '2' });
}

/** The metrics of the families that `names` touches under their own name or their counterpart's. */
function metricsOf(
  page: VersionDiff['before'],
  names: ReadonlySet<string>,
  counterpart: (name: string) => string | undefined,
): StoredMetric[] {
  const all = page.names.flatMap((name) => page.metric(name) ?? []);
  const read = all.filter(({ name }) => names.has(name) || names.has(counterpart(name) ?? name));
  const families = new Set(read.map(({ family }) => family));
  return all.filter(({ family }) => families.has(family));
}

function flatFamily(metric: StoredMetric, move?: SafeRename): MetricFamily {
  const renamed = (label: string): string => move?.labels.get(label) ?? label;
  const respelled = (label: string, value: string): string => move?.values.get(label)?.get(value) ?? value;
  const moved = (labels: Labels): Labels =>
    Object.fromEntries(Object.entries(labels).map(([label, value]) => [renamed(label), respelled(label, value)]));
  const label = metric.role === 'bucket' ? 'le' : 'quantile';
  const bounds = metric.bounds.map(({ value, text }) => ({ value, text: respelled(label, text) }));
  return {
    type: metric.type === 'counter' || metric.type === 'gauge' ? metric.type : 'unknown',
    name: move?.name ?? metric.name,
    help: '',
    declared: metric.labelNames && { labelNames: metric.labelNames.map(renamed), bounds },
    points: move ? metric.series.map(({ labels, value }) => ({ labels: moved(labels), value })) : metric.series,
  };
}
