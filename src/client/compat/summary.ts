import { DEFAULT_PERCENTILES, Summary as NativeSummary, type SummaryOptions } from '../metrics/summary.js';
import type { Backing } from './backing.js';
import { BACKING, BaseMetric, type MetricConfiguration } from './base-metric.js';
import { checkedLabels, joinedLabels, secondsSince } from './calls.js';
import { DROP_IN_PLACEMENT, type GivenOptions, orderedBounds } from './native-options.js';
import type { CollectFunction, LabelValues } from './types.js';

export interface SummaryConfiguration<Label extends string> extends MetricConfiguration<Label> {
  percentiles?: number[];
  /** The window slides only if both `maxAgeSeconds` and `ageBuckets` are set. */
  maxAgeSeconds?: number;
  ageBuckets?: number;
  pruneAgedBuckets?: boolean;
  compressCount?: number;
  collect?: CollectFunction<Summary<Label>>;
}

/**
 * Estimates quantiles of the observations.
 *
 * @example
 * const size = new Summary({ name: 'mail_bytes', help: 'Size of each mail.', percentiles: [0.5, 0.99] });
 * size.observe(2048);
 */
export class Summary<Label extends string = string> extends BaseMetric<Label> {
  /** @internal */
  declare readonly [BACKING]: Backing<NativeSummary>;

  constructor(configuration: SummaryConfiguration<Label>) {
    super('summary', configuration, { percentiles: [...DEFAULT_PERCENTILES] }, (options, given) => {
      const percentiles: unknown[] = orderedBounds(
        'summary',
        options.name,
        'percentiles',
        given.percentiles as unknown[],
      );
      const own = { percentiles: percentiles as number[], ...windowOptions(given) };
      return new NativeSummary({ ...options, ...own }, DROP_IN_PLACEMENT);
    });
  }

  observe(value: number): void;
  observe(labels: LabelValues<Label>, value: number): void;
  observe(first: unknown, second?: number): void {
    this[BACKING].native.observe(first as object, second as number);
  }

  /** The function that it returns observes the seconds since this call. */
  startTimer(labels?: LabelValues<Label>): (labels?: LabelValues<Label>) => number {
    const start = process.hrtime();
    return (endLabels) => {
      const seconds = secondsSince(start);
      if (this.observe === originalObserve) this[BACKING].native.series.atBoth(labels, endLabels).observe(seconds);
      else this.observe(joinedLabels(labels, endLabels), seconds);
      return seconds;
    };
  }

  labels(...values: string[]): Summary.Internal<Label>;
  labels(labels: LabelValues<Label>): Summary.Internal<Label>;
  labels(...args: unknown[]): Summary.Internal<Label> {
    const labels = checkedLabels<Label>(this[BACKING].native, args);
    return { observe: (value) => this.observe(labels, value), startTimer: () => this.startTimer(labels) };
  }
}

/** While nothing has replaced it, a timer skips the merged labels object, which costs more than all the rest. */
const originalObserve: unknown = Reflect.get(Summary.prototype, 'observe');

// eslint-disable-next-line @typescript-eslint/no-namespace -- prom-client's type names
export declare namespace Summary {
  interface Internal<Label extends string> {
    observe(value: number): void;
    startTimer(): (labels?: LabelValues<Label>) => number;
  }
  interface Config {
    percentiles?: number[];
  }
}

/** With only one of its two options, prom-client's window never slides. Ours would, and the quantiles would change. */
function windowOptions(given: GivenOptions): Pick<SummaryOptions, 'maxAgeSeconds' | 'ageBuckets' | 'pruneAgedBuckets'> {
  const [maxAgeSeconds, ageBuckets] = [Number(given.maxAgeSeconds), Math.ceil(Number(given.ageBuckets))];
  const slides = maxAgeSeconds > 0 && ageBuckets > 0;
  return { pruneAgedBuckets: Boolean(given.pruneAgedBuckets), ...(slides && { maxAgeSeconds, ageBuckets }) };
}
