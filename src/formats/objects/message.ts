import type { AnyPoint, Exemplar, MetricType, NativeBucket, NativeBuckets } from '../../model/family.js';
import { setLabel, type Labels } from '../../model/labels.js';
import { completeBuckets, readBound, sortQuantiles, type Spell } from './bounds.js';
import { asFinite, asNumber, asString, type Field } from './field.js';

/** Reads an `io.prometheus.client.Metric`: decoded by protobufjs, as a plain object, or as canonical JSON. */
export function readMetricMessage(type: MetricType, metric: Field, spell: Spell): AnyPoint {
  const labels = readLabelPairs(metric.get('label'));
  // As in Prometheus, 0 is no timestamp: it is what tools fill in for an absent one.
  const point = { labels, timestampMs: metric.optional('timestampMs', asFinite) || undefined };
  switch (type) {
    case 'gauge':
    case 'unknown':
      return {
        ...point,
        value: metric
          .get(type === 'gauge' ? type : 'untyped')
          .get('value')
          .number(),
      };
    case 'counter': {
      const counter = metric.get('counter');
      const exemplar = counter.optional('exemplar', readExemplar);
      return { ...point, value: counter.get('value').number(), exemplar, createdSeconds: readCreated(counter) };
    }
    case 'summary': {
      const summary = metric.get('summary');
      const field = summary.get('quantile');
      const quantiles = field.items().map((item) => ({
        quantile: readBound(item.get('quantile'), spell),
        value: item.get('value').number(),
      }));
      return { ...point, quantiles: sortQuantiles(quantiles, field), ...readTotals(summary) };
    }
    case 'histogram':
    case 'gaugehistogram': {
      const histogram = metric.get('histogram');
      const totals = readTotals(histogram);
      const field = histogram.get('bucket');
      const buckets = field.items().map((item) => ({
        le: readBound(item.get('upperBound'), spell),
        count: readCount(item, 'cumulativeCount') ?? item.get('cumulativeCount').number(),
        exemplar: item.optional('exemplar', readExemplar),
      }));
      return {
        ...point,
        buckets: completeBuckets(buckets, totals.count, field),
        ...totals,
        native: readNative(histogram),
      };
    }
    default:
      return metric.fail(`belongs to a family of type ${type}, which protobuf does not have`);
  }
}

function readLabelPairs(field: Field): Labels {
  const labels: Record<string, string> = {};
  for (const pair of field.items()) {
    const name = pair.get('name').name();
    if (Object.hasOwn(labels, name)) pair.fail(`repeats the label ${JSON.stringify(name)}`);
    // Writers leave out an empty string, and an empty value is the same as no label.
    setLabel(labels, name, pair.optional('value', asString) ?? '');
  }
  return labels;
}

function readTotals(field: Field): { count?: number; sum?: number; createdSeconds?: number } {
  const [count, sum] = [readCount(field, 'sampleCount'), field.optional('sampleSum', asNumber)];
  return { count, sum, createdSeconds: readCreated(field) };
}

function readCount(field: Field, name: string): number | undefined {
  const float = field.optional(`${name}Float`, asNumber);
  return float !== undefined && float > 0 ? float : (field.optional(name, asNumber) ?? float);
}

function readCreated(field: Field): number | undefined {
  return field.optional('createdTimestamp', (time) => readTime(time, 1));
}

function readExemplar(field: Field): Exemplar {
  const timestampMs = field.optional('timestamp', (time) => readTime(time, 1000));
  return { labels: readLabelPairs(field.get('label')), value: field.get('value').number(), timestampMs };
}

/** Reads `{seconds, nanos}`, RFC 3339 text or a Date, in units of which a second has `perSecond`. */
function readTime(field: Field, perSecond: number): number {
  const value =
    Object.prototype.toString.call(field.value) === '[object Date]' ? (field.value as Date).toJSON() : field.value;
  if (typeof value !== 'string') {
    const nanos = field.optional('nanos', asFinite) ?? 0;
    return (field.optional('seconds', asFinite) ?? 0) * perSecond + nanos / (1e9 / perSecond);
  }
  const [, start = '', fraction = '0', zone = ''] =
    /^(\d{4}-\d\d-\d\dT[\d:]{8})(\.\d+)?(Z|[+-]\d\d:\d\d)$/i.exec(value) ?? [];
  const seconds = Date.parse(start + zone) / 1000;
  return Number.isNaN(seconds)
    ? field.expected('an RFC 3339 time')
    : seconds * perSecond + Number(fraction) * perSecond;
}

function readNative(field: Field): NativeBuckets | undefined {
  const zeroThreshold = field.optional('zeroThreshold', asNumber) ?? 0;
  const zeroCount = readCount(field, 'zeroCount') ?? 0;
  const spans = field.get('positiveSpan').items().length + field.get('negativeSpan').items().length;
  const [positive, negative] = [readSide(field, 'positive'), readSide(field, 'negative')];
  if (spans === 0 && zeroThreshold === 0 && zeroCount === 0) return undefined;
  const exemplars = field.get('exemplars').items().map(readExemplar);
  const schema = readSchema(field.get('schema'));
  return { schema, zeroThreshold, zeroCount, positive, negative, ...(exemplars.length > 0 && { exemplars }) };
}

export function readSchema(field: Field): number {
  const schema = field.number();
  return Number.isInteger(schema) && schema >= -4 && schema <= 8
    ? schema
    : field.expected('a whole number from -4 to 8');
}

function readSide(histogram: Field, side: 'positive' | 'negative'): NativeBucket[] {
  let total = 0;
  const floats = histogram.get(`${side}Count`).items().map(asNumber);
  const counts =
    floats.length > 0
      ? floats
      : histogram
          .get(`${side}Delta`)
          .items()
          .map((delta) => (total += delta.finite()));
  const spans = histogram.get(`${side}Span`);
  const buckets: NativeBucket[] = [];
  let index = 0;
  for (const span of spans.items()) {
    const offset = span.optional('offset', asFinite) ?? 0;
    if (offset < 0 && buckets.length > 0) span.fail('has a negative offset, which only the first span may have');
    index += offset;
    for (let left = span.optional('length', asFinite) ?? 0; left > 0; left--) {
      const count =
        counts[buckets.length] ?? spans.fail(`covers more buckets than the ${counts.length} that have counts`);
      if (count < 0) spans.fail('has a bucket with a negative count');
      buckets.push({ index: index++, count });
    }
  }
  if (buckets.length < counts.length) spans.fail(`covers ${buckets.length} buckets, but ${counts.length} have counts`);
  return buckets;
}
