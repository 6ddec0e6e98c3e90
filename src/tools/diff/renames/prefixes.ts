import { groupBy } from '../../../model/grouping.js';
import { sameMagnitude, totalOf } from '../scale.js';
import type { Traits } from './traits.js';

/** A prefix that was added, dropped or replaced, with all the names that it explains. */
export interface PrefixChange {
  readonly replaced: boolean;
  /** The names still start with the same word, so the change is in their middle. */
  readonly inMiddle: boolean;
  readonly pairs: (readonly [Traits, Traits])[];
}

/** An ending that more names share than this is no evidence. Skipping it keeps the search linear. */
const MOST_NAMESAKES = 8;
const LONGEST_PREFIX = 6;

/** Every change of prefix that turns an old name into a new one, those that explain the most names first. */
export function prefixChanges(
  gone: Iterable<Traits>,
  come: Iterable<Traits>,
  wordsIn: (traits: Traits) => readonly string[],
): PrefixChange[] {
  const endings = (traits: Traits): string[] => {
    const words = wordsIn(traits);
    const starts = words.slice(0, LONGEST_PREFIX + 1).map((_, start) => words.slice(start));
    return starts.filter((ending) => ending.some((word) => traits.stem.includes(word))).map((each) => each.join(' '));
  };
  const [olds, news] = [groupBy(gone, endings), groupBy(come, endings)];
  const changes = new Map<string, PrefixChange>();
  for (const [ending, oldNames] of olds) {
    const newNames = news.get(ending) ?? [];
    if (oldNames.length * newNames.length > MOST_NAMESAKES ** 2) continue;
    const length = ending.split(' ').length;
    for (const old of oldNames) {
      for (const next of newNames) {
        const [from, to] = [wordsIn(old).slice(0, -length), wordsIn(next).slice(0, -length)];
        // The pair is counted once, under its longest common ending.
        if (from.at(-1) === to.at(-1)) continue;
        const key = `${from.join(' ')}>${to.join(' ')}`;
        const change: PrefixChange = changes.get(key) ?? {
          replaced: from.length > 0 && to.length > 0,
          inMiddle: from[0] === to[0],
          pairs: [],
        };
        change.pairs.push([old, next]);
        changes.set(key, change);
      }
    }
  }
  return [...changes.values()].sort(
    (a, b) => b.pairs.length - a.pairs.length || Number(a.replaced) - Number(b.replaced),
  );
}

/**
 * Whether the prefix only says whose metrics these are, as `shop_` does. A prefix such as `max_` or `not_` says what is
 * measured. No word list can tell the two apart, but a namespace is shared by several names and changes no value.
 */
export function isNamespaceChange({ replaced, inMiddle, pairs }: PrefixChange): boolean {
  const [first] = pairs;
  if (!first || pairs.length > 2) return true;
  if (pairs.length === 2) {
    const comparable = pairs.filter(([old]) => old.family.type !== 'counter');
    return !inMiddle && comparable.every(([old, next]) => sameMagnitude(old.family, next.family) !== false);
  }
  const [old, next] = first;
  const total = totalOf(old.family);
  const sameValues = total !== undefined && Number(total) !== 0 && total === totalOf(next.family);
  return !replaced && (sameValues || (next.words.length > old.words.length ? next : old).inNamespace);
}
