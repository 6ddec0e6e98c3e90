import type { LabelValues } from '../../model/labels.js';
import { define, type MetricOptions, type Placement } from './definition.js';
import { type CollectOption, type LabelArguments, Metric } from './metric.js';

export interface InfoOptions<Label extends string = never>
  extends Omit<MetricOptions<Label>, 'unit'>, CollectOption<Info<Label>> {}

export interface InfoChild {
  /** Adds this series, and keeps the others. */
  readonly set: () => void;
}

/**
 * Facts, such as a version, as the labels of a series whose value is 1. `_info` is added to the name if it is missing.
 */
export class Info<Label extends string = string> extends Metric<Label> {
  declare readonly type: 'info';

  /** @internal */
  constructor(options: InfoOptions<Label>, placement: Placement) {
    super(define('info', { aggregator: 'first', ...options }, placement), {
      collect: options.collect,
      create: (labels) => ({ labels, live: true }),
      point: ({ labels }) => ({ labels }),
    });
    this.startAtZero();
  }

  /** Replaces all series with this one, so that a PromQL join on the metric never matches two. */
  set(labels: LabelValues<Label>): void {
    const slot = this.series.slot([labels]);
    this.reset();
    slot.series();
  }

  /** For a metric with several series, such as one per disk. */
  labels(...labels: LabelArguments<Label>): InfoChild {
    const slot = this.series.slot(labels);
    return { set: () => void slot.series() };
  }
}
