import type * as PerfHooks from 'node:perf_hooks';
import type * as V8 from 'node:v8';
import { type Disposal, disposal } from '../../../model/disposable.js';
import type { MetricFamily } from '../../../model/family.js';
import { TOP_LEVEL } from '../definition.js';
import { Histogram } from '../histogram.js';
import { EventLoopDelay } from './event-loop.js';
import { runtimeReader } from './runtime.js';
import { systemFamilies } from './system.js';

export interface ProcessMetricsOptions {
  /** In seconds. Default: prom-client's. */
  readonly gcDurationBuckets?: readonly number[];
  /** How often the event loop is sampled, in milliseconds. Default: 10. */
  readonly eventLoopMonitoringPrecision?: number;
}

/** A collector. Once disposed, it measures and serves nothing. */
export interface ProcessMetrics extends Disposal {
  readonly name: string;
  collect(): MetricFamily[];
}

/**
 * A collector with the metrics of prom-client's `collectDefaultMetrics`. It starts to measure at once, and does not
 * keep the process alive.
 *
 * @example
 * registry.register(processMetrics());
 */
export function processMetrics(options: ProcessMetricsOptions = {}): ProcessMetrics {
  /* eslint-disable @typescript-eslint/no-require-imports -- Loaded on use, to keep the library's import light. */
  const perf = require('node:perf_hooks') as typeof PerfHooks;
  const v8 = require('node:v8') as typeof V8;
  /* eslint-enable @typescript-eslint/no-require-imports */

  const pauses = new Histogram(
    {
      name: 'nodejs_gc_duration_seconds',
      help: 'Seconds spent in each garbage collection, per kind.',
      labelNames: ['kind'],
      buckets: options.gcDurationBuckets ?? [0.001, 0.01, 0.1, 1, 2, 5],
    },
    TOP_LEVEL,
  );
  const loop = new EventLoopDelay(perf.monitorEventLoopDelay({ resolution: options.eventLoopMonitoringPrecision }));
  const observer = observeCollections(perf, pauses);
  const startSeconds = Math.round(Date.now() / 1000 - process.uptime());
  const readRuntime = runtimeReader(v8);
  let disposed = false;

  return {
    name: 'process metrics',
    collect() {
      if (disposed) return [];
      const collections = pauses.collect() as Iterable<MetricFamily>;
      return [...systemFamilies(startSeconds), ...readRuntime(), ...loop.read(), ...collections];
    },
    ...disposal(() => {
      disposed = true;
      loop.stop();
      observer.disconnect();
    }),
  };
}

function observeCollections(perf: typeof PerfHooks, pauses: Histogram<'kind'>): PerfHooks.PerformanceObserver {
  const kinds = new Map([
    [perf.constants.NODE_PERFORMANCE_GC_MAJOR, 'major'],
    [perf.constants.NODE_PERFORMANCE_GC_MINOR, 'minor'],
    [perf.constants.NODE_PERFORMANCE_GC_INCREMENTAL, 'incremental'],
    [perf.constants.NODE_PERFORMANCE_GC_WEAKCB, 'weakcb'],
  ]);
  const observer = new perf.PerformanceObserver((list) => {
    for (const entry of list.getEntries()) {
      const { kind } = (entry as { detail?: unknown }).detail as { kind: number };
      pauses.observe({ kind: kinds.get(kind) ?? 'other' }, entry.duration / 1000);
    }
  });
  observer.observe({ entryTypes: ['gc'] });
  return observer;
}
