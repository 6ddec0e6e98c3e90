import { groupBy } from '../../model/grouping.js';
import type { PrometheusVersion } from './change.js';
import { majorsOf } from './families/bounds.js';
import { storedExposition } from './stored-exposition.js';
import { seriesNames, type StoredFamily } from './stored-family.js';
import type { Lineage, SeriesRole, Side, VersionDiff } from './version-diff.js';

/** A family of one side, and how to build one lineage for each of its series names. A family may have several entries. */
export interface LineageEntry {
  readonly family: StoredFamily;
  lineage(role: SeriesRole, name: string, version: PrometheusVersion): Lineage;
}

export function versionDiffOf(
  entries: Record<Side, readonly LineageEntry[]>,
  prometheus: PrometheusVersion,
): VersionDiff {
  const [oldMajor, newMajor] = majorsOf(prometheus);
  const families = (side: Side): StoredFamily[] => {
    const byFamily = groupBy(entries[side], ({ family }) => [`${family.name} ${family.layout}`]);
    return [...byFamily.values()].flatMap(([first]) => first?.family ?? []);
  };
  const indexes = { before: lineageIndex(entries.before, prometheus), after: lineageIndex(entries.after, prometheus) };
  return {
    prometheus,
    before: storedExposition(families('before'), oldMajor),
    after: storedExposition(families('after'), newMajor),
    lineage: (side, name) => indexes[side](name)[0],
    lineages: (side, name) => indexes[side](name),
  };
}

/** Lineages are built on first use. */
function lineageIndex(entries: readonly LineageEntry[], version: PrometheusVersion): (name: string) => Lineage[] {
  const named = entries.flatMap((entry) =>
    [...seriesNames(entry.family)].map(([role, name]) => ({ entry, role, name })),
  );
  const byName = groupBy(named, ({ name }) => [name]);
  const built = new Map<string, Lineage[]>();
  return (name) => {
    const lineages =
      built.get(name) ?? (byName.get(name) ?? []).map(({ entry, role }) => entry.lineage(role, name, version));
    built.set(name, lineages);
    return lineages;
  };
}
