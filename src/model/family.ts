import type { Labels } from './labels.js';

/** A metric with all its series: what every collector returns, every reader gives and every writer takes. */
export type MetricFamily =
  | CounterFamily
  | GaugeFamily
  | HistogramFamily
  | GaugeHistogramFamily
  | SummaryFamily
  | InfoFamily
  | StateSetFamily
  | UnknownFamily;

export type MetricType = MetricFamily['type'];

export type CounterFamily = Family<'counter', CounterPoint>;
export type GaugeFamily = Family<'gauge', ValuePoint>;
export type HistogramFamily = Family<'histogram', HistogramPoint>;
export type GaugeHistogramFamily = Family<'gaugehistogram', HistogramPoint>;
export type SummaryFamily = Family<'summary', SummaryPoint>;
export type InfoFamily = Family<'info', Point>;
export type StateSetFamily = Family<'stateset', StateSetPoint>;
export type UnknownFamily = Family<'unknown', ValuePoint>;

interface Family<Type extends string, P extends Point> {
  readonly type: Type;
  /**
   * The name as a query spells it, whatever the format: a counter's with `_total` if its samples have it, an info's
   * with `_info`, a histogram's without `_bucket`.
   */
  readonly name: string;
  /** Empty when there is none. */
  readonly help: string;
  readonly unit?: string;
  /** One point per label set. A family with none is idle. */
  readonly points: readonly P[];
  /** What the code declared, if the source knows it. An exposition does not. */
  readonly declared?: Declaration;
  /** How this family is combined across cluster workers. Default: `sum`. */
  readonly aggregator?: Aggregator;
  /** Set on families that a prom-client registry still holds. */
  readonly origin?: 'prom-client';
}

export interface Declaration {
  /** Every label that a series may carry, default and context labels included, `le` and `quantile` not. */
  readonly labelNames: readonly string[];
  /** A histogram's upper bounds with `+Inf`, or a summary's quantiles. Ascending. */
  readonly bounds?: readonly Bound[];
}

export type Aggregator = 'sum' | 'first' | 'min' | 'max' | 'average' | 'omit';

export interface Point {
  /** Without `le`, `quantile` and a state set's own label. */
  readonly labels: Labels;
  readonly timestampMs?: number;
}

export interface ValuePoint extends Point {
  readonly value: number;
}

export interface CounterPoint extends ValuePoint {
  readonly exemplar?: Exemplar;
  readonly createdSeconds?: number;
}

export interface HistogramPoint extends Point {
  /** Ascending. The last is `+Inf`, unless the source left it out. */
  readonly buckets: readonly Bucket[];
  /** Absent only where the source has no such series; likewise `sum`. */
  readonly count?: number;
  readonly sum?: number;
  /** Only protobuf carries it. The text formats write the classic part. */
  readonly native?: NativeBuckets;
  readonly createdSeconds?: number;
}

export interface SummaryPoint extends Point {
  /** Ascending. */
  readonly quantiles: readonly Quantile[];
  readonly count?: number;
  readonly sum?: number;
  readonly createdSeconds?: number;
}

export interface StateSetPoint extends Point {
  readonly states: readonly State[];
}

export interface State {
  readonly name: string;
  readonly enabled: boolean;
}

/** An `le` or `quantile`. Prometheus 2 stores `1` and `1.0` as different series, so the spelling is kept. */
export interface Bound {
  readonly value: number;
  readonly text: string;
}

export interface Bucket {
  readonly le: Bound;
  /** Cumulative. */
  readonly count: number;
  readonly exemplar?: Exemplar;
}

export interface Quantile {
  readonly quantile: Bound;
  readonly value: number;
}

/** Exponential buckets: with base 2^(2^-schema), index i holds the magnitudes in (base^(i-1), base^i]. */
export interface NativeBuckets {
  readonly schema: number;
  readonly zeroThreshold: number;
  readonly zeroCount: number;
  /** Ascending by index; likewise `negative`. */
  readonly positive: readonly NativeBucket[];
  readonly negative: readonly NativeBucket[];
  readonly exemplars?: readonly Exemplar[];
}

export interface NativeBucket {
  readonly index: number;
  /** This bucket's own count, not a cumulative one. */
  readonly count: number;
}

export interface Exemplar {
  readonly labels: Labels;
  readonly value: number;
  readonly timestampMs?: number;
}

/** The most characters in an exemplar's label names and values together. Prometheus drops a longer exemplar. */
export const MAX_EXEMPLAR_CHARACTERS = 128;

export const METRIC_TYPES: readonly MetricType[] = [
  'counter',
  'gauge',
  'histogram',
  'gaugehistogram',
  'summary',
  'info',
  'stateset',
  'unknown',
];

export const AGGREGATORS: readonly Aggregator[] = ['sum', 'first', 'min', 'max', 'average', 'omit'];

/** A point of any type of family. */
export type AnyPoint = MetricFamily['points'][number];
