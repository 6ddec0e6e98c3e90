import { type ErrorCode, PrombridgeError, type Problem, quote, showValue } from '../../model/errors.js';
import {
  type Bound,
  type Bucket,
  type CounterPoint,
  type Exemplar,
  type HistogramPoint,
  MAX_EXEMPLAR_CHARACTERS,
  METRIC_TYPES,
  type MetricFamily,
  type Point,
  type Quantile,
  type StateSetPoint,
  type SummaryPoint,
} from '../../model/family.js';
import { isSealed, type Labels, labelsFrom, seriesText } from '../../model/labels.js';
import { isLegacyLabelName } from '../../model/names.js';
import { parseNumber } from '../../model/numbers.js';
import { reservedLabel } from '../../model/samples.js';

/** A collector written in JavaScript may return anything. */
type Unchecked<Checked> = { readonly [Key in keyof Checked]?: unknown };

/**
 * Checks the points of one family from a collector, so that nothing is written that would fail the scrape. A fault that
 * can be repaired is repaired in a copy, and reported. Any other fault is an error.
 */
export class FamilyCheck {
  private readonly reserved: string | undefined;
  /** The bounds that were checked last. Most points have these same objects, which need no second check. */
  private knownBounds: readonly Bound[] = [];

  constructor(
    private readonly family: MetricFamily,
    private readonly report: (problem: Problem) => void,
  ) {
    const { name, type, help, unit = '', points } = (family as Unchecked<MetricFamily> | undefined) ?? {};
    if (typeof name !== 'string' || name === '') {
      throw new PrombridgeError('PROMBRIDGE_INVALID_FAMILY', `a family has ${showValue(name)} for a name.`);
    }
    if (!METRIC_TYPES.includes(family.type)) throw this.invalid(`has ${showValue(type)} for a type`);
    if (typeof help !== 'string') throw this.invalid(`has ${showValue(help)} for its help`);
    if (typeof unit !== 'string') throw this.invalid(`has ${showValue(unit)} for a unit`);
    if (!Array.isArray(points)) throw this.invalid('has no array of points. fromFamilies() reads other shapes');
    this.reserved = reservedLabel(family);
  }

  /** Returns the point itself if nothing needed repair. */
  point(given: Point): Point {
    const labels = this.labels((given as Unchecked<Point> | undefined)?.labels);
    const point = labels === given.labels ? given : { ...given, labels };
    if (point.timestampMs !== undefined && !Number.isFinite(point.timestampMs)) {
      throw this.invalid(`has ${showValue(point.timestampMs)} for a timestamp`, point);
    }
    switch (this.family.type) {
      case 'info':
        return point;
      case 'gauge':
      case 'unknown':
        this.number((point as CounterPoint).value, 'a value', point);
        return point;
      case 'counter':
        return this.counter(point as CounterPoint);
      case 'stateset':
        return this.stateSet(point as StateSetPoint);
      case 'summary':
        return this.summary(point as SummaryPoint);
      case 'histogram':
      case 'gaugehistogram':
        return this.histogram(point as HistogramPoint);
    }
  }

  private labels(given: unknown): Labels {
    if (typeof given !== 'object' || given === null) throw this.invalid(`has ${showValue(given)} for a point's labels`);
    const labels = given as Labels;
    if (this.reserved !== undefined && Object.hasOwn(labels, this.reserved)) {
      throw this.invalid(`has a label ${quote(this.reserved)}, which a ${this.family.type} sets itself`);
    }
    if (isSealed(labels)) return labels;
    let allText = true;
    for (const [name, value] of Object.entries(given)) {
      if (name === '' || name === '__name__') throw this.invalid(`has a label named ${quote(name)}`);
      allText &&= typeof value === 'string';
    }
    return allText ? labels : labelsFrom(labels);
  }

  private counter(point: CounterPoint): CounterPoint {
    this.number(point.value, 'a value', point);
    if (point.createdSeconds !== undefined) this.number(point.createdSeconds, 'a created time', point);
    if (!(point.value >= 0)) {
      this.reportRepair(
        'PROMBRIDGE_INVALID_COUNTER',
        point,
        `is ${point.value}, so OpenMetrics gets the family as unknown`,
      );
    }
    return point.exemplar && !this.isValid(point.exemplar, point) ? { ...point, exemplar: undefined } : point;
  }

  private stateSet(point: StateSetPoint): StateSetPoint {
    const names = this.list(point.states, 'states', point).map((state) => state.name);
    if (names.some((name) => typeof name !== 'string') || new Set(names).size < names.length) {
      throw this.invalid('needs a different name for each state', point);
    }
    return point;
  }

  private summary(point: SummaryPoint): SummaryPoint {
    this.totals(point);
    const quantiles = this.list(point.quantiles, 'quantiles', point);
    for (const { value } of quantiles) this.number(value, 'the value of a quantile', point);
    const ordered = this.inOrder(quantiles, quantileOf, point);
    return ordered === quantiles ? point : { ...point, quantiles: ordered };
  }

