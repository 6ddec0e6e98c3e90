import { type Problem, quote } from '../../model/errors.js';
import type { Bound, MetricFamily, MetricType, Point } from '../../model/family.js';
import type { Labels, LabelValue, LabelValues } from '../../model/labels.js';
import { andThen, type MaybePromise } from '../../model/promises.js';
import { type MetricRows, rowsOf } from '../../model/rows.js';
import { POINTS_PER_STEP } from '../../model/steps.js';
import { type CreatedOption, type Definition, optionError } from './definition.js';
import { OVERFLOW_LABEL, type Series, SeriesSet } from './series-set.js';

/** What `labels()` and `remove()` take: one object, or a value for each of `labelNames`, in order. */
export type LabelArguments<Label extends string> = [labels: LabelValues<Label>] | LabelValue[];

export interface CollectOption<This> {
  /** Runs before each read, to bring the metric up to date. May be async. */
  readonly collect?: (this: This) => unknown;
}

export interface Reporter {
  report(problem: Problem): void;
}

/** What a metric type adds to the common part. */
interface Kind<S extends Series> {
  readonly collect: unknown;
  readonly bounds?: readonly Bound[];
  readonly create: (labels: Labels) => S;
  /** Copies the series' state, so that the point stays consistent while recording goes on. */
  point(series: S): Point;
}

/** The part that all metric types share. Every metric is a collector. */
export abstract class Metric<Label extends string = string, S extends Series = Series> {
  /** The name with the view's prefix. It lacks any `_total` that the naming mode adds. */
  readonly name: string;
  readonly help: string;
  readonly type: MetricType;
  readonly labelNames: readonly string[];
  /** @internal */
  readonly definition: Definition;
  /** @internal */
  readonly series: SeriesSet<S>;
  private readonly kind: Kind<S>;

  /** @internal */
  constructor(definition: Definition, kind: Kind<S>) {
    if (kind.collect && typeof kind.collect !== 'function') {
      throw optionError(definition, 'collect', 'a function', kind.collect);
    }
    this.name = definition.name;
    this.help = definition.help;
    this.type = definition.type;
    this.labelNames = definition.labelNames;
    this.definition = definition;
    this.series = new SeriesSet(definition, kind.create);
    this.kind = kind;
  }

  /** Removes one series, if it exists. */
  remove(...labels: LabelArguments<Label>): void {
    this.series.remove(labels);
  }

  /** Removes every series. */
  reset(): void {
    this.series.clear();
  }

  /** The current samples, in the shape of prom-client's `get()`. */
  async get(): Promise<MetricRows> {
    await this.read();
    return rowsOf(this.family(this.series.current()));
  }

  /** Runs the `collect` option and returns the metric's series. As in prom-client, a callback may be assigned here. */
  collect(context?: Reporter): MaybePromise<Iterable<MetricFamily>> {
    const { collect } = this.kind;
    if (typeof collect !== 'function') return this.snapshot(context, false);
    return andThen(collect.call(this), () => this.snapshot(context, true));
  }

  /** @internal What a registry calls. A callback that was assigned to `collect` sets the series, and returns none. */
  read(context?: Reporter): MaybePromise<Iterable<MetricFamily>> {
    const result = this.collect(context);
    return this.collect === Metric.prototype.collect ? result : andThen(result, () => this.snapshot(context, true));
  }

  /** @internal */
  pointOf(series: S): Point {
    return this.kind.point(series);
  }

  /** @internal A metric with no labels serves a zero before it is first used. */
  protected startAtZero(): void {
    if (this.labelNames.length === 0) this.series.at({});
  }

  /** @internal `hold` fixes the list of series now, because a callback may empty the metric again for the next scrape. */
  protected snapshot(context: Reporter | undefined, hold: boolean): Iterable<MetricFamily> {
    if (this.series.overflowed) context?.report(this.overflowProblem());
    const held = hold ? this.series.current().slice() : undefined;
    return { [Symbol.iterator]: () => this.parts(held ?? this.series.current()) };
  }

  /** Yields the family in parts, so that the registry can pause between them. */
  private *parts(series: readonly S[]): Generator<MetricFamily> {
    const { length } = series;
    for (let start = 0; start === 0 || start < length; start += POINTS_PER_STEP) {
      yield this.family(series.slice(start, Math.min(length, start + POINTS_PER_STEP)));
    }
  }

  private family(series: readonly S[]): MetricFamily {
    const { type, name, help, unit, aggregator, labelNames, fixedLabels } = this.definition;
    const { kind } = this;
    const overflow = this.series.overflowed ? [OVERFLOW_LABEL] : [];
    const declared = { labelNames: [...Object.keys(fixedLabels), ...labelNames, ...overflow], bounds: kind.bounds };
    const points = series.map((one) => kind.point(one));
    return { type, name, help, unit, aggregator, declared, points } as MetricFamily;
  }

  private overflowProblem(): Problem {
    const message =
      `${this.type} ${quote(this.name)} has reached its maxSeries of ${this.definition.maxSeries}, ` +
      `so new label sets are counted under {${OVERFLOW_LABEL}="true"}. Look for a label fed from user input.`;
    return { code: 'PROMBRIDGE_SERIES_OVERFLOW', metric: this.name, message };
  }
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function createdNow(options: CreatedOption): number | undefined {
  return options.created ? Date.now() / 1000 : undefined;
}
