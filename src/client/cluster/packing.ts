// How families travel from a worker. A cluster's channel carries JSON, which has no NaN or infinity and is slow for many
// small objects. So the numbers of ordinary points go in one typed array, and V8's serializer writes the whole. Labels
// are most of the bytes and seldom change, so a family's are sent only when the primary does not have them yet.
import type * as V8 from 'node:v8';
import type { Bound, HistogramPoint, MetricFamily, ValuePoint } from '../../model/family.js';
import { isSealed, type Labels, sealLabels } from '../../model/labels.js';
import { isLegacyLabelName } from '../../model/names.js';

interface PackedFamily {
  /** Has no points if `columns` holds them. */
  readonly family: MetricFamily;
  readonly columns?: {
    /** Names this list of label sets. */
    readonly listId: string;
    /** One JSON text per point. Absent if the primary knows `listId`. */
    readonly labels: readonly string[] | undefined;
    /** A histogram's. Each of its points has a number per bound, then its count and its sum. */
    readonly bounds: readonly Bound[] | undefined;
    readonly numbers: Float64Array;
  };
}

/** Label sets by `listId`: what the primary has kept of one worker's last answer. */
export type LabelLists = ReadonlyMap<string, readonly Labels[]>;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep importing the library light
const v8 = (): typeof V8 => require('node:v8') as typeof V8;

/** The worker's side. */
export class FamilyPacker {
  private readonly texts = new WeakMap<Labels, string>();
  /** By family name, from the last answer. */
  private readonly lists = new Map<string, { readonly id: string; readonly labels: readonly Labels[] }>();
  private readonly idPrefix = String(Math.random());
  private listCount = 0;

  pack(families: readonly MetricFamily[], knownLists: readonly string[]): string {
    const known = new Set(knownLists);
    const packed = families.map((family) => this.packFamily(family, known));
    const names = new Set(families.map((family) => family.name));
    for (const name of this.lists.keys()) if (!names.has(name)) this.lists.delete(name);
    return v8().serialize(packed).toString('base64');
  }

  private packFamily(family: MetricFamily, knownLists: ReadonlySet<string>): PackedFamily {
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
    const listId = this.listIdOf(family);
    const labels = knownLists.has(listId) ? undefined : family.points.map((point) => this.textOf(point.labels));
    return { family: { ...family, points: [] }, columns: { listId, labels, bounds, numbers } };
  }

  /** The same id as last time if the series are the same. Labels that are not sealed may have been changed in place. */
  private listIdOf({ name, points }: MetricFamily): string {
    const last = this.lists.get(name);
    if (last?.labels.length === points.length && points.every(({ labels }, at) => labels === last.labels[at])) {
      return last.id;
    }
    const list = { id: `${this.idPrefix} ${++this.listCount}`, labels: points.map((point) => point.labels) };
    if (list.labels.every(isSealed)) this.lists.set(name, list);
    return list.id;
  }

  private textOf(labels: Labels): string {
    let text = this.texts.get(labels);
    if (text !== undefined) return text;
    text = JSON.stringify(labels);
    if (isSealed(labels)) this.texts.set(labels, text);
    return text;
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

/** The primary's side. Workers mostly have the same series, so each label set is parsed and kept once. */
export class FamilyUnpacker {
  private readonly parsed = new Map<string, Labels>();

  /** `known` is what the request named. */
  unpack(packed: string, known: LabelLists): { families: MetricFamily[]; lists: LabelLists } {
    const lists = new Map<string, readonly Labels[]>();
    const families = (v8().deserialize(Buffer.from(packed, 'base64')) as PackedFamily[]).map(({ family, columns }) => {
      if (!columns) return family;
      const { listId, bounds, numbers } = columns;
      const list = columns.labels?.map((text) => this.labelsOf(text)) ?? (known.get(listId) as readonly Labels[]);
      lists.set(listId, list);
      let at = 0;
      const next = (): number => numbers[at++] as number;
      const points = list.map((labels): ValuePoint | HistogramPoint => {
        if (!bounds) return { labels, value: next() };
        return { labels, buckets: bounds.map((le) => ({ le, count: next() })), count: next(), sum: next() };
      });
      return { ...family, points } as MetricFamily;
    });
    return { families, lists };
  }

  /** Forgets the parsed label sets once most of them belong to series that are gone. */
  trim(seriesCount: number): void {
    if (this.parsed.size > 2 * seriesCount) this.parsed.clear();
  }

  private labelsOf(text: string): Labels {
    let labels = this.parsed.get(text);
    if (labels) return labels;
    const own = JSON.parse(text) as Record<string, string>;
    labels = Object.keys(own).every(isLegacyLabelName) ? sealLabels(own) : own;
    this.parsed.set(text, labels);
    return labels;
  }
}
