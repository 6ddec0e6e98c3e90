import { groupBy } from '../../../model/grouping.js';
import { sameMagnitude, totalOf } from '../scale.js';
import { nested } from '../words.js';
import type { Traits } from './traits.js';

/** A prefix that was added, dropped or replaced, with all the names that it explains. */
export interface PrefixChange {
  /** The words of the old and of the new prefix. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** Neither prefix is empty. */
  readonly replaced: boolean;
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
          from,
          to,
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
export function isNamespaceChange({ from, to, replaced, pairs }: PrefixChange): boolean {
  const gauges = pairs.filter(([old]) => old.family.type !== 'counter');
  const differing = gauges.filter(([old, next]) => sameMagnitude(old.family, next.family) === false);
  if (differing.length > (pairs.length > 2 ? pairs.length * 0.75 : 0)) return false;
  const isInMiddle = from[0] === to[0];
  // `hpa` is short for `horizontalpodautoscaler`. Any other word that is swapped inside a name may change its meaning.
  if (isInMiddle && !nested(from, to) && !isAbbreviation(from.join(''), to.join(''))) return false;
  if (pairs.length > (isInMiddle ? 2 : 1)) return true;
  return pairs.every(([old, next]) => {
    const total = totalOf(old.family);
    const sameValues = Number(total ?? 0) !== 0 && total === totalOf(next.family);
    return replaced ? sameValues && nested(from, to) : sameValues || (to.length > 0 ? next : old).inNamespace;
  });
}

/** Whether one text is the other with many letters left out. Two letters, as in `locked` and `unlocked`, are too few. */
function isAbbreviation(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  let found = 0;
  for (const letter of long) if (letter === short[found]) found++;
  return found === short.length && long.length >= short.length * 1.5;
}
