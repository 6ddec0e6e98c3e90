import { Gauge as NativeGauge } from '../metrics/gauge.js';
import { isObject } from '../metrics/metric.js';
import type { Backing } from './backing.js';
import { BACKING, BaseMetric, type MetricConfiguration } from './base-metric.js';
import { checkedLabels, joinedLabels, secondsSince } from './calls.js';
import { hashMapKey } from './hash-map.js';
import { DROP_IN_PLACEMENT } from './native-options.js';
import type { CollectFunction, LabelValues } from './types.js';

export interface GaugeConfiguration<Label extends string> extends MetricConfiguration<Label> {
  collect?: CollectFunction<Gauge<Label>>;
}

/**
 * A value that goes up and down.
 *
 * @example
 * const waiting = new Gauge({ name: 'jobs_waiting', help: 'Jobs in the queue.' });
 * waiting.set(3);
 */
export class Gauge<Label extends string = string> extends BaseMetric<Label> {
  /** @internal */
  declare readonly [BACKING]: Backing<NativeGauge>;

  constructor(configuration: GaugeConfiguration<Label>) {
    super('gauge', configuration, {}, (options) => new NativeGauge(options, DROP_IN_PLACEMENT));
  }

  set(labels: LabelValues<Label>, value: number): void;
  set(value: number): void;
  set(first: unknown, second?: number): void {
    this[BACKING].native.set(first as object, second as number);
  }

  inc(labels: LabelValues<Label>, value?: number): void;
  inc(value?: number): void;
  inc(first?: unknown, second?: number): void {
    this[BACKING].native.inc(first as object, second);
  }

  dec(labels: LabelValues<Label>, value?: number): void;
  dec(value?: number): void;
  dec(first?: unknown, second?: unknown): void {
    const value = isObject(first) ? second : first;
    // prom-client's `dec` converts any value to a number.
    this[BACKING].native.dec(isObject(first) ? first : {}, value === undefined ? 1 : Number(value));
  }

  /** Sets the gauge to the Unix time in seconds. */
  setToCurrentTime(labels?: LabelValues<Label>): void {
    if (labels === undefined) this.set(Date.now() / 1000);
    else this.set(labels, Date.now() / 1000);
  }

  /** The function that it returns sets the gauge to the seconds since this call. */
  startTimer(labels?: LabelValues<Label>): (labels?: LabelValues<Label>) => number {
    const start = process.hrtime();
    return (endLabels) => {
      const seconds = secondsSince(start);
      this.set(joinedLabels(labels, endLabels), seconds);
      return seconds;
    };
  }

  labels(...values: string[]): Gauge.Internal<Label>;
  labels(labels: LabelValues<Label>): Gauge.Internal<Label>;
  labels(...args: unknown[]): Gauge.Internal<Label> {
    const labels = checkedLabels<Label>(this[BACKING].native, args);
    return {
      inc: (value) => this.inc(labels, value),
      dec: (value) => this.dec(labels, value),
      set: (value) => this.set(labels, value),
      setToCurrentTime: () => this.setToCurrentTime(labels),
      startTimer: () => this.startTimer(labels),
    };
  }

  /** @internal Private in prom-client, but applications call it. */
  _getValue(labels: object = {}): number {
    const view = this[BACKING].hashMapView();
    return (view.entries[hashMapKey(labels)] as { value: number } | undefined)?.value ?? 0;
  }
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- prom-client's type names
export declare namespace Gauge {
  interface Internal<Label extends string> {
    inc(value?: number): void;
    dec(value?: number): void;
    set(value: number): void;
    setToCurrentTime(): void;
    startTimer(): (labels?: LabelValues<Label>) => number;
  }
}
