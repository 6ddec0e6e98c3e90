import type { CounterPoint, HistogramPoint } from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import type { Metric } from '../metrics/metric.js';
import type { Series } from '../metrics/series-set.js';

type Key = string | symbol;

const FIELDS: Partial<Record<string, readonly ('value' | 'bucketValues' | 'sum' | 'count')[]>> = {
  histogram: ['bucketValues', 'sum', 'count'],
  summary: ['count', 'sum'],
};

/**
 * prom-client's private `hashMap`, which applications read to list a metric's series. It is built on first use. Its
 * entries show the current values. Deleting an entry removes the series, and assigning its `value` sets the series.
 */
export class HashMapView {
  readonly entries: Record<string, object>;
  /** May still hold removed series, which `entries` hides. */
  private readonly stored: Record<string, object> = {};
  private readonly series = new Map<Key, Series>();
  private sweepAt = 0;

  constructor(
    private readonly metric: Metric,
    private readonly labelsAsGiven: (labels: Labels) => object,
  ) {
    const isRemoved = (key: Key): boolean => this.series.get(key)?.live === false;
    this.entries = new Proxy(this.stored, {
      get: (stored, key): unknown => (isRemoved(key) ? undefined : Reflect.get(stored, key)),
      has: (stored, key) => !isRemoved(key) && key in stored,
      getOwnPropertyDescriptor: (stored, key) =>
        isRemoved(key) ? undefined : Reflect.getOwnPropertyDescriptor(stored, key),
      ownKeys: (stored) => Reflect.ownKeys(stored).filter((key) => !isRemoved(key)),
      deleteProperty: (stored, key) => {
        const series = this.series.get(key);
        if (series?.live) metric.series.delete(series);
        return Reflect.deleteProperty(stored, key);
      },
    });
    for (const series of metric.series.current()) this.add(series);
  }

  add(series: Series): void {
    if (this.series.size >= this.sweepAt) this.sweep();
    const entry = { labels: this.labelsAsGiven(series.labels) };
    const point = (): CounterPoint & HistogramPoint => this.metric.pointOf(series) as CounterPoint & HistogramPoint;
    for (const field of FIELDS[this.metric.type] ?? ['value']) {
      const get = (): unknown => (field === 'bucketValues' ? bucketValues(point()) : point()[field]);
      const set = field === 'value' ? (value: unknown) => Reflect.set(series, field, Number(value)) : undefined;
      Object.defineProperty(entry, field, { get, set, enumerable: true });
    }
    const key = hashMapKey(entry.labels);
    // A series that comes back goes to the end, as in prom-client.
    Reflect.deleteProperty(this.stored, key);
    this.stored[key] = entry;
    this.series.set(key, series);
  }

  /** Keeps the entries that exist now, whatever is removed from the metric later. */
  detach(): void {
    this.sweep();
    this.series.clear();
  }

  private sweep(): void {
    for (const [key, { live }] of this.series) {
      if (live) continue;
      this.series.delete(key);
      Reflect.deleteProperty(this.stored, key);
    }
    this.sweepAt = 2 * this.series.size + 16;
  }
}

/** The key of a series in `hashMap`, such as `code:200,method:GET,`. */
export function hashMapKey(labels: object): string {
  const given = labels as Readonly<Record<string, unknown>>;
  const names = Object.keys(given).filter((name) => given[name] !== undefined);
  return names.sort().reduce((key, name) => `${key}${name}:${String(given[name])},`, '');
}

/** Each bucket's own count, without `+Inf`. */
function bucketValues({ buckets }: HistogramPoint): Record<string, number> {
  const own = buckets.map(({ le, count }, at) => [le.text, count - (buckets[at - 1]?.count ?? 0)] as const);
  return Object.fromEntries(own.slice(0, -1));
}
