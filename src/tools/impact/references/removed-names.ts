import type { Change } from '../../diff/change.js';
import type { VersionDiff } from '../../diff/version-diff.js';

/** A name that the old source has and the new one lacks. */
export interface RemovedName {
  readonly name: string;
  readonly successor?: string;
  /** It is a counter's name without `_total`, which is how some agents list it. */
  readonly isStem?: true;
  readonly causes: readonly Change[];
}

/** The series names that are gone, and the names by which other tools know their families. */
export function removedNames(view: VersionDiff): RemovedName[] {
  const familyOf = (side: 'before' | 'after', name: string): string => view[side].metric(name)?.family ?? name;
  const stemOf = (name: string): string => name.replace(/_total$/, '');
  const series = new Set(view.after.names);
  const gone = view.before.names.filter((name) => !series.has(name));
  if (gone.length === 0) return [];
  const served = new Set([...series, ...view.after.names.map((name) => familyOf('after', name))]);
  const servedStems = new Set([...served].map(stemOf));
  const removed = new Map<string, RemovedName>();
  for (const name of gone) {
    const { after: successor, changes = [] } = view.lineage('before', name) ?? {};
    const causes = changes.filter(({ label }) => label === undefined);
    const family = familyOf('before', name);
    if (!servedStems.has(stemOf(name)))
      removed.set(stemOf(name), {
        name: stemOf(name),
        successor: successor && stemOf(successor),
        isStem: true,
        causes,
      });
    if (!served.has(family))
      removed.set(family, { name: family, successor: successor && familyOf('after', successor), causes });
    removed.set(name, { name, successor, causes });
  }
  return [...removed.values()];
}
