import type { Labels } from '../../../model/labels.js';
import type { DeclaredRenames } from '../declared-renames.js';
import type { FamiliesByName } from '../families-by-name.js';
import { knownLabels } from '../profile.js';
import type { StoredFamily } from '../stored-family.js';
import type { Side } from '../version-diff.js';
import { aliasFinder } from './aliases.js';
import { inferFolds } from './folds.js';
import { inferRenames } from './infer.js';
import { OTHER_SIDE, type Alias, type Pair } from './pair.js';
import { traitsOf } from './traits.js';

export interface Pairing {
  /** Those that kept their name come first. A family may be in several pairs. */
  readonly pairs: readonly Pair[];
  readonly aliases: readonly Alias[];
  readonly removed: readonly StoredFamily[];
  readonly added: readonly StoredFamily[];
}

/** Decides which old family is which new one. Declared renames go first, then sure ones, then folds, then guesses. */
export function pairFamilies(old: FamiliesByName, next: FamiliesByName, declared: DeclaredRenames): Pairing {
  const { renames, aliases } = applyDeclared(old, next, declared);
  const sides = { before: old, after: next };
  const moved = new Set(renames.flatMap(({ before, selects }) => (selects?.before ? [] : before)));
  const kept = [...old].flatMap(([key, before]) => {
    const after = next.get(key);
    return after && !moved.has(before) ? [{ before, after }] : [];
  });
  let pairs: Pair[] = [...kept, ...renames];
  const unpaired = (side: Side, among = pairs): StoredFamily[] => {
    const taken = new Set([...among.map((pair) => pair[side]), ...aliases.map(({ family }) => family)]);
    return [...sides[side].values()].filter((family) => !taken.has(family));
  };

  pairs = pairs.concat(endedAliases(unpaired('before'), kept));
  // A family that only lost or gained some series by declaration may have been renamed as well.
  const whole = (side: Side): StoredFamily[] =>
    unpaired(
      side,
      pairs.filter(({ selects }) => !selects?.[side]),
    );
  const [gone, come] = [whole('before'), whole('after')];
  if (gone.length > 0 && come.length > 0) {
    pairs = pairs.concat(inferRenames(traitsOf(gone, old.values()), traitsOf(come, next.values())));
  }
  for (const wholeSide of ['after', 'before'] as const) {
    const side = OTHER_SIDE[wholeSide];
    const certain = pairs.filter(({ confidence, selects }) => confidence !== 'likely' || selects);
    const folds = inferFolds(unpaired(side, certain), sides[wholeSide].values(), wholeSide, pairs);
    const folded = new Set(folds.map((pair) => pair[side]));
    pairs = pairs.filter((pair) => !folded.has(pair[side])).concat(folds);
  }

  const added = unpaired('after');
  const originalOf = added.length > 0 ? aliasFinder(pairs.map(({ after }) => after)) : undefined;
  for (const family of added) {
    const of = originalOf?.(family);
    if (of) aliases.push({ family, of, confidence: 'sure' });
  }
  return { pairs, aliases, removed: unpaired('before'), added: unpaired('after') };
}

function applyDeclared(
  old: FamiliesByName,
  next: FamiliesByName,
  declared: DeclaredRenames,
): { renames: Pair[]; aliases: Alias[] } {
  const renames: Pair[] = [];
  const aliases: Alias[] = [];
  const moved = new Set<StoredFamily>();
  const targets = new Set(declared.ofMetrics().flatMap(({ metric, to }) => (old.has(metric) ? [to] : [])));
  for (const rename of declared.ofMetrics()) {
    const { metric, to, factor } = rename;
    const [where, labels] = [rename.where, rename.labels].map((each) =>
      Object.keys(each ?? {}).length > 0 ? each : undefined,
    );
    const [before, after, namesake] = [old.get(metric), next.get(to), next.get(metric)];
    if (!before || !after || moved.has(before) || !mayHave(before, where) || !mayHave(after, labels)) continue;
    const selects = (where ?? labels) && { before: where, after: labels };
    // The old name may still be served because another metric took it.
    const isStillServed = namesake !== undefined && !targets.has(metric) && !where;
    if (metric === to ? !selects && factor === undefined : isStillServed && (selects ?? factor)) continue;
    declared.use(rename);
    if (!isStillServed) renames.push({ before, after, confidence: 'declared', selects, factor });
    else if (!old.has(to)) aliases.push({ family: after, of: namesake, confidence: 'declared' });
    if (!isStillServed && !where) moved.add(before);
  }
  return { renames, aliases };
}

function mayHave(family: StoredFamily, labels: Labels = {}): boolean {
  return Object.keys(labels).every((name) => knownLabels(family)?.includes(name) ?? true);
}

/** Finds the families that the old exposition served under two names, of which the new one has dropped one. */
function endedAliases(gone: readonly StoredFamily[], kept: readonly Pair[]): Pair[] {
  if (gone.length === 0) return [];
  const successors = new Map(kept.map(({ before, after }) => [before, after]));
  const aliasAmongKept = aliasFinder([...successors.keys()]);
  const aliasAmongGone = aliasFinder(gone);
  // The finder looks from the longer name to the shorter, so both directions are tried.
  const shorter = new Map(kept.map(({ before }) => [aliasAmongGone(before), before]));
  return gone.flatMap((before) => {
    const alias = aliasAmongKept(before) ?? shorter.get(before);
    const after = alias && successors.get(alias);
    return after ? [{ before, after, confidence: 'sure' as const }] : [];
  });
}
