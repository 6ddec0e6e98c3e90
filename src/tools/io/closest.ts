import { diffChars } from 'diff';

const FARTHEST = 1 / 3;

/** The candidate that a misspelled word most likely stands for, if any is close. Case and separators do not count. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const scored = candidates.map((candidate) => ({ candidate, distance: distance(plain(word), plain(candidate)) }));
  const [best] = scored.sort((a, b) => a.distance - b.distance);
  return best && best.distance <= FARTHEST ? best.candidate : undefined;
}

function plain(word: string): string {
  return word.slice(0, 100).toLowerCase().replace(/[-_ ]/g, '');
}

/** The share of both words' characters that they do not have in common. Infinite if the lengths are too far apart. */
function distance(a: string, b: string): number {
  if (Math.abs(a.length - b.length) > FARTHEST * (a.length + b.length)) return Infinity;
  const edits = diffChars(a, b).filter(({ added, removed }) => added || removed);
  return edits.reduce((sum, { value }) => sum + value.length, 0) / (a.length + b.length);
}
