// `prombridge/prom-client`: prom-client 15's API over prombridge's metrics. Unlike the main entry point, it has a global
// registry. It has no default export, like prom-client, so a default import gives the whole module with its types.
import type { Counter } from './client/compat/counter.js';
import type { Gauge } from './client/compat/gauge.js';
import type { Histogram } from './client/compat/histogram.js';
import { prometheusContentType } from './client/compat/registry.js';
import type { Summary } from './client/compat/summary.js';
import type { RegistryContentType } from './client/compat/types.js';
import { isLegacyMetricName } from './model/names.js';

export { AggregatorRegistry } from './client/compat/aggregator-registry.js';
export { aggregators } from './client/compat/aggregators.js';
export type { MetricConfiguration } from './client/compat/base-metric.js';
export { exponentialBuckets, linearBuckets } from './client/compat/buckets.js';
export { Counter, type CounterConfiguration } from './client/compat/counter.js';
export { collectDefaultMetrics, type DefaultMetricsCollectorConfiguration } from './client/compat/default-metrics.js';
export { Gauge, type GaugeConfiguration } from './client/compat/gauge.js';
export { Histogram, type HistogramConfiguration } from './client/compat/histogram.js';
export { joinGlobalRegistries } from './client/compat/join.js';
export { Pushgateway } from './client/compat/pushgateway.js';
export { openMetricsContentType, prometheusContentType, register, Registry } from './client/compat/registry.js';
export { Summary, type SummaryConfiguration } from './client/compat/summary.js';
export * from './client/compat/types.js';
export type { Aggregator } from './model/family.js';

declare module './client/compat/types.js' {
  interface MetricClasses<Label extends string> {
    counter: Counter<Label>;
    gauge: Gauge<Label>;
    histogram: Histogram<Label>;
    summary: Summary<Label>;
  }
}

/** The content type of the global registry. build.mjs ties this export to `register`, which a module cannot do. */
export const contentType: RegistryContentType = prometheusContentType;

/**
 * Whether every Prometheus version accepts this metric name.
 *
 * @example
 * validateMetricName('jobs-total'); // false
 */
export const validateMetricName: (name: string) => boolean = isLegacyMetricName;
