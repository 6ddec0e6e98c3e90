import { showValue } from '../../model/errors.js';
import { Counter as NativeCounter } from '../metrics/counter.js';
import { isExemplarCall } from '../metrics/exemplars.js';
import { isObject } from '../metrics/metric.js';
import type { Backing } from './backing.js';
import { BACKING, BaseMetric, type MetricConfiguration } from './base-metric.js';
import { checkExemplarLength, labelsObject } from './calls.js';
import { DROP_IN_PLACEMENT } from './native-options.js';
import { warnAboutMetric } from './report.js';
import type { CollectFunction, IncreaseDataWithExemplar, LabelValues } from './types.js';

export interface CounterConfiguration<Label extends string> extends MetricConfiguration<Label> {
  collect?: CollectFunction<Counter<Label>>;
}

/**
 * A value that only goes up.
 *
 * @example
 * const jobs = new Counter({ name: 'jobs_total', help: 'Jobs done.', labelNames: ['queue'] });
 * jobs.inc({ queue: 'mail' });
 */
export class Counter<Label extends string = string> extends BaseMetric<Label> {
  /** @internal */
  declare readonly [BACKING]: Backing<NativeCounter>;

  constructor(configuration: CounterConfiguration<Label>) {
    super('counter', configuration, {}, (options) => new NativeCounter(options, DROP_IN_PLACEMENT));
  }

  inc(labels: LabelValues<Label>, value?: number): void;
  inc(value?: number): void;
  inc(call: IncreaseDataWithExemplar<Label>): void;
  inc(first?: unknown, second?: unknown): void {
    const { native } = this[BACKING];
    if (!isObject(first)) {
      native.inc(increment(this, first));
    } else if (this.enableExemplars && isExemplarCall(first, second)) {
      native.inc(first.labels ?? {}, increment(this, first.value), first.exemplarLabels);
      checkExemplarLength(first.exemplarLabels);
    } else {
      native.inc(first, increment(this, second));
    }
  }

  labels(...values: string[]): Counter.Internal;
  labels(labels: LabelValues<Label>): Counter.Internal;
  labels(...args: unknown[]): Counter.Internal {
    const labels = labelsObject<Label>(this[BACKING].native, args);
    return { inc: (value) => this.inc(labels, value) };
  }
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- prom-client's type names
export declare namespace Counter {
  interface Internal {
    inc(value?: number): void;
  }
}

/** prom-client lets NaN and `''` through, and the counter is then ruined until the process restarts. */
function increment({ name }: { readonly name: string }, value: unknown): number | undefined {
  if (value !== '' && !Number.isNaN(value)) return value as number | undefined;
  warnAboutMetric(
    'PROMBRIDGE_INVALID_VALUE',
    'counter',
    name,
    `was increased by ${showValue(value)}, which counts as 0`,
  );
  return 0;
}
