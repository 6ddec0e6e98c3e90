import { parseNumber } from '../../../model/numbers.js';
import { ANY } from '../../queries/promql/syntax.js';
import { add, constant, divide, type Fingerprint, mix, multiply } from './fingerprint.js';
import type { LabelSets } from './label-sets.js';
import { anyOf } from './presence.js';
import type { Group, ResultSeries, Value } from './series.js';
import {
  groupAlike,
  groupSeries,
  labelOf,
  mapDistinct,
  NATIVE_HISTOGRAM,
  OPEN,
  sharedFlags,
  sumOf,
  withValue,
} from './series.js';

export function isNativeHistogram({ flags }: ResultSeries): boolean {
  return (flags & (NATIVE_HISTOGRAM | OPEN)) !== 0;
}

/** A quantile or a fraction of each histogram, classic or native. Series that are neither are dropped. */
export function ofHistograms(series: readonly ResultSeries[], salt: Fingerprint, sets: LabelSets): Value {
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
    const value = shapeOf(groupSeries(group, boundOf));
    return { name, set: withoutBound(set), value, presence: anyOf(group), flags: sharedFlags(group), known: undefined };
  });
  const native = series.filter((one) => isNativeHistogram(one) && boundOf(one) === undefined);
  return mapDistinct([...classic, ...native], (one) => {
    return withValue({ ...one, flags: one.flags & ~NATIVE_HISTOGRAM }, mix(salt, one.value));
  });
}

/** Depends on each bound's value, not its spelling, and on each bucket's share, not its count. */
function shapeOf(buckets: ReadonlyMap<number | undefined, Group>): Fingerprint {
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
