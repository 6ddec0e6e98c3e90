import { quote, showValue } from '../../../model/errors.js';
import type { Bound, CounterPoint, Exemplar, MetricFamily, Point, ValuePoint } from '../../../model/family.js';
import { labelKey, type Labels, labelsFrom, seriesText } from '../../../model/labels.js';
import { parseBound } from '../../../model/numbers.js';
import { BucketRows } from './bucket-rows.js';
import type { LabelContext, RowLabels } from './row-labels.js';
import type { OldFamily, OldRow } from './shapes.js';

export type OldType = 'counter' | 'gauge' | 'histogram' | 'summary' | 'unknown';

/** Copies one read of a prom-client metric into points. Use it right after the read, because the rows keep changing. */
export class RowReader {
  /** Rows that a hand-written metric object gave under names of its own choosing, by that name. */
  private readonly extraRows = new Map<string, ValuePoint[]>();
  private readonly bounds: { readonly given: unknown; readonly bound: Bound | undefined }[] = [];
  private readonly labelsOf: (row: OldRow, boundLabel?: string) => Labels;

  constructor(
    private readonly family: OldFamily,
    labels: RowLabels,
    private readonly context: LabelContext,
  ) {
    this.labelsOf = labels.reader(family.name, context);
  }

  points(type: OldType): Point[] {
    if (type === 'histogram') return this.groups('le', `${this.family.name}_bucket`).map(histogramPoint);
    if (type === 'summary') return this.groups('quantile', this.family.name).map(summaryPoint);
    const points: CounterPoint[] = [];
    for (const row of this.family.values ?? []) {
      if ((row.metricName ?? this.family.name) !== this.family.name) this.addExtra(row);
      else if (type === 'counter' && row.exemplar) points.push({ ...this.valuePoint(row), exemplar: exemplarOf(row) });
      else points.push(this.valuePoint(row));
    }
    return points;
  }

  /** Call after `points`. `suffix` is what prom-client added to every row's name. */
  extraFamilies(suffix: string): MetricFamily[] {
    return Array.from(this.extraRows, ([name, points]) => ({ type: 'unknown', name: name + suffix, help: '', points }));
  }

  /** Groups by labels and never by position, because aggregation reorders rows. */
  private groups(boundLabel: string, bucketName: string): BucketRows[] {
    const { name, values = [] } = this.family;
    const roleOf = roleReader(name, bucketName);
    const groups = new Map<string, BucketRows>();
    let group: BucketRows | undefined;
    let groupLabels: Labels | undefined;
    let position = 0;
    for (const row of values) {
      const role = roleOf(row);
      const bound = role === 'bucket' ? this.boundOf(row.labels?.[boundLabel], position++) : undefined;
      if (!role || (role === 'bucket' && !bound)) {
        this.addExtra(row);
        continue;
      }
      const labels = this.labelsOf(row, boundLabel);
      if (!group || labels !== groupLabels) {
        const key = labelKey(labels);
        group = groups.get(key) ?? new BucketRows(labels, boundLabel === 'le', this.timestampOf(row));
        groups.set(key, group);
        groupLabels = labels;
      }
      if (bound) group.addBucket(bound, this.valueOf(row), exemplarOf(row));
      else if (role !== 'bucket') {
        position = 0;
        if (!group.addTotal(role, this.valueOf(row)) && role === 'count') this.reportRepeat(labels);
      }
    }
    return [...groups.values()];
  }

  /** Every series has the same bounds in the same order. Sharing the objects lets the registry check them once. */
  private boundOf(given: unknown, position: number): Bound | undefined {
    const known = this.bounds[position];
    if (known && known.given === given) return known.bound;
    return (this.bounds[position] = { given, bound: parseBound(String(given)) }).bound;
  }

  private reportRepeat(labels: Labels): void {
    const metric = this.family.name;
    const message = `prom-client holds ${seriesText(metric, labels)} twice. The first is served, as Prometheus kept it.`;
    this.context.report({ code: 'PROMBRIDGE_DUPLICATE_SERIES', metric, message });
  }

  private addExtra(row: OldRow): void {
    const name = row.metricName ?? this.family.name;
    const points = this.extraRows.get(name) ?? [];
    points.push(this.valuePoint({ ...row, labels: { ...row.labels, ...row.sharedLabels }, sharedLabels: undefined }));
    this.extraRows.set(name, points);
  }

  private valuePoint(row: OldRow): ValuePoint {
    const point = { labels: this.labelsOf(row), value: this.valueOf(row) };
    const timestampMs = this.timestampOf(row);
    return timestampMs === undefined ? point : { ...point, timestampMs };
  }

  private valueOf({ value }: OldRow): number {
    if (typeof value === 'number') return value;
    const metric = this.family.name;
    const number = Number(value);
    const message = `metric ${quote(metric)} holds ${showValue(value)}, which is not a number. It is served as ${number}.`;
    this.context.report({ code: 'PROMBRIDGE_INVALID_VALUE', metric, message });
    return number;
  }

  private timestampOf({ timestamp }: OldRow): number | undefined {
    return this.context.dialect.writesTimestamps && timestamp ? timestamp : undefined;
  }
}

function roleReader(name: string, bucketName: string): (row: OldRow) => 'bucket' | 'sum' | 'count' | undefined {
  const [sumName, countName] = [`${name}_sum`, `${name}_count`];
  return ({ metricName = name, sharedLabels }) => {
    // Only prom-client's own histogram shares labels, and it has just these three names. It builds them anew for each
    // series, so that comparing them would be costly, while their lengths tell them apart.
    if (sharedLabels) {
      const { length } = metricName;
      return length === bucketName.length ? 'bucket' : length === sumName.length ? 'sum' : 'count';
    }
    if (metricName === bucketName) return 'bucket';
    return metricName === sumName ? 'sum' : metricName === countName ? 'count' : undefined;
  };
}

/** The registry checks the result, because prom-client keeps a part of an exemplar that it has refused. */
function exemplarOf({ exemplar }: OldRow): Exemplar | undefined {
  if (!exemplar) return undefined;
  const { labelSet, value, timestamp } = exemplar;
  const timestampMs = timestamp === undefined ? undefined : Math.round(timestamp * 1000);
  return { labels: labelsFrom(labelSet), value: value as number, timestampMs };
}

function histogramPoint({ labels, buckets, count, sum, timestampMs }: BucketRows): Point {
  const point = { labels, buckets, count, sum };
  return timestampMs === undefined ? point : { ...point, timestampMs };
}

function summaryPoint({ labels, buckets, count, sum, timestampMs }: BucketRows): Point {
  const point = { labels, quantiles: buckets.map(({ le, count: value }) => ({ quantile: le, value })), count, sum };
  return timestampMs === undefined ? point : { ...point, timestampMs };
}
