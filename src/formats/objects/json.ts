import type {
  AnyPoint,
  Bound,
  Declaration,
  Exemplar,
  MetricFamily,
  MetricType,
  NativeBuckets,
} from '../../model/family.js';
import { formatNumber } from '../../model/numbers.js';
import { ascending, readBound, sortQuantiles } from './bounds.js';
import { asFinite, asNumber, asString, type Field } from './field.js';
import { readSchema } from './message.js';

/** Families as the model has them, with `NaN`, `+Inf` and `-Inf` as strings, since JSON has no such numbers. */
export function writeJson(families: readonly MetricFamily[]): string {
  const spell = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? formatNumber(value) : value;
  return `${JSON.stringify(families, spell, 2)}\n`;
}

/** Reads a point of the model, as `gather` gives it or `writeJson` writes it. */
export function readModelPoint(type: MetricType, field: Field): AnyPoint {
  const point = { labels: field.get('labels').labels(), timestampMs: field.optional('timestampMs', asFinite) };
  const createdSeconds = field.optional('createdSeconds', asNumber);
  const totals = { count: field.optional('count', asNumber), sum: field.optional('sum', asNumber), createdSeconds };
  switch (type) {
    case 'info':
      return point;
    case 'gauge':
    case 'unknown':
      return { ...point, value: field.get('value').number() };
    case 'counter':
      return { ...point, value: field.get('value').number(), exemplar: exemplarIn(field), createdSeconds };
    case 'stateset':
      return { ...point, states: list(field.get('states'), readState) };
    case 'summary': {
      const quantiles = list(field.get('quantiles'), (item) => ({
        quantile: readSpelledBound(item.get('quantile')),
        value: item.get('value').number(),
      }));
      return { ...point, quantiles: sortQuantiles(quantiles, field), ...totals };
    }
    case 'histogram':
    case 'gaugehistogram': {
      const buckets = list(field.get('buckets'), (item) => ({
        le: readSpelledBound(item.get('le')),
        count: item.get('count').number(),
        exemplar: exemplarIn(item),
      }));
      const native = field.optional('native', readNative);
      return { ...point, buckets: ascending(buckets, ({ le }) => le, field), ...totals, native };
    }
  }
}

export function readDeclaration(field: Field): Declaration {
  const bounds = field.optional('bounds', (items) => list(items, readSpelledBound));
  return { labelNames: list(field.get('labelNames'), asString), bounds };
}

function list<Item>(field: Field, read: (item: Field) => Item): Item[] {
  return field.present ? field.items().map(read) : field.expected('an array');
}

/** The text is what gets written, so the number is taken from it. */
function readSpelledBound(field: Field): Bound {
  const text = field.get('text');
  return readBound(text, () => text.string());
}

function readState(field: Field): { name: string; enabled: boolean } {
  const enabled = field.get('enabled');
  return {
    name: field.get('name').string(),
    enabled: typeof enabled.value === 'boolean' ? enabled.value : enabled.expected('true or false'),
  };
}

function exemplarIn(field: Field): Exemplar | undefined {
  return field.optional('exemplar', readExemplar);
}

function readExemplar(field: Field): Exemplar {
  const timestampMs = field.optional('timestampMs', asFinite);
  return { labels: field.get('labels').labels(), value: field.get('value').number(), timestampMs };
}

function readNative(field: Field): NativeBuckets {
  const side = (name: string): NativeBuckets['positive'] =>
    list(field.get(name), (item) => ({ index: item.get('index').finite(), count: item.get('count').number() })).sort(
      (a, b) => a.index - b.index,
    );
  return {
    schema: readSchema(field.get('schema')),
    zeroThreshold: field.get('zeroThreshold').number(),
    zeroCount: field.get('zeroCount').number(),
    positive: side('positive'),
    negative: side('negative'),
    exemplars: field.optional('exemplars', (items) => list(items, readExemplar)),
  };
}
