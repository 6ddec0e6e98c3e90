import type {
  Bucket,
  CounterPoint,
  Exemplar,
  HistogramPoint,
  MetricType,
  Point,
  State,
  StateSetPoint,
  SummaryPoint,
} from '../../model/family.js';
import { groupBy } from '../../model/grouping.js';
import { sumNativeBuckets } from './merge-native.js';

type Combine = (values: readonly number[]) => number;

const sum: Combine = (values) => values.reduce((total, value) => total + value, 0);

const COMBINE = {
  sum,
  average: (values) => sum(values) / values.length,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
} satisfies Record<string, Combine>;

/** A point of any type. Each field is read only where the type has it. */
type Fields = CounterPoint & HistogramPoint & SummaryPoint & StateSetPoint;

/** Combines the points that several workers have for one series. */
export function mergePoints(
  type: MetricType,
  same: readonly Point[],
  aggregator: keyof typeof COMBINE,
  onUnequalBuckets?: () => void,
): Point {
  const points = same as readonly Fields[];
  const first = points[0] as Fields;
  const combine = COMBINE[aggregator];
  const merged: { -readonly [Key in keyof Fields]: Fields[Key] } = { ...first };
  if (first.timestampMs !== undefined) merged.timestampMs = combineField(points, 'timestampMs', COMBINE.max);
  if (first.createdSeconds !== undefined) merged.createdSeconds = combineField(points, 'createdSeconds', COMBINE.min);
  if (first.count !== undefined) merged.count = combineField(points, 'count', combine);
  if (first.sum !== undefined) merged.sum = combineField(points, 'sum', combine);

  switch (type) {
    case 'counter':
    case 'gauge':
    case 'unknown':
      merged.value = combine(points.map((point) => point.value));
      if (points.some((point) => point.exemplar)) merged.exemplar = newestExemplar(points);
      break;
    case 'histogram':
    case 'gaugehistogram':
      merged.buckets = mergeBuckets(points, combine, onUnequalBuckets);
      // Under another aggregator the buckets would not be whole numbers that add up to the count.
      if (first.native) merged.native = aggregator === 'sum' ? sumNativeBuckets(points) : undefined;
      break;
    case 'summary':
      merged.quantiles = mergeQuantiles(points, combine);
      break;
    case 'stateset':
      merged.states = mergeStates(points, combine);
      break;
    case 'info':
  }
  return merged;
}

function combineField(
  points: readonly Fields[],
  field: 'timestampMs' | 'createdSeconds' | 'count' | 'sum',
  combine: Combine,
): number {
  return combine(points.map((point) => point[field]).filter(isDefined));
}

/** A bucket that only some workers have would hold too few observations, so it is left out. */
function mergeBuckets(points: readonly HistogramPoint[], combine: Combine, onUnequal?: () => void): Bucket[] {
  const merged: Bucket[] = [];
  points[0]?.buckets.forEach(({ le }, at) => {
    const same = points.map(({ buckets }) =>
      buckets[at]?.le.value === le.value ? buckets[at] : buckets.find((bucket) => bucket.le.value === le.value),
    );
    if (!same.every(isDefined)) return;
    const count = combine(same.map((bucket) => bucket.count));
    const exemplar = newestExemplar(same);
    merged.push(exemplar ? { le, count, exemplar } : { le, count });
  });
  if (points.some(({ buckets }) => buckets.length !== merged.length)) onUnequal?.();
  return merged;
}

function mergeQuantiles(points: readonly SummaryPoint[], combine: Combine): SummaryPoint['quantiles'] {
  const all = points.flatMap((point) => point.quantiles);
  return [...groupBy(all, ({ quantile }) => [quantile.value]).values()]
    .flatMap((same) => (same[0] ? [{ ...same[0], value: combine(same.map(({ value }) => value)) }] : []))
    .sort((a, b) => a.quantile.value - b.quantile.value);
}

/** Under `min` a state is on if it is on in every worker, and otherwise if it is on in any. */
function mergeStates(points: readonly StateSetPoint[], combine: Combine): State[] {
  const all = points.flatMap((point) => point.states);
  return Array.from(
    groupBy(all, ({ name }) => [name]),
    ([name, same]) => ({ name, enabled: combine(same.map(({ enabled }) => Number(enabled))) > 0 }),
  );
}

function newestExemplar(holders: readonly { readonly exemplar?: Exemplar }[]): Exemplar | undefined {
  let newest: Exemplar | undefined;
  for (const { exemplar } of holders) {
    if (exemplar && (exemplar.timestampMs ?? 0) >= (newest?.timestampMs ?? 0)) newest = exemplar;
  }
  return newest;
}

function isDefined<Value>(value: Value | undefined): value is Value {
  return value !== undefined;
}
