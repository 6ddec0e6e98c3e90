import type { Bound, Bucket, Exemplar } from '../../../model/family.js';
import type { Labels } from '../../../model/labels.js';

/** Collects the rows of one series of a histogram or a summary. A summary's quantiles are held as buckets. */
export class BucketRows {
  readonly buckets: Bucket[] = [];
  sum: number | undefined = undefined;
  count: number | undefined = undefined;
  private highest = -Infinity;
  /** When a bound was declared twice, prom-client adds its count twice. This is the excess. */
  private countedTwice = 0;

  constructor(
    readonly labels: Labels,
    private readonly cumulative: boolean,
    readonly timestampMs: number | undefined,
  ) {}

  addBucket(le: Bound, value: number, exemplar: Exemplar | undefined): void {
    const { buckets } = this;
    const ended = this.count !== undefined || (this.highest === Infinity && buckets.at(-1)?.le.text === '+Inf');
    const inOrder = le.value > this.highest;
    const repeated = !inOrder && buckets.some((bucket) => bucket.le.text === le.text);
    // This row belongs to a second series with the same labels. Prometheus kept the first.
    if (repeated && ended) return;
    if (repeated && this.cumulative) this.countedTwice = value - (buckets.at(-1)?.count ?? 0);
    if (inOrder) this.highest = le.value;

    const count = le.text === '+Inf' ? value : value - this.countedTwice;
    buckets.push(exemplar ? { le, count, exemplar } : { le, count });
    // Aggregated rows can come after `_count`, which is no fault. The registry repairs and reports any other disorder.
    if (ended && !inOrder) buckets.sort((a, b) => a.le.value - b.le.value);
  }

  /** Gives false if the series already has this total. */
  addTotal(field: 'sum' | 'count', value: number): boolean {
    if (this[field] !== undefined) return false;
    this[field] = value;
    return true;
  }
}
