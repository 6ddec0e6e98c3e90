import { groupBy } from '../../../model/grouping.js';
import type { Traits } from './traits.js';

/** One prefix put in place of another, either of which may be empty, with all the names that fit. */
export interface PrefixChange {
  readonly replaced: boolean;
  readonly pairs: readonly (readonly [Traits, Traits])[];
}

/** An ending that more names share than this tells nothing, and skipping it keeps the search linear. */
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
  const changes = new Map<string, { replaced: boolean; pairs: [Traits, Traits][] }>();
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
        const change = changes.get(key) ?? { replaced: from.length > 0 && to.length > 0, pairs: [] };
        change.pairs.push([old, next]);
        changes.set(key, change);
      }
    }
  }
  return [...changes.values()].sort(
    (a, b) => b.pairs.length - a.pairs.length || Number(a.replaced) - Number(b.replaced),
  );
}
