// prom-client 15's type names. The drop-in declares exactly prom-client's members and no more, so that a value of one
// library is accepted wherever the other's is, and so that a subclass cannot collide with a member of ours.
import type { Aggregator } from '../../model/family.js';

export type Charset = 'utf-8';
export type PrometheusMIME = 'text/plain';
export type PrometheusMetricsVersion = '0.0.4';
export type OpenMetricsMIME = 'application/openmetrics-text';
export type OpenMetricsVersion = '1.0.0';
export type PrometheusContentType = 'text/plain; version=0.0.4; charset=utf-8';
export type OpenMetricsContentType = 'application/openmetrics-text; version=1.0.0; charset=utf-8';
export type RegistryContentType = PrometheusContentType | OpenMetricsContentType;

/**
 * prom-client declares these as numbers but does not export them. Here they are the words that `type` really holds. The
 * members are computed, because only then is this enum assignable to prom-client's.
 */
export enum MetricType {
  /* eslint-disable @typescript-eslint/prefer-literal-enum-member -- see above */
  Counter = typedAsNumber('counter'),
  Gauge = typedAsNumber('gauge'),
  Histogram = typedAsNumber('histogram'),
  Summary = typedAsNumber('summary'),
  /* eslint-enable @typescript-eslint/prefer-literal-enum-member */
}

function typedAsNumber(word: unknown): number {
  return word as number;
}

/** Filled in by the entry point. A metric and a registry name each other, and this avoids a circle of imports. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- see above
export interface MetricClasses<Label extends string> {}

export type Metric<Label extends string = string> = MetricClasses<Label>[keyof MetricClasses<Label>];

export type Collector = () => void;
export type CollectFunction<This> = (this: This) => void | Promise<void>;
export type LabelValues<Label extends string> = Partial<Record<Label, string | number>>;

export interface MetricObject {
  name: string;
  help: string;
  type: MetricType;
  aggregator: Aggregator;
  collect: CollectFunction<unknown>;
}

export interface MetricValue<Label extends string> {
  value: number;
  labels: LabelValues<Label>;
}

export interface MetricValueWithName<Label extends string> extends MetricValue<Label> {
  metricName?: string;
}

export interface MetricObjectWithValues<Value extends MetricValue<string>> extends MetricObject {
  values: Value[];
}

export interface IncreaseDataWithExemplar<Label extends string> {
  value?: number;
  labels?: LabelValues<Label>;
  exemplarLabels?: LabelValues<Label>;
}

export interface ObserveDataWithExemplar<Label extends string> extends IncreaseDataWithExemplar<Label> {
  value: number;
}
