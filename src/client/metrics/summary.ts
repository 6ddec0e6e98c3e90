import type { Bound, MetricFamily, SummaryPoint } from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import { spelledBounds } from './buckets.js';
import {
  type CreatedOption,
  define,
  type Definition,
  type MetricOptions,
  optionError,
  type Placement,
} from './definition.js';
import { quantileOf } from './digest.js';
import { Distribution, type DistributionSeries } from './distribution.js';
import { type CollectOption, createdNow, type Reporter } from './metric.js';
import { QuantileWindow, type WindowSettings } from './quantile-window.js';

export interface SummaryOptions<Label extends string = never>
  extends MetricOptions<Label>, CollectOption<Summary<Label>>, CreatedOption {
  /** The quantiles to serve, from 0 to 1. Default: prom-client's. */
  readonly percentiles?: readonly number[];
  /** Quantiles cover about this many of the last seconds. Default: no limit. `_sum` and `_count` have no limit. */
  readonly maxAgeSeconds?: number;
  /** The number of steps that the window is divided into. The oldest step is dropped as a whole. Default: 5. */
  readonly ageBuckets?: number;
  /** Remove a series when its window is empty, instead of serving quantiles of 0. */
  readonly pruneAgedBuckets?: boolean;
  /** Accepted for compatibility with prom-client. It has no effect. */
  readonly compressCount?: number;
}

export const DEFAULT_PERCENTILES = [0.01, 0.05, 0.5, 0.9, 0.95, 0.99, 0.999];

class SummarySeries implements DistributionSeries {
  live = true;
  private count = 0;
  private sum = 0;

  constructor(
    readonly labels: Labels,
    readonly window: QuantileWindow,
    private createdSeconds: number | undefined,
  ) {}

  observe(value: number): void {
    this.window.add(value);
    this.count++;
    this.sum += value;
  }

  zero(): void {
    this.window.clear();
    this.count = 0;
    this.sum = 0;
    this.createdSeconds &&= Date.now() / 1000;
  }

  point(bounds: readonly Bound[]): SummaryPoint {
    const { labels, count, sum, createdSeconds } = this;
    const centroids = this.window.read();
    // An empty window gives 0 and not NaN, because that is what prom-client serves.
    const quantiles = bounds.map((quantile) => ({ quantile, value: quantileOf(centroids, quantile.value) }));
    return { labels, quantiles, count, sum, ...(createdSeconds !== undefined && { createdSeconds }) };
  }
}

/** Estimates quantiles of the observations, optionally over a sliding window. */
export class Summary<Label extends string = string> extends Distribution<Label, SummarySeries> {
  declare readonly type: 'summary';
  private readonly prune: boolean;

  /** @internal */
  constructor(options: SummaryOptions<Label>, placement: Placement) {
    const definition = define('summary', options, placement);
    const bounds = quantileBounds(definition, options.percentiles ?? DEFAULT_PERCENTILES);
    const settings = windowSettings(definition, options);
    super(definition, {
      collect: options.collect,
      bounds,
      create: (labels) => new SummarySeries(labels, new QuantileWindow(settings), createdNow(options)),
      point: (series) => series.point(bounds),
    });
    this.prune = Boolean(options.pruneAgedBuckets);
    this.startAtZero();
  }

  /** Sets every series to zero. Unlike the other types, and like prom-client's summary, it keeps them. */
  override reset(): void {
    for (const series of this.series.current()) series.zero();
  }

  /** @internal */
  protected override snapshot(context: Reporter | undefined, hold: boolean): Iterable<MetricFamily> {
    if (this.prune) for (const series of this.series.current()) if (series.window.isEmpty) this.series.delete(series);
    return super.snapshot(context, hold);
  }
}

function quantileBounds(definition: Definition, percentiles: readonly number[]): Bound[] {
  const bounds = spelledBounds(definition, 'percentiles', percentiles).sort((a, b) => a.value - b.value);
  const outside = bounds.find(({ value }) => value < 0 || value > 1);
  if (outside && !definition.lenient) throw optionError(definition, 'percentiles', 'from 0 to 1', outside.value);
  return bounds.filter((bound, i) => bound.value !== bounds[i - 1]?.value);
}

function windowSettings(
  definition: Definition,
  options: Pick<SummaryOptions, 'maxAgeSeconds' | 'ageBuckets'>,
): WindowSettings {
  const { maxAgeSeconds } = options;
  if (!maxAgeSeconds) return { steps: 1, stepMs: Infinity };
  if (!(maxAgeSeconds > 0)) throw optionError(definition, 'maxAgeSeconds', 'above 0', maxAgeSeconds);
  // prom-client also takes it as text, as it comes from an environment variable.
  const ageBuckets = Number((options.ageBuckets as unknown) ?? 5);
  if (!Number.isInteger(ageBuckets) || ageBuckets < 1) {
    throw optionError(definition, 'ageBuckets', 'a whole number of 1 or more', options.ageBuckets);
  }
  return { steps: ageBuckets, stepMs: (maxAgeSeconds * 1000) / ageBuckets };
}
