import type { FamiliesByName } from '../families-by-name.js';
import type { Confidence } from '../change.js';
import type { DeclaredRenames } from '../declared-renames.js';
import type { StoredFamily } from '../stored-family.js';
import { inferRenames, type Rename } from './infer.js';
import { traitsOf } from './traits.js';
import { aliasFinder } from './aliases.js';

/** An old family and what it is now. */
export interface Pair {
  readonly before: StoredFamily;
  readonly after: StoredFamily;
  /** Absent when the name is the same. */
  readonly confidence?: Confidence;
}

/** A new name for a family that the new page also serves as `of`. */
export interface Alias {
  readonly family: StoredFamily;
  readonly of: StoredFamily;
  readonly confidence: Confidence;
}

export interface Pairing {
  /** Those that kept their name come first. Several old families may lead to one new one. */
  readonly pairs: readonly Pair[];
  readonly aliases: readonly Alias[];
  readonly removed: readonly StoredFamily[];
  readonly added: readonly StoredFamily[];
}

export function pairFamilies(old: FamiliesByName, next: FamiliesByName, declared: DeclaredRenames): Pairing {
  const { renames, aliases } = applyDeclared(old, next, declared);
  const [gone, come] = [new Set(old.values()), new Set(next.values())];
  const pairs: Pair[] = [];
  const settle = (found: readonly Pair[]): void => {
    for (const pair of found) {
      pairs.push(pair);
      gone.delete(pair.before);
      come.delete(pair.after);
    }
  };
  const moved = new Set(renames.map(({ before }) => before));
  const kept = [...old].flatMap(([key, before]) => {
    const after = next.get(key);
    return after && !moved.has(before) ? [{ before, after }] : [];
  });
  settle(kept);
  settle(renames);
  for (const { family } of aliases) come.delete(family);

  if (gone.size > 0) settle(endedAliases([...gone], kept));
  if (gone.size > 0 && come.size > 0) {
    settle(inferRenames(traitsOf([...gone], old.values()), traitsOf([...come], next.values())));
  }
  const twinOf = come.size > 0 ? aliasFinder(pairs.map(({ after }) => after)) : undefined;
  for (const family of come) {
    const of = twinOf?.(family);
    if (!of) continue;
    aliases.push({ family, of, confidence: 'sure' });
    come.delete(family);
  }
  return { pairs, aliases, removed: [...gone], added: [...come] };
}

function applyDeclared(
  old: FamiliesByName,
  next: FamiliesByName,
  declared: DeclaredRenames,
): { renames: Rename[]; aliases: Alias[] } {
  const renames = new Map<StoredFamily, Rename>();
  const aliases: Alias[] = [];
  const targets = new Set(declared.ofMetrics().flatMap(({ metric = '', to }) => (old.has(metric) ? [to] : [])));
  for (const rename of declared.ofMetrics()) {
    const { metric = '', to } = rename;
    const [before, after, namesake] = [old.get(metric), next.get(to), next.get(metric)];
    if (!before || !after || metric === to || renames.has(before)) continue;
    declared.use(rename);
    // The old name may still be served because another metric took it.
    if (!namesake || targets.has(metric)) renames.set(before, { before, after, confidence: 'declared' });
    else if (!old.has(to)) aliases.push({ family: after, of: namesake, confidence: 'declared' });
  }
  return { renames: [...renames.values()], aliases };
}

/** The old page served a family under two names, and the new one has dropped one of them. */
function endedAliases(gone: readonly StoredFamily[], kept: readonly Pair[]): Rename[] {
  const successors = new Map(kept.map(({ before, after }) => [before, after]));
  const twinAmongKept = aliasFinder([...successors.keys()]);
  const twinAmongGone = aliasFinder(gone);
  // The finder looks from the longer name to the shorter, so both directions are tried.
  const shorter = new Map(kept.map(({ before }) => [twinAmongGone(before), before]));
  return gone.flatMap((before) => {
    const twin = twinAmongKept(before) ?? shorter.get(before);
    const after = twin && successors.get(twin);
    return after ? [{ before, after, confidence: 'sure' as const }] : [];
  });
}
