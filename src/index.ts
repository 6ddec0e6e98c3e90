export { PrombridgeError, ReadError } from './model/errors.js';
export { fromExposition, type ExpositionOptions } from './adapters/exposition.js';
export { fromFamilies } from './adapters/families.js';
export { metricsFetchHandler, metricsHandler } from './transport/handlers.js';
export type { PushGroup } from './transport/push/address.js';
export { PushError } from './transport/push/delivery.js';
export { Pushgateway, type PushgatewayOptions } from './transport/push/pushgateway.js';
export type { PushSource } from './transport/push/source.js';
export type { BlockingPushTransport, PushTransport } from './transport/push/transports.js';
export type { HandlerOptions } from './transport/scrape.js';
export type { ErrorCode, Position, Problem } from './model/errors.js';
export type { Disposal } from './model/disposable.js';
export type {
  Aggregator,
  Bound,
  Bucket,
  CounterFamily,
  CounterPoint,
  Declaration,
  Exemplar,
  GaugeFamily,
  GaugeHistogramFamily,
  HistogramFamily,
  HistogramPoint,
  InfoFamily,
  MetricFamily,
  MetricType,
  NativeBucket,
  NativeBuckets,
  Point,
  Quantile,
  State,
  StateSetFamily,
  StateSetPoint,
  SummaryFamily,
  SummaryPoint,
  UnknownFamily,
  ValuePoint,
} from './model/family.js';
export type { Labels, LabelValue, LabelValues } from './model/labels.js';

export type { Encoded, EncodeOptions, Escaping, Format } from './formats/format.js';

export { exponentialBuckets, linearBuckets } from './metrics/buckets.js';
export { type ConstantFamily, constantFamily, type SampleValue } from './metrics/constant.js';
export type { Counter, CounterChild, CounterOptions } from './metrics/counter.js';
export type { ObserverChild } from './metrics/distribution.js';
export type { ExemplarLabels } from './metrics/exemplars.js';
export type { Gauge, GaugeChild, GaugeOptions } from './metrics/gauge.js';
export type { Histogram, HistogramOptions } from './metrics/histogram.js';
export type { Info, InfoChild, InfoOptions } from './metrics/info.js';
export type { NativeOptions } from './metrics/native-counts.js';
export { type ProcessMetrics, processMetrics, type ProcessMetricsOptions } from './metrics/process/process-metrics.js';
export type { StateSet, StateSetChild, StateSetOptions } from './metrics/state-set.js';
export type { Summary, SummaryOptions } from './metrics/summary.js';
export type { EndTimer } from './metrics/timer.js';

export type { CollectContext, Collector, CollectorOptions, Naming, NamingMode } from './registry/collector.js';
export {
  defineMetric,
  type MetricDefinition,
  MetricStore,
  type MetricStoreOptions,
  type RenderOptions,
} from './registry/metric-store.js';
export { type GatherOptions, Registry, type RegistryOptions } from './registry/registry.js';
export type { Scope, View } from './registry/view.js';

export {
  fromPromClient,
  type FromPromClientOptions,
  type MetricFilter,
  type PromClientRegistry,
  toPromClient,
} from './adapters/prom-client/index.js';
