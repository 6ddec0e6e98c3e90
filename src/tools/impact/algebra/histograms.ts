import { parseNumber } from '../../../model/numbers.js';
import { ANY } from '../../queries/promql/syntax.js';
import { add, constant, divide, type Fingerprint, mix, multiply } from './fingerprint.js';
import type { LabelSets } from './label-sets.js';
import { anyOf } from './presence.js';
import type { SeriesGroup, ResultSeries, ExprValue } from './series.js';
import {
  groupAlike,
  groupSeries,
  labelOf,
  mapDistinct,
  NATIVE_HISTOGRAM,
  UNKNOWN_LABELS,
  sharedFlags,
  sumOf,
  withValue,
} from './series.js';

export function isNativeHistogram({ flags }: ResultSeries): boolean {
  return (flags & (NATIVE_HISTOGRAM | UNKNOWN_LABELS)) !== 0;
}

/**
 * Computes a quantile or a fraction of each classic or native histogram. Other series are dropped.
 * If all bounds are multiplied by a factor, so is a quantile.
 */
export function ofHistograms(
  series: readonly ResultSeries[],
  result: 'quantile' | 'fraction',
  salt: Fingerprint,
  sets: LabelSets,
): ExprValue {
  const bounds = new Map<string, number | undefined>();
  const boundOf = (one: ResultSeries): number | undefined => {
    const text = labelOf(one, 'le');
    if (!bounds.has(text)) bounds.set(text, text.includes(ANY) ? Infinity : parseNumber(text));
    return bounds.get(text);
  };
  const withoutBound = sets.dropping(['le']);
  const buckets = series.filter((one) => boundOf(one) !== undefined);
  const classic = groupAlike(buckets, (one) => ({ ...one, set: withoutBound(one.set) })).map((group): ResultSeries => {
    const { name, set } = group[0];
    const { shape, unit } = distributionOf(groupSeries(group, boundOf));
    const value = (result === 'quantile' ? multiply : mix)(mix(salt, shape), unit);
    return { name, set: withoutBound(set), value, presence: anyOf(group), flags: sharedFlags(group), known: undefined };
  });
  const native = series
    .filter((one) => isNativeHistogram(one) && boundOf(one) === undefined)
    .map((one) => ({ ...one, value: mix(salt, one.value) }));
  return mapDistinct([...classic, ...native], (one) =>
    withValue({ ...one, flags: one.flags & ~NATIVE_HISTOGRAM }, one.value),
  );
}

/**
 * `unit` is the highest finite bound. `shape` is a hash of the bounds in that unit, and of each bucket's share of the
 * total. Neither depends on how a bound is spelled.
 */
function distributionOf(buckets: ReadonlyMap<number | undefined, SeriesGroup>): Record<'shape' | 'unit', Fingerprint> {
  const everything = buckets.get(Infinity);
  if (!everything) return { shape: constant(NaN), unit: 1 };
  const total = sumOf(everything);
  if (buckets.size === 1) return { shape: total, unit: 1 };
  const finite = [...buckets].filter((entry): entry is [number, SeriesGroup] => entry[0] !== Infinity);
  const unit = constant(Math.max(...finite.map(([bound]) => bound))) || 1;
  const [perUnit, perTotal] = [divide(1, unit), divide(1, total)];
  const hashes = finite.map(([bound, members]) =>
    mix(multiply(constant(bound), perUnit), multiply(sumOf(members), perTotal)),
  );
  return { shape: hashes.reduce(add), unit };
}
