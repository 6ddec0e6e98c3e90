import { isLegacyMetricName } from '../../../model/names.js';
import type { Change } from '../../diff/change.js';
import { majorsOf } from '../../diff/families/bounds.js';
import type { Lineage, Side, StoredExposition, StoredMetric, VersionDiff } from '../../diff/version-diff.js';

/** Returns a name as an endpoint serves it to Prometheus 2: `queue.depth` becomes `queue_depth`. */
export function underscored(name: string): string {
  return name.replace(/[^\w:]|^\d/gu, '_');
}

/**
 * Returns a diff under the names that queries use:
 * - On Prometheus 2, names have underscores in place of dots and other special characters.
 * - A classic histogram `x` also answers to `x` itself. The server may scrape it as a native histogram, or convert it
 *   to one. Only a query can tell us that, so this name is not listed in `names`.
 */
export function asQueried(view: VersionDiff): VersionDiff {
  return withNativeNames(withServerSpelling(view));
}

function withServerSpelling(view: VersionDiff): VersionDiff {
  const [oldMajor, newMajor] = majorsOf(view.prometheus);
  const spellings = (side: Side, major: string): Map<string, string> => {
    const special = major === '2' ? view[side].names.filter((name) => !isLegacyMetricName(name)) : [];
    return new Map(special.map((name) => [name, underscored(name)]));
  };
  const stored = { before: spellings('before', oldMajor), after: spellings('after', newMajor) };
  if (stored.before.size + stored.after.size === 0) return view;

  const storedName = (side: Side, name: string): string => stored[side].get(name) ?? name;
  const byStoredName = (side: Side): Map<string, string> =>
    new Map(view[side].names.map((name) => [storedName(side, name), name]));
  const served = { before: byStoredName('before'), after: byStoredName('after') };
  const exposition = (side: Side): StoredExposition => ({
    names: [...served[side].keys()],
    metric(name) {
      const metric = view[side].metric(served[side].get(name) ?? '');
      return metric && metric.name !== name ? metricWith(metric, { name }) : metric;
    },
  });
  return redefined(view, exposition, (side, name) =>
    view.lineages(side, served[side].get(name) ?? '').map((lineage) => withNames(lineage, storedName)),
  );
}

function withNativeNames(view: VersionDiff): VersionDiff {
  const isNative = (side: Side, name: string): boolean => {
    if (view[side].metric(name) || view[side].metric(`${name}_bucket`)?.role !== 'bucket') return false;
    if (side === 'before') return view.after.metric(name)?.role !== 'native';
    // If the old side really stored this name, or had native buckets, then that is what its queries need.
    const changes = view.lineage(side, `${name}_count`)?.changes ?? [];
    return !view.before.metric(name) && !changes.some(isStorageChange);
  };
  const exposition = (side: Side): StoredExposition => ({
    names: view[side].names,
    metric(name) {
      const count = isNative(side, name) ? view[side].metric(`${name}_count`) : undefined;
      return count ? metricWith(count, { name, role: 'native' }) : view[side].metric(name);
    },
  });
  const nativeName = (side: Side, bucketName: string): string | undefined => {
    const name = bucketName.slice(0, -'_bucket'.length);
    return isNative(side, name) ? name : undefined;
  };
  return redefined(view, exposition, (side, name) => {
    if (!isNative(side, name)) return view.lineages(side, name);
    const ofStorage = view.lineage(side, `${name}_count`)?.changes.filter(isStorageChange) ?? [];
    return view.lineages(side, `${name}_bucket`).map((lineage) => {
      return { ...withNames(lineage, nativeName), changes: [...new Set([...lineage.changes, ...ofStorage])] };
    });
  });
}

function isStorageChange({ id }: Change): boolean {
  return id === 'histogram-storage-changed';
}

function redefined(
  { prometheus }: VersionDiff,
  exposition: (side: Side) => StoredExposition,
  lineages: VersionDiff['lineages'],
): VersionDiff {
  const [before, after] = [exposition('before'), exposition('after')];
  return { prometheus, before, after, lineages, lineage: (side, name) => lineages(side, name)[0] };
}

function withNames(lineage: Lineage, nameOn: (side: Side, name: string) => string | undefined): Lineage {
  const { before, after } = lineage;
  return { ...lineage, before: before && nameOn('before', before), after: after && nameOn('after', after) };
}

/** Returns a changed copy of a metric. A spread would lose the fields that are built on first use. */
export function metricWith(metric: StoredMetric, changes: Partial<StoredMetric>): StoredMetric {
  const { name, role, family, type, labelNames, bounds, series } = metric;
  return { name, role, family, type, labelNames, bounds, series, ...changes };
}
