import { quote } from '../../model/errors.js';
import { DEFAULT_BUCKETS } from '../metrics/buckets.js';
import { isExemplarCall } from '../metrics/exemplars.js';
import { Histogram as NativeHistogram } from '../metrics/histogram.js';
import { isObject } from '../metrics/metric.js';
import type { Backing } from './backing.js';
import { BACKING, BaseMetric, type MetricConfiguration } from './base-metric.js';
import { checkExemplarLength, checkedLabels, joinedLabels, secondsSince } from './calls.js';
import { DROP_IN_PLACEMENT, orderedBounds } from './native-options.js';
import { warnAboutMetric } from './report.js';
import type { CollectFunction, LabelValues, ObserveDataWithExemplar } from './types.js';

export interface HistogramConfiguration<Label extends string> extends MetricConfiguration<Label> {
  buckets?: number[];
  collect?: CollectFunction<Histogram<Label>>;
}

/**
 * Counts observations in buckets.
 *
 * @example
 * const duration = new Histogram({ name: 'job_seconds', help: 'Time per job.', labelNames: ['result'] });
 * const end = duration.startTimer();
 * end({ result: 'ok' });
 */
export class Histogram<Label extends string = string> extends BaseMetric<Label> {
  /** @internal */
  declare readonly [BACKING]: Backing<NativeHistogram>;

  constructor(configuration: HistogramConfiguration<Label>) {
    super('histogram', configuration, { buckets: [...DEFAULT_BUCKETS] }, (options, given) => {
      const buckets = orderedBounds('histogram', options.name, 'buckets', given.buckets as unknown[]);
      return new NativeHistogram({ ...options, buckets }, DROP_IN_PLACEMENT);
    });
    Object.assign(this, { upperBounds: Reflect.get(this, 'buckets') });
    // As in prom-client, a histogram with no labels starts at zero, although `reset()` removes that series.
    if (this.labelNames.length === 0) this[BACKING].native.zero();
  }

  observe(value: number): void;
  observe(labels: LabelValues<Label>, value: number): void;
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- prom-client's overloads, in its order
  observe(call: ObserveDataWithExemplar<Label>): void;
  observe(first: unknown, second?: number): void {
    const { native } = this[BACKING];
    if (this.enableExemplars && isObject(first) && isExemplarCall(first, second)) {
      native.observe(first.labels ?? {}, first.value as number, first.exemplarLabels);
      checkExemplarLength(first.exemplarLabels);
    } else {
      // After a number, the native metric would take an object for an exemplar.
      native.observe(first as object, (typeof first === 'number' ? undefined : second) as number);
    }
  }

  /** The function that it returns observes the seconds since this call. */
  startTimer(labels?: LabelValues<Label>): (labels?: LabelValues<Label>) => number;
  startTimer(
    labels?: LabelValues<Label>,
    exemplarLabels?: LabelValues<Label>,
  ): (labels?: LabelValues<Label>, exemplarLabels?: LabelValues<Label>) => number;
  startTimer(
    labels?: LabelValues<Label>,
    exemplarLabels?: LabelValues<Label>,
  ): (labels?: LabelValues<Label>, exemplarLabels?: LabelValues<Label>) => number {
    const start = process.hrtime();
    return (endLabels, endExemplarLabels) => {
      const value = secondsSince(start);
      if (this.enableExemplars) {
        const exemplar = joinedLabels(exemplarLabels, endExemplarLabels);
        this.observe({ labels: joinedLabels(labels, endLabels), value, exemplarLabels: exemplar });
      } else if (this.observe === originalObserve) {
        this[BACKING].native.series.atBoth(labels, endLabels).observe(value, undefined);
      } else {
        this.observe(joinedLabels(labels, endLabels), value);
      }
      return value;
    };
  }

  /** Serves this series with all counts at zero. */
  zero(labels: LabelValues<Label>): void {
    const known: Record<string, string> = {};
    for (const [name, value] of Object.entries({ ...labels })) {
      if (this.labelNames.includes(name)) known[name] = value as string;
      else warnAboutMetric('PROMBRIDGE_UNKNOWN_LABEL', 'histogram', this.name, `has no label ${quote(name)} to zero`);
    }
    this[BACKING].native.zero(known);
  }

  labels(...values: string[]): Histogram.Internal<Label>;
  labels(labels: LabelValues<Label>): Histogram.Internal<Label>;
  labels(...args: unknown[]): Histogram.Internal<Label> {
    const labels = checkedLabels<Label>(this[BACKING].native, args);
    return { observe: (value) => this.observe(labels, value), startTimer: () => this.startTimer(labels) };
  }
}

/** While nothing has replaced it, a timer skips the merged labels object, which costs more than all the rest. */
const originalObserve: unknown = Reflect.get(Histogram.prototype, 'observe');

// eslint-disable-next-line @typescript-eslint/no-namespace -- prom-client's type names
export declare namespace Histogram {
  interface Internal<Label extends string> {
    observe(value: number): void;
    startTimer(): (labels?: LabelValues<Label>) => void;
  }
  interface Config {
    buckets?: number[];
  }
}
