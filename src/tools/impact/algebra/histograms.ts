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

/** Computes a quantile or a fraction of each classic or native histogram. Other series are dropped. */
export function ofHistograms(series: readonly ResultSeries[], salt: Fingerprint, sets: LabelSets): ExprValue {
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
    const value = distributionOf(groupSeries(group, boundOf));
    return { name, set: withoutBound(set), value, presence: anyOf(group), flags: sharedFlags(group), known: undefined };
  });
  const native = series.filter((one) => isNativeHistogram(one) && boundOf(one) === undefined);
  return mapDistinct([...classic, ...native], (one) => {
    return withValue({ ...one, flags: one.flags & ~NATIVE_HISTOGRAM }, mix(salt, one.value));
  });
}

/** Hashes the numeric bounds and each bucket's share of the total, so `1` and `1.0` are the same bound. */
function distributionOf(buckets: ReadonlyMap<number | undefined, SeriesGroup>): Fingerprint {
  const everything = buckets.get(Infinity);
  if (!everything) return constant(NaN);
  const total = sumOf(everything);
  if (buckets.size === 1) return total;
  const inverse = divide(1, total);
  let shape = 0;
  for (const [bound = NaN, members] of buckets)
    shape = add(shape, mix(constant(bound), multiply(sumOf(members), inverse)));
  return shape;
}
