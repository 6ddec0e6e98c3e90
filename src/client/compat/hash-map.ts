import type { CounterPoint, HistogramPoint } from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import type { Metric } from '../metrics/metric.js';
import type { Series } from '../metrics/series-set.js';

type GivenLabels = Readonly<Record<string, unknown>>;

/**
 * prom-client's private `hashMap`, which applications read to list a metric's series. It is built on first use. Its
 * entries show the current values, and deleting an entry removes the series.
 */
export class HashMapView {
  readonly entries: Record<string, object>;
  private readonly series = new Map<string | symbol, Series>();

  constructor(
    private readonly metric: Metric,
    private readonly labelsAsGiven: (labels: Labels) => GivenLabels,
  ) {
    // The proxy hides a series as soon as it is removed, however that happened.
    const isRemoved = (key: string | symbol): boolean => this.series.get(key)?.live === false;
    const forget = (entries: object, key: string | symbol): boolean => {
      this.series.delete(key);
      return Reflect.deleteProperty(entries, key);
    };
    this.entries = new Proxy<Record<string, object>>(
      {},
      {
        get: (entries, key): unknown => (isRemoved(key) ? undefined : Reflect.get(entries, key)),
        has: (entries, key) => !isRemoved(key) && key in entries,
        ownKeys: (entries) => {
          for (const key of Object.keys(entries)) if (isRemoved(key)) forget(entries, key);
          return Reflect.ownKeys(entries);
        },
        deleteProperty: (entries, key) => {
          const series = this.series.get(key);
          if (series?.live) metric.series.delete(series);
          return forget(entries, key);
        },
      },
    );
    for (const series of metric.series.current()) this.add(series);
  }

  add(series: Series): void {
    const labels = this.labelsAsGiven(series.labels);
    const key = hashMapKey(labels);
    const point = (): CounterPoint & HistogramPoint => this.metric.pointOf(series) as CounterPoint & HistogramPoint;
    const entry = { labels };
    for (const field of FIELDS[this.metric.type] ?? ['value']) {
      const get = (): unknown => (field === 'bucketValues' ? bucketValues(point()) : point()[field]);
      Object.defineProperty(entry, field, { get, enumerable: true });
    }
    this.series.set(key, series);
    this.entries[key] = entry;
  }
}

/** The key of a series in `hashMap`, such as `code:200,method:GET,`. */
export function hashMapKey(labels: object): string {
  const given = labels as GivenLabels;
  const names = Object.keys(given).filter((name) => given[name] !== undefined);
  return names.sort().reduce((key, name) => `${key}${name}:${String(given[name])},`, '');
}

const FIELDS: Partial<Record<string, readonly ('value' | 'bucketValues' | 'sum' | 'count')[]>> = {
  histogram: ['bucketValues', 'sum', 'count'],
  summary: ['count', 'sum'],
};

/** Each bucket's own count, without `+Inf`. */
function bucketValues({ buckets }: HistogramPoint): Record<string, number> {
  const own = buckets.map(({ le, count }, at) => [le.text, count - (buckets[at - 1]?.count ?? 0)] as const);
  return Object.fromEntries(own.slice(0, -1));
}
