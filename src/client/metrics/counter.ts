import type { CounterPoint, Exemplar } from '../../model/family.js';
import { type Labels, type LabelValues, NO_LABELS } from '../../model/labels.js';
import { type CreatedOption, define, type MetricOptions, type Placement, valueError } from './definition.js';
import { type ExemplarCall, type ExemplarLabels, exemplarOf, isExemplarCall } from './exemplars.js';
import { type CollectOption, createdNow, isObject, type LabelArguments, Metric } from './metric.js';
import type { Series } from './series-set.js';

export interface CounterOptions<Label extends string = never>
  extends MetricOptions<Label>, CollectOption<Counter<Label>>, CreatedOption {}

/** One series of a counter. Keep it to skip the label lookup. */
export interface CounterChild {
  readonly inc: (value?: number, exemplar?: ExemplarLabels) => void;
}

class CounterSeries implements Series {
  live = true;
  value = 0;
  exemplar: Exemplar | undefined = undefined;

  constructor(
    readonly labels: Labels,
    readonly createdSeconds: number | undefined,
  ) {}

  add(amount: number, exemplar: unknown): void {
    this.value += amount;
    if (exemplar !== undefined) this.exemplar = exemplarOf(exemplar, amount) ?? this.exemplar;
  }
}

function pointOf({ labels, value, exemplar, createdSeconds }: CounterSeries): CounterPoint {
  return exemplar || createdSeconds !== undefined ? { labels, value, exemplar, createdSeconds } : { labels, value };
}

/** A value that only goes up. */
export class Counter<Label extends string = string> extends Metric<Label, CounterSeries> {
  declare readonly type: 'counter';
  private readonly objectCalls: boolean;

  /** @internal */
  constructor(options: CounterOptions<Label>, placement: Placement) {
    super(define('counter', options, placement), {
      collect: options.collect,
      create: (labels) => new CounterSeries(labels, createdNow(options)),
      point: pointOf,
    });
    this.objectCalls = Boolean(options.enableExemplars);
    this.startAtZero();
  }

  /** Adds `value`, by default 1. It must be finite and not negative. */
  inc(value?: number, exemplar?: ExemplarLabels): void;
  inc(labels: LabelValues<Label>, value?: number, exemplar?: ExemplarLabels): void;
  inc(call: ExemplarCall<Label>): void;
  inc(first?: unknown, second?: unknown, third?: unknown): void {
    if (!isObject(first)) this.add(NO_LABELS, first, second);
    else if (!this.objectCalls || !isExemplarCall(first, second)) this.add(first, second, third);
    else this.add(first.labels ?? NO_LABELS, first.value, first.exemplarLabels);
  }

  labels(...labels: LabelArguments<Label>): CounterChild {
    const slot = this.series.slot(labels);
    return {
      inc: (value, exemplar) => {
        const amount = value === undefined ? 1 : this.amountOf(value);
        slot.series().add(amount, exemplar);
      },
    };
  }

  override reset(): void {
    super.reset();
    this.startAtZero();
  }

  private add(labels: object, value: unknown, exemplar: unknown): void {
    const amount = value === undefined ? 1 : this.amountOf(value);
    this.series.at(labels).add(amount, exemplar);
  }

  private amountOf(value: unknown): number {
    if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
    // prom-client accepts these two, and reads them this way.
    if (value === null) return 1;
    if (value === false) return 0;
    throw valueError(this, 'a finite increment of 0 or more', value);
  }
}
