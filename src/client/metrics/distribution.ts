import { type LabelValues, NO_LABELS } from '../../model/labels.js';
import { valueError } from './definition.js';
import type { ExemplarLabels } from './exemplars.js';
import { isObject, type LabelArguments, Metric } from './metric.js';
import type { Series } from './series-set.js';
import { type EndTimer, startTimer } from './timer.js';

export interface DistributionSeries extends Series {
  observe(value: number, exemplar: unknown): void;
}

/** One series of a histogram or a summary. Keep it to skip the label lookup. */
export interface ObserverChild<Label extends string = string> {
  readonly observe: (value: number, exemplar?: ExemplarLabels) => void;
  readonly startTimer: () => EndTimer<Label>;
}

/** The methods that histograms and summaries share. A summary cannot hold exemplars, and ignores them. */
export abstract class Distribution<Label extends string, S extends DistributionSeries> extends Metric<Label, S> {
  /** `value` must be finite. */
  observe(value: number, exemplar?: ExemplarLabels): void;
  observe(labels: LabelValues<Label>, value: number, exemplar?: ExemplarLabels): void;
  observe(first: unknown, second?: unknown, third?: unknown): void {
    this.observeArguments(first, second, third);
  }

  startTimer(labels?: LabelValues<Label>, exemplar?: ExemplarLabels): EndTimer<Label> {
    return startTimer(this.series, labels, exemplar);
  }

  labels(...labels: LabelArguments<Label>): ObserverChild<Label> {
    const slot = this.series.slot(labels);
    return {
      observe: (value, exemplar) => {
        this.check(value);
        slot.series().observe(value, exemplar);
      },
      startTimer: () => startTimer(slot),
    };
  }

  /** @internal */
  protected observeArguments(first: unknown, second: unknown, third: unknown): void {
    if (isObject(first)) this.record(first, second, third);
    else if (typeof first === 'number' || first) this.record(NO_LABELS, first, second);
    // As in prom-client, `observe(wanted && labels, value)` works.
    else this.record(NO_LABELS, second, third);
  }

  /** @internal */
  protected record(labels: object, value: unknown, exemplar: unknown): void {
    this.check(value);
    this.series.at(labels).observe(value, exemplar);
  }

  private check(value: unknown): asserts value is number {
    if (!Number.isFinite(value)) throw valueError(this, 'a finite number', value);
  }
}
