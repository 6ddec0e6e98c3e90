import type { Bound, Bucket, Exemplar, HistogramPoint } from '../../model/family.js';
import { type Labels, type LabelValues, NO_LABELS } from '../../model/labels.js';
import { DEFAULT_BUCKETS, upperBounds } from './buckets.js';
import { type CreatedOption, define, type MetricOptions, type Placement } from './definition.js';
import { Distribution, type DistributionSeries } from './distribution.js';
import { type ExemplarCall, type ExemplarLabels, exemplarOf, isExemplarCall } from './exemplars.js';
import { type CollectOption, createdNow, isObject } from './metric.js';
import { NativeCounts, type NativeOptions, nativeSettings } from './native-counts.js';

export interface HistogramOptions<Label extends string = never>
  extends MetricOptions<Label>, CollectOption<Histogram<Label>>, CreatedOption {
  /** Upper bounds, ascending; `+Inf` is added. One given as a string keeps its spelling. Default: prom-client's. */
  readonly buckets?: readonly (number | string)[];
  /** Also count in exponential buckets, which are served over protobuf. */
  readonly native?: boolean | NativeOptions;
}

/** What all series of one histogram have in common. */
interface Layout {
  readonly bounds: readonly Bound[];
  /** The bounds' values. The last is infinite, so a search for a finite value ends. */
  readonly limits: Float64Array;
  readonly native: Required<NativeOptions> | undefined;
}

class HistogramSeries implements DistributionSeries {
  live = true;
  private sum = 0;
  /** Per bucket, not cumulative. */
  private readonly counts: number[];
  private exemplars: (Exemplar | undefined)[] | undefined = undefined;
  private native: NativeCounts | undefined;

  constructor(
    readonly labels: Labels,
    private readonly layout: Layout,
    private createdSeconds: number | undefined,
  ) {
    this.counts = layout.bounds.map(() => 0);
    this.native = layout.native && new NativeCounts(layout.native);
  }

  observe(value: number, exemplar: unknown): void {
    const { counts } = this;
    const { limits } = this.layout;
    let at = 0;
    while (value > (limits[at] ?? Infinity)) at++;
    counts[at] = (counts[at] ?? 0) + 1;
    this.sum += value;
    this.native?.observe(value);
    if (exemplar !== undefined) this.keepExemplar(at, exemplarOf(exemplar, value));
  }

  zero(): void {
    this.counts.fill(0);
    this.sum = 0;
    this.exemplars = undefined;
    this.native = this.layout.native && new NativeCounts(this.layout.native);
    this.createdSeconds &&= Date.now() / 1000;
  }

  point(): HistogramPoint {
    const { labels, counts, exemplars, sum, native, createdSeconds } = this;
    const { bounds } = this.layout;
    const buckets = new Array<Bucket>(bounds.length);
    let count = 0;
    for (let at = 0; at < bounds.length; at++) {
      const le = bounds[at] as Bound;
      const exemplar = exemplars?.[at];
      count += counts[at] ?? 0;
      buckets[at] = exemplar ? { le, count, exemplar } : { le, count };
    }
    if (!native && createdSeconds === undefined) return { labels, buckets, count, sum };
    const kept = exemplars?.filter((exemplar) => exemplar !== undefined) ?? [];
    return { labels, buckets, count, sum, native: native?.read(kept), createdSeconds };
  }

  private keepExemplar(at: number, exemplar: Exemplar | undefined): void {
    if (exemplar) (this.exemplars ??= [])[at] = exemplar;
  }
}

/** Counts observations in buckets. */
export class Histogram<Label extends string = string> extends Distribution<Label, HistogramSeries> {
  declare readonly type: 'histogram';
  private readonly objectCalls: boolean;

  /** @internal */
  constructor(options: HistogramOptions<Label>, placement: Placement) {
    const definition = define('histogram', options, placement);
    const bounds = upperBounds(definition, options.buckets ?? DEFAULT_BUCKETS);
    const layout: Layout = {
      bounds,
      limits: Float64Array.from(bounds, (bound) => bound.value),
      native: options.native ? nativeSettings(definition, options.native === true ? {} : options.native) : undefined,
    };
    super(definition, {
      collect: options.collect,
      bounds,
      create: (labels) => new HistogramSeries(labels, layout, createdNow(options)),
      point: (series) => series.point(),
    });
    this.objectCalls = Boolean(options.enableExemplars);
    this.startAtZero();
  }

  /** `value` must be finite. */
  override observe(value: number, exemplar?: ExemplarLabels): void;
  override observe(labels: LabelValues<Label>, value: number, exemplar?: ExemplarLabels): void;
  override observe(call: ExemplarCall<Label> & { readonly value: number }): void;
  override observe(first: unknown, second?: unknown, third?: unknown): void {
    if (this.objectCalls && isObject(first) && isExemplarCall(first, second)) {
      this.record(first.labels ?? NO_LABELS, first.value, first.exemplarLabels);
    } else {
      this.observeArguments(first, second, third);
    }
  }

  /** Serves this series with all counts at zero, whether or not it has been used. */
  zero(labels?: LabelValues<Label>): void {
    const series = this.series.at(labels ?? NO_LABELS);
    if (!this.series.isOverflow(series)) series.zero();
  }
}
