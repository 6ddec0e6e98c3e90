import { groupBy } from '../../../model/grouping.js';
import { sameMagnitude } from '../scale.js';
import { unitOf } from '../units.js';
import type { Pair } from './pair.js';

/**
 * A name that gains or loses its unit may have been rescaled at the same time. Such a rename stays sure only if its
 * numbers kept their size. If it has no numbers to compare, the other metrics that gained the same unit decide.
 */
export function doubtUnitGains(renames: readonly Pair[]): Pair[] {
  const byUnit = groupBy(renames, ({ before, after, confidence }) => {
    const [old, next] = [unitOf(before), unitOf(after)];
    return confidence === 'sure' && !old !== !next ? [`${old?.name ?? ''}>${next?.name ?? ''}`] : [];
  });
  const doubtful = new Set(
    [...byUnit.values()].flatMap((group) => {
      const kept = group.map(({ before, after }) => sameMagnitude(before, after));
      const usual = kept.includes(true) && !kept.includes(false);
      return group.filter((_, index) => !(kept[index] ?? usual));
    }),
  );
  return renames.map((pair) => (doubtful.has(pair) ? { ...pair, confidence: 'likely' } : pair));
}
