import type { LabelValues } from '../../model/labels.js';
import { define, type MetricOptions, type Placement } from './definition.js';
import { type CollectOption, type LabelArguments, Metric } from './metric.js';

export interface InfoOptions<Label extends string = never>
  extends Omit<MetricOptions<Label>, 'unit'>, CollectOption<Info<Label>> {}

export interface InfoChild {
  /** Serves this series beside the others. */
  readonly set: () => void;
}

/** Facts as labels on a series whose value is 1. The name gets the suffix `_info` if it lacks it. */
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

  /** Replaces whatever the metric served with these facts, so that a join on it never meets two. */
  set(labels: LabelValues<Label>): void {
    const slot = this.series.slot([labels]);
    this.reset();
    slot.series();
  }

  /** For a metric with one series per thing, such as per disk. */
  labels(...labels: LabelArguments<Label>): InfoChild {
    const slot = this.series.slot(labels);
    return { set: () => void slot.series() };
  }
}
