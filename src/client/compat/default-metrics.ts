import { showValue } from '../../model/errors.js';
import type { MetricFamily, Point } from '../../model/family.js';
import { type Labels, labelsFrom } from '../../model/labels.js';
import { mergeSeries } from '../cluster/merge.js';
import { type ProcessMetrics, processMetrics } from '../metrics/process/process-metrics.js';
import { BACKING } from './base-metric.js';
import { Counter } from './counter.js';
import { Gauge } from './gauge.js';
import { Histogram } from './histogram.js';
import { orderedBounds } from './native-options.js';
import type { Registry } from './registry.js';
import type { RegistryContentType } from './types.js';

export interface DefaultMetricsCollectorConfiguration<ContentType extends RegistryContentType> {
  register?: Registry<ContentType>;
  /** Put before each name as it is, with no underscore added. */
  prefix?: string;
  gcDurationBuckets?: number[];
  eventLoopMonitoringPrecision?: number;
  labels?: object;
}

/**
 * Registers the process and Node.js metrics, each as a metric of its own.
 *
 * @example
 * collectDefaultMetrics({ prefix: 'shop_' });
 */
export function collectDefaultMetrics<ContentType extends RegistryContentType>(
  config?: DefaultMetricsCollectorConfiguration<ContentType>,
): void {
  const given: unknown = config ?? {};
  if (typeof given !== 'object')
    throw new TypeError(`collectDefaultMetrics() takes an object, not ${showValue(given)}.`);
  const { register, prefix, gcDurationBuckets, eventLoopMonitoringPrecision, labels } = { ...config };
  const gcBuckets =
    gcDurationBuckets && orderedBounds('histogram', 'nodejs_gc_duration_seconds', 'buckets', gcDurationBuckets);
  const collector = processMetrics({ gcDurationBuckets: gcBuckets?.map(Number), eventLoopMonitoringPrecision });
  const read = sharedReader(collector);
  const constantLabels = labelsFrom(labels ?? {});
  let registered = 0;
  try {
    for (const family of collector.collect()) {
      const { type, name, help, aggregator, declared } = family;
      const Class = type === 'counter' ? Counter : type === 'histogram' ? Histogram : Gauge;
      const backing = new Class({
        name: (prefix || '') + name,
        help,
        aggregator,
        labelNames: [...(declared?.labelNames ?? []), ...Object.keys(constantLabels)],
        ...(declared?.bounds && { buckets: declared.bounds.slice(0, -1).map((bound) => bound.value) }),
        registers: register ? [register as unknown as Registry] : undefined,
      })[BACKING];
      const idle = { ...family, points: [] };
      backing.source = {
        labels: { ...labels },
        read: () => backing.withDefaults(withLabelsReplaced(read(name) ?? idle, constantLabels), constantLabels),
      };
      registered++;
    }
  } catch (error) {
    // Applications call this twice and catch the error. The second call must not leave a monitor running.
    if (registered === 0) collector.dispose();
    throw error;
  }
}

/** The names of prom-client's groups of default metrics. */
collectDefaultMetrics.metricsList = [
  'processCpuTotal',
  'processStartTime',
  'osMemoryHeap',
  'processOpenFileDescriptors',
  'processMaxFileDescriptors',
  'eventLoopLag',
  'processResources',
  'processHandles',
  'processRequests',
  'heapSizeAndUsed',
  'heapSpacesSizeAndUsed',
  'version',
  'gc',
];

/**
 * As in prom-client, the user's labels replace a default metric's own, such as `version` or `type`. Of the series that
 * become equal, a histogram serves the sum and a gauge the last.
 */
function withLabelsReplaced(family: MetricFamily, labels: Labels): MetricFamily {
  if (!family.declared?.labelNames.some((name) => Object.hasOwn(labels, name))) return family;
  const relabelled = family.points.map((point): Point => ({ ...point, labels: { ...point.labels, ...labels } }));
  const points = mergeSeries(family.type, relabelled.reverse(), family.type === 'histogram' ? 'sum' : 'first');
  return { ...family, points } as MetricFamily;
}

/** A registry asks all its metrics in one tick. They share one reading, until the tick ends or one is asked again. */
function sharedReader(collector: ProcessMetrics): (name: string) => MetricFamily | undefined {
  let families = new Map<string, MetricFamily>();
  const asked = new Set<string>();
  return (name) => {
    if (asked.size === 0 || asked.has(name)) {
      asked.clear();
      families = new Map(collector.collect().map((family) => [family.name, family]));
      void Promise.resolve().then(() => asked.clear());
    }
    asked.add(name);
    return families.get(name);
  };
}