  private histogram(point: HistogramPoint): HistogramPoint {
    this.totals(point);
    const given = this.list(point.buckets, 'buckets', point);
    let buckets = this.inOrder(given, upperBoundOf, point);
    if (buckets !== given) buckets = cumulative(buckets);
    let exemplars = false;
    for (const bucket of buckets) {
      this.number(bucket.count, 'the count of a bucket', point);
      exemplars ||= bucket.exemplar !== undefined;
    }
    if (exemplars) {
      const keeps = ({ exemplar }: Bucket): boolean => !exemplar || this.isValid(exemplar, point);
      buckets = buckets.map((bucket) => (keeps(bucket) ? bucket : { le: bucket.le, count: bucket.count }));
    }
    const { native } = point;
    if (!native?.exemplars) return buckets === given ? point : { ...point, buckets };
    const valid = native.exemplars.filter((exemplar) => this.isValid(exemplar, point));
    return { ...point, buckets, native: { ...native, exemplars: valid } };
  }

  private totals(point: HistogramPoint | SummaryPoint): void {
    if (point.count !== undefined) this.number(point.count, 'a count', point);
    if (point.sum !== undefined) this.number(point.sum, 'a sum', point);
    if (point.createdSeconds !== undefined) this.number(point.createdSeconds, 'a created time', point);
  }

  /** Gives `items` itself if their bounds ascend, and otherwise a sorted copy with the first of each bound. */
  private inOrder<Item>(items: readonly Item[], boundOf: (item: Item) => Bound, point: Point): readonly Item[] {
    const known = this.knownBounds;
    if (items.length === known.length && items.every((item, i) => boundOf(item) === known[i])) return items;
    const bounds = items.map((item) => this.bound(boundOf(item), point));
    if (bounds.every((bound, i) => i === 0 || bound.value > (bounds[i - 1]?.value ?? NaN))) {
      this.knownBounds = bounds;
      return items;
    }
    const byValue = new Map<number, Item>();
    for (const item of items) {
      const { value, text } = boundOf(item);
      // Of two infinite buckets, `+Inf` is the one that queries ask for.
      if (!byValue.has(value) || text === '+Inf') byValue.set(value, item);
    }
    const listed = bounds.map((bound) => bound.text).join(', ');
    this.reportRepair(
      'PROMBRIDGE_BOUNDS_MENDED',
      point,
      `has the bounds ${listed}. They are served in order, each once`,
    );
    return [...byValue].sort(([a], [b]) => a - b).map(([, item]) => item);
  }

  private bound(bound: Bound | undefined, point: Point): Bound {
    const { text, value }: Unchecked<Bound> = bound ?? {};
    if (bound && typeof text === 'string' && typeof value === 'number' && parseNumber(text) === value) return bound;
    throw this.invalid(`has a bound with the value ${showValue(value)} and the text ${showValue(text)}`, point);
  }

  private isValid(exemplar: Exemplar, point: Point): boolean {
    const fault = exemplarFault(exemplar);
    if (fault)
      this.reportRepair('PROMBRIDGE_EXEMPLAR_DROPPED', point, `is served without its exemplar, which ${fault}`);
    return !fault;
  }

  private list<Item>(given: readonly Item[], what: string, point: Point): readonly Item[] {
    if (!Array.isArray(given)) throw this.invalid(`has ${showValue(given)} for its ${what}`, point);
    return given as readonly Item[];
  }

  private number(given: unknown, what: string, point: Point): void {
    if (typeof given !== 'number') throw this.invalid(`has ${showValue(given)} for ${what}`, point);
  }

  private reportRepair(code: ErrorCode, point: Point, what: string): void {
    const { type, name } = this.family;
    this.report({ code, metric: name, message: `${type} ${seriesText(name, point.labels)} ${what}.` });
  }

  private invalid(what: string, point?: Point): PrombridgeError {
    const { name } = this.family;
    const subject = point ? `the series ${seriesText(name, point.labels)}` : `the family ${quote(name)}`;
    return new PrombridgeError('PROMBRIDGE_INVALID_FAMILY', `${subject} ${what}.`);
  }
}

function upperBoundOf(bucket: Bucket): Bound {
  return bucket.le;
}

function quantileOf(item: Quantile): Bound {
  return item.quantile;
}

/** When prom-client counts into unsorted buckets, a bucket can exceed the next higher one. This lowers such counts. */
function cumulative(buckets: readonly Bucket[]): Bucket[] {
  let most = Infinity;
  return buckets
    .toReversed()
    .map((bucket) => ({ ...bucket, count: (most = Math.min(most, bucket.count)) }))
    .reverse();
}

function exemplarFault({ labels, value, timestampMs = 0 }: Unchecked<Exemplar>): string | undefined {
  if (typeof labels !== 'object' || labels === null || typeof value !== 'number' || !Number.isFinite(timestampMs)) {
    return 'lacks labels, a value or a valid time';
  }
  let characters = 0;
  for (const [name, text] of Object.entries(labels)) {
    if (!isLegacyLabelName(name)) return `has the invalid label name ${quote(name)}`;
    if (typeof text !== 'string') return `has ${showValue(text)} for the label ${quote(name)}`;
    characters += name.length + Array.from(text).length;
  }
  return characters > MAX_EXEMPLAR_CHARACTERS ? `has over ${MAX_EXEMPLAR_CHARACTERS} characters` : undefined;
}
