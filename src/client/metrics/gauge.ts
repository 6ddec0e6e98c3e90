import { type Labels, type LabelValues, NO_LABELS } from '../../model/labels.js';
import { define, type MetricOptions, type Placement, valueError } from './definition.js';
import { type CollectOption, isObject, type LabelArguments, Metric } from './metric.js';
import type { Series } from './series-set.js';
import { type EndTimer, startTimer } from './timer.js';

export interface GaugeOptions<Label extends string = never> extends MetricOptions<Label>, CollectOption<Gauge<Label>> {}

/** One series of a gauge. Keep it to skip the label lookup. */
export interface GaugeChild<Label extends string = string> {
  readonly set: (value: number) => void;
  readonly inc: (value?: number) => void;
  readonly dec: (value?: number) => void;
  readonly setToCurrentTime: () => void;
  readonly startTimer: () => EndTimer<Label>;
}

class GaugeSeries implements Series {
  live = true;
  value = 0;

  constructor(readonly labels: Labels) {}

  /** What a timer calls. */
  observe(seconds: number): void {
    this.value = seconds;
  }
}

/** A label set may have raised the overflow series. On a series of its own, its `dec` would then go below zero. */
const isOutstanding = (overflow: GaugeSeries): boolean => overflow.value !== 0;

/** A value that goes up and down. NaN and infinity are allowed. */
export class Gauge<Label extends string = string> extends Metric<Label, GaugeSeries> {
  declare readonly type: 'gauge';

  /** @internal */
  constructor(options: GaugeOptions<Label>, placement: Placement) {
    super(define('gauge', options, placement), {
      collect: options.collect,
      create: (labels) => new GaugeSeries(labels),
      point: ({ labels, value }) => ({ labels, value }),
    });
    this.startAtZero();
  }

  set(value: number): void;
  set(labels: LabelValues<Label>, value: number): void;
  set(first: unknown, second?: unknown): void {
    const value = this.numberOf(isObject(first) ? second : first);
    this.seriesOf(first).value = value;
  }

  inc(value?: number): void;
  inc(labels: LabelValues<Label>, value?: number): void;
  inc(first?: unknown, second?: unknown): void {
    const step = this.riseOf(isObject(first) ? second : first);
    this.seriesOf(first, isOutstanding).value += step;
  }

  dec(value?: number): void;
  dec(labels: LabelValues<Label>, value?: number): void;
  dec(first?: unknown, second?: unknown): void {
    const step = this.fallOf(isObject(first) ? second : first);
    this.seriesOf(first, isOutstanding).value -= step;
  }

  /** Sets the gauge to the Unix time in seconds. */
  setToCurrentTime(labels?: LabelValues<Label>): void {
    this.seriesOf(labels).value = Date.now() / 1000;
  }

  startTimer(labels?: LabelValues<Label>): EndTimer<Label> {
    return startTimer(this.series, labels);
  }

  labels(...labels: LabelArguments<Label>): GaugeChild<Label> {
    const slot = this.series.slot(labels);
    // Each value is checked before `slot.series()` can make the series.
    const set = (value: number): void => void (slot.series().value = value);
    const add = (step: number): void => void (slot.series(isOutstanding).value += step);
    return {
      set: (value) => set(this.numberOf(value)),
      inc: (value) => add(this.riseOf(value)),
      dec: (value) => add(-this.fallOf(value)),
      setToCurrentTime: () => set(Date.now() / 1000),
      startTimer: () => startTimer(slot),
    };
  }

  override reset(): void {
    super.reset();
    this.startAtZero();
  }

  private seriesOf(labels: unknown, stays?: typeof isOutstanding): GaugeSeries {
    return this.series.at(isObject(labels) ? labels : NO_LABELS, stays);
  }

  private numberOf(value: unknown): number {
    if (typeof value !== 'number') throw valueError(this, 'a number', value);
    return value;
  }

  private riseOf(value: unknown): number {
    return value === undefined ? 1 : this.numberOf(value);
  }

  /** prom-client's `dec` negates before it checks, so it takes whatever converts to a number, such as `'5'`. */
  private fallOf(value: unknown): number {
    return Number.isNaN(Number(value)) ? this.riseOf(value) : Number(value);
  }
}
