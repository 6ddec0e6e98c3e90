export { PrombridgeError, ReadError } from './model/errors.js';
export { fromExposition, type ExpositionOptions } from './client/adapters/exposition.js';
export { fromFamilies } from './client/adapters/families.js';
export { metricsFetchHandler, metricsHandler } from './client/transport/handlers.js';
export type { PushGroup } from './client/transport/push/address.js';
export { PushError } from './client/transport/push/delivery.js';
export { Pushgateway, type PushgatewayOptions } from './client/transport/push/pushgateway.js';
export type { PushSource } from './client/transport/push/source.js';
export type { BlockingPushTransport, PushTransport } from './client/transport/push/transports.js';
export type { HandlerOptions } from './client/transport/scrape.js';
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

export { exponentialBuckets, linearBuckets } from './client/metrics/buckets.js';
export { type ConstantFamily, constantFamily, type SampleValue } from './client/metrics/constant.js';
export type { Counter, CounterChild, CounterOptions } from './client/metrics/counter.js';
export type { ObserverChild } from './client/metrics/distribution.js';
export type { ExemplarLabels } from './client/metrics/exemplars.js';
export type { Gauge, GaugeChild, GaugeOptions } from './client/metrics/gauge.js';
export type { Histogram, HistogramOptions } from './client/metrics/histogram.js';
export type { Info, InfoChild, InfoOptions } from './client/metrics/info.js';
export type { NativeOptions } from './client/metrics/native-counts.js';
export {
  type ProcessMetrics,
  processMetrics,
  type ProcessMetricsOptions,
} from './client/metrics/process/process-metrics.js';
export type { StateSet, StateSetChild, StateSetOptions } from './client/metrics/state-set.js';
export type { Summary, SummaryOptions } from './client/metrics/summary.js';
export type { EndTimer } from './client/metrics/timer.js';

export type { CollectContext, Collector, CollectorOptions, Naming, NamingMode } from './client/registry/collector.js';
export {
  defineMetric,
  type MetricDefinition,
  MetricStore,
  type MetricStoreOptions,
  type RenderOptions,
} from './client/registry/metric-store.js';
export { type GatherOptions, Registry, type RegistryOptions } from './client/registry/registry.js';
export type { AnyMetric, Scope, View } from './client/registry/view.js';

export { fromWorkers, type FromWorkersOptions } from './client/cluster/from-workers.js';
export { shareMetrics } from './client/cluster/share-metrics.js';

export {
  fromPromClient,
  type FromPromClientOptions,
  type MetricFilter,
  type PromClientRegistry,
  toPromClient,
} from './client/adapters/prom-client/index.js';
