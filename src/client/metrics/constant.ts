import { showValue } from '../../model/errors.js';
import {
  type Aggregator,
  type Exemplar,
  METRIC_TYPES,
  type MetricFamily,
  type NativeBuckets,
  type Point,
} from '../../model/family.js';
import { labelsFrom, type LabelValue } from '../../model/labels.js';
import { withSuffix } from '../../model/names.js';
import { boundOf, INFINITE_BOUND } from '../../model/numbers.js';
import { metricError, optionError, valueError } from './definition.js';

/** `true` and `false` are 1 and 0. A bigint becomes the nearest float, which is what Prometheus stores. */
export type SampleValue = number | boolean | bigint;

interface ConstantSeries {
  readonly labels?: Readonly<Record<string, LabelValue>>;
  readonly timestampMs?: number;
}

interface Totals extends ConstantSeries {
  readonly count: SampleValue;
  readonly sum: SampleValue;
  readonly createdSeconds?: number;
}

interface ValueSeries extends ConstantSeries {
  readonly value: SampleValue;
}

interface CounterSeries extends ValueSeries {
  readonly exemplar?: Exemplar;
  readonly createdSeconds?: number;
}

interface HistogramSeries extends Totals {
  /** Pairs of an upper bound and a cumulative count, such as a `Map`. `+Inf` is added from `count`. */
  readonly buckets: Iterable<readonly [number, SampleValue]>;
  readonly native?: NativeBuckets;
}

interface SummarySeries extends Totals {
  /** Pairs of a quantile and its value. */
  readonly quantiles?: Iterable<readonly [number, SampleValue]>;
}

interface StateSeries extends ConstantSeries {
  readonly states: Readonly<Record<string, boolean>>;
}

interface Constant<Type extends string, S> {
  readonly type: Type;
  readonly name: string;
  readonly help: string;
  readonly unit?: string;
  readonly aggregator?: Aggregator;
  readonly series: Iterable<S>;
}

export type ConstantFamily =
  | Constant<'counter', CounterSeries>
  | Constant<'gauge' | 'unknown', ValueSeries>
  | Constant<'histogram' | 'gaugehistogram', HistogramSeries>
  | Constant<'summary', SummarySeries>
  | Constant<'info', ConstantSeries>
  | Constant<'stateset', StateSeries>;

/**
 * Builds a family from values that are known at scrape time, for a collector to return.
 *
 * @example
 * registry.register({
 *   collect: () => [constantFamily({ type: 'gauge', name: 'queue_depth', help: 'Jobs.', series: [{ value: 3 }] })],
 * });
 */
export function constantFamily(given: ConstantFamily): MetricFamily {
  const { type, help, unit, aggregator } = given;
  if (!METRIC_TYPES.includes(type)) {
    const reason = `has the type ${showValue(type)}. Use one of: ${METRIC_TYPES.join(', ')}.`;
    throw metricError(given, 'PROMBRIDGE_INVALID_OPTION', reason);
  }
  if (!(Symbol.iterator in Object(given.series))) throw optionError(given, 'series', 'a list', given.series);
  const name = type === 'info' ? withSuffix(given.name, '_info') : given.name;
  return { type, name, help, unit, aggregator, points: pointsOf(given) } as MetricFamily;
}

export function numberOfSample(metric: Pick<MetricFamily, 'type' | 'name'>, given: unknown): number {
  const valid = typeof given === 'number' || typeof given === 'boolean' || typeof given === 'bigint';
  if (!valid) throw valueError(metric, 'a number, a boolean or a bigint', given);
  const value = Number(given);
  if (metric.type === 'counter' && !(value >= 0)) throw valueError(metric, 'a value of 0 or more', given);
  return value;
}

function pointsOf(family: ConstantFamily): Point[] {
  const number = (given: unknown): number => numberOfSample(family, given);
  const totals = ({ count, sum }: Totals): object => ({ count: number(count), sum: number(sum) });
  const ascending = (pairs: Iterable<readonly [number, SampleValue]>): (readonly [number, SampleValue])[] =>
    [...pairs].sort(([a], [b]) => a - b);
  const each = <S extends ConstantSeries>(all: Iterable<S>, fields: (series: S) => object): Point[] =>
    Array.from(all, (series) => ({ ...series, labels: labelsFrom(series.labels ?? {}), ...fields(series) }));

  switch (family.type) {
    case 'counter':
    case 'gauge':
    case 'unknown':
      return each(family.series, ({ value }) => ({ value: number(value) }));
    case 'info':
      return each(family.series, () => ({}));
    case 'stateset':
      return each(family.series, ({ states }) => ({
        states: Object.entries(states).map(([name, enabled]) => ({ name, enabled })),
      }));
    case 'summary':
      return each(family.series, (series) => ({
        ...totals(series),
        quantiles: ascending(series.quantiles ?? []).map(([at, value]) => ({
          quantile: boundOf(at),
          value: number(value),
        })),
      }));
    case 'histogram':
    case 'gaugehistogram':
      return each(family.series, (series) => {
        const finite = ascending(series.buckets).filter(([le]) => le !== Infinity);
        const buckets = finite.map(([le, count]) => ({ le: boundOf(le), count: number(count) }));
        buckets.push({ le: INFINITE_BOUND, count: number(series.count) });
        const fall = buckets.find((bucket, i) => !(bucket.count >= (buckets[i - 1]?.count ?? 0)));
        if (fall)
          throw valueError(family, `cumulative counts that never fall, at le="${fall.le.text}" too`, fall.count);
        return { ...totals(series), buckets };
      });
  }
}
