import { quote } from '../../model/errors.js';
import { type AnyPoint, AGGREGATORS, type MetricFamily, type MetricType } from '../../model/family.js';
import { labelKey, labelValue, seriesText, type Labels } from '../../model/labels.js';
import { DEFAULT_LIMITS, limitReason, type Limits } from '../../model/limits.js';
import { formatNumber } from '../../model/numbers.js';
import { reservedLabel } from '../../model/samples.js';
import type { Spell } from './bounds.js';
import { asString, Field } from './field.js';
import { readDeclaration, readModelPoint } from './json.js';
import { readKeyedEntry } from './keyed.js';
import { readMetricMessage } from './message.js';
import { readRows } from './rows.js';
import { readType } from './types.js';

export interface ObjectOptions {
  readonly limits?: Limits;
  /** Called for each series that is given twice. The first value is kept, as in Prometheus. */
  readonly onDuplicate?: (message: string, metric: string) => void;
  /** How to spell a bound that comes as a number. Default: as prom-client does. */
  readonly spell?: Spell;
}

/** Each tool's shape is detected from the property that holds a family's series. */
const POINT_READERS = {
  metric: readMetricMessage,
  metrics: readKeyedEntry,
  data: readKeyedEntry,
  points: readModelPoint,
} satisfies Record<string, (type: MetricType, item: Field, spell: Spell) => AnyPoint>;

const SERIES_KEYS = ['values', ...Object.keys(POINT_READERS)] as ('values' | keyof typeof POINT_READERS)[];

/**
 * Reads other tools' MetricFamily objects, and our own: a list of families, one family, or an object of families keyed
 * by name. Whatever is missing is an error that gives its path, never a default.
 */
export function readFamilies(input: unknown, options: ObjectOptions = {}): MetricFamily[] {
  const read = familyReader(options);
  const root = new Field(input, 'the families');
  if (typeof input !== 'object' || input === null || isOpaque(input)) {
    return root.fail(
      'must be an array of families, one family, or an object of families. For an exposition, use fromExposition',
    );
  }
  if (Symbol.iterator in input)
    return Array.from(input as Iterable<unknown>).flatMap((item, index) => read(item, index));
  const entries = root.entries();
  const keyedByName = entries.every(([, { value }]) => typeof value === 'object' && !Array.isArray(value));
  return keyedByName ? entries.flatMap(([name, { value }], index) => read(value, index, name)) : read(input, 0);
}

/** Returns a function that reads the families of one exposition in turn. */
export function familyReader(options: ObjectOptions): (input: unknown, index: number, key?: string) => MetricFamily[] {
  const { limits = DEFAULT_LIMITS, spell = formatNumber } = options;
  const seenByFamily = new Map<string, Set<string>>();
  const onDuplicate = (name: string, labels: Labels): void =>
    options.onDuplicate?.(`${seriesText(name, labels)} is given again; Prometheus keeps the first value`, name);

  return (input, index, key) => {
    const nameField = new Field(input, `family[${index}]`).get('name');
    const name = !nameField.present && key ? key : nameField.name();
    const field = new Field(input, `family ${quote(name)}`);
    const head = readHead(field, name);
    const seen = seenByFamily.get(name) ?? new Set();
    seenByFamily.set(name, seen);

    const seriesKey = seriesKeyOf(field);
    if (seriesKey === 'values') {
      for (const row of field.get('values').items()) checkLabels(row.get('labels').labels(), row, undefined, limits);
      const families = readRows(head, field.get('values'), onDuplicate);
      return families.map((family) => (family.type === head.type ? ({ ...family, ...head } as MetricFamily) : family));
    }
    const points: AnyPoint[] = [];
    for (const item of field.get(seriesKey).items()) {
      const point = POINT_READERS[seriesKey](head.type, item, spell);
      checkLabels(point.labels, item, reservedLabel(head), limits);
      if (seen.size < seen.add(`${head.type} ${labelKey(point.labels)}`).size) points.push(point);
      else onDuplicate(name, point.labels);
    }
    // Each reader gives the points of the type that it is told.
    return [{ ...head, points } as MetricFamily];
  };
}

/** Bytes, a `Response` and the like. They have no own properties, and must not be read as an empty set of families. */
function isOpaque(input: object): boolean {
  if (Symbol.iterator in input) return ArrayBuffer.isView(input);
  return Symbol.toStringTag in input && Object.keys(input).length === 0;
}

function readHead(field: Field, name: string): Omit<MetricFamily, 'points'> {
  const unit = field.optional('unit', asString);
  const aggregator = AGGREGATORS.find((known) => known === field.get('aggregator').value);
  const declared = field.optional('declared', readDeclaration);
  return {
    type: readType(field.get('type')),
    name,
    help: field.optional('help', asString) ?? '',
    ...(unit && { unit }),
    ...(aggregator && { aggregator }),
    ...(declared && { declared }),
  };
}

function seriesKeyOf(field: Field): (typeof SERIES_KEYS)[number] {
  const key = SERIES_KEYS.find((candidate) => field.get(candidate).present);
  if (key) return key;
  // Protobuf tools leave out an empty list of series. But data under an unknown name would be lost, so it is an error.
  const [stray] = field.entries().find(([name, { value }]) => holdsData(name, value)) ?? [];
  if (stray !== undefined) field.fail(`has its series in ${quote(stray)}, not in one of ${SERIES_KEYS.join(', ')}`);
  return 'metric';
}

function holdsData(name: string, value: unknown): boolean {
  if (value === undefined || value === null || name === 'declared') return false;
  return name === 'value' || (typeof value === 'object' && Object.keys(value).length > 0);
}

function checkLabels(labels: Labels, item: Field, reserved: string | undefined, limits: Limits): void {
  if (Object.keys(labels).length > limits.maxLabels) {
    item.fail(limitReason('has a number of labels that', 'maxLabels', limits).slice(0, -1), 'PROMBRIDGE_LIMIT');
  }
  for (const name of ['__name__', reserved]) {
    if (name !== undefined && labelValue(labels, name) !== '') item.fail(`has the reserved label ${quote(name)}`);
  }
}
