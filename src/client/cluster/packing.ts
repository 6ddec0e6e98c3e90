// How families travel from a worker. A cluster's channel carries JSON, which has no NaN or infinity and is slow for many
// small objects. So the numbers of ordinary points go in one typed array, and V8's serializer writes the whole.
import type * as V8 from 'node:v8';
import type { Bound, HistogramPoint, MetricFamily, Point, ValuePoint } from '../../model/family.js';
import { isSealed, type Labels, sealLabels } from '../../model/labels.js';
import { isLegacyLabelName } from '../../model/names.js';

interface PackedFamily {
  /** Has no points if `columns` holds them. */
  readonly family: MetricFamily;
  readonly columns?: {
    /** One line of JSON per point. */
    readonly labels: string;
    /** A histogram's. Each of its points has a number per bound, then its count and its sum. */
    readonly bounds: readonly Bound[] | undefined;
    readonly numbers: Float64Array;
  };
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep importing the library light
const v8 = (): typeof V8 => require('node:v8') as typeof V8;

/** The worker's side. */
export class FamilyPacker {
  private readonly lines = new WeakMap<Labels, string>();

  pack(families: readonly MetricFamily[]): string {
    return v8()
      .serialize(families.map((family) => this.packFamily(family)))
      .toString('base64');
  }

  private packFamily(family: MetricFamily): PackedFamily {
    const points = family.points as readonly Partial<ValuePoint & HistogramPoint>[];
    const bounds = points[0]?.buckets?.map((bucket) => bucket.le);
    if (points.length === 0 || !points.every((point) => fitsColumns(point, bounds))) return { family };
    const numbers = new Float64Array(points.length * (bounds ? bounds.length + 2 : 1));
    let at = 0;
    for (const { value, buckets, count, sum } of points) {
      if (buckets) {
        for (const bucket of buckets) numbers[at++] = bucket.count;
        numbers[at++] = count as number;
      }
      numbers[at++] = (buckets ? sum : value) as number;
    }
    const labels = family.points.map((point) => this.lineOf(point.labels)).join('\n');
    return { family: { ...family, points: [] }, columns: { labels, bounds, numbers } };
  }

  private lineOf(labels: Labels): string {
    let line = this.lines.get(labels);
    if (line !== undefined) return line;
    line = JSON.stringify(labels);
    if (isSealed(labels)) this.lines.set(labels, line);
    return line;
  }
}

/** Whether the point is only a value, or only the counts and the sum of a histogram with these bounds. */
function fitsColumns(point: Partial<ValuePoint & HistogramPoint>, bounds: readonly Bound[] | undefined): boolean {
  if ('exemplar' in point || point.native || (point.createdSeconds ?? point.timestampMs) !== undefined) return false;
  if (!bounds) return point.value !== undefined;
  const { buckets, count, sum } = point;
  if (buckets?.length !== bounds.length || count === undefined || sum === undefined) return false;
  return buckets.every(({ le, exemplar }, at) => !exemplar && le.text === bounds[at]?.text);
}

/** The primary's side. Workers mostly have the same series, scrape after scrape, so each label set is parsed once. */
export class FamilyUnpacker {
  private labels = new Map<string, Labels>();
  private lastLabels = new Map<string, Labels>();

  /** Forgets the label sets that no worker has sent since the previous call. */
  startScrape(): void {
    this.lastLabels = this.labels;
    this.labels = new Map();
  }

  unpack(packed: string): MetricFamily[] {
    return (v8().deserialize(Buffer.from(packed, 'base64')) as PackedFamily[]).map(({ family, columns }) => {
      if (!columns) return family;
      const { bounds, numbers } = columns;
      let at = 0;
      const next = (): number => numbers[at++] as number;
      const points = columns.labels.split('\n').map((line): Point | ValuePoint | HistogramPoint => {
        const labels = this.labelsOf(line);
        if (!bounds) return { labels, value: next() };
        return { labels, buckets: bounds.map((le) => ({ le, count: next() })), count: next(), sum: next() };
      });
      return { ...family, points } as MetricFamily;
    });
  }

  private labelsOf(line: string): Labels {
    let labels = this.labels.get(line);
    if (labels) return labels;
    labels = this.lastLabels.get(line) ?? parseLabels(line);
    this.labels.set(line, labels);
    return labels;
  }
}

function parseLabels(line: string): Labels {
  const labels = JSON.parse(line) as Record<string, string>;
  return Object.keys(labels).every(isLegacyLabelName) ? sealLabels(labels) : labels;
}
