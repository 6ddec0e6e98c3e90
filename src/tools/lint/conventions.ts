import type { FaultId } from '../../formats/read/index.js';
import { quote } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';

/** A unit suffix, with the base unit that Prometheus recommends in its place. */
const OTHER_UNITS: readonly (readonly [RegExp, string])[] = [
  [/_(ns|us|ms|millis|micros|nanos|(?:nano|micro|milli)seconds|minutes|hours|days)(?:_total)?$/, 'seconds'],
  [/_([kmg]i?b|(?:kilo|mega|giga|kibi|mebi|gibi)bytes|bits)(?:_total)?$/, 'bytes'],
  [/_(percent|percentage)$/, 'a ratio from 0 to 1'],
];
const CAMEL_CASE = /[a-z][A-Z]/;

/** Where a family does not follow Prometheus's naming conventions, as pairs of an id and a message. */
export function* conventionFaults(family: MetricFamily): Generator<[id: FaultId, message: string]> {
  const { type, name, help } = family;
  const subject = `the ${type === 'unknown' ? 'metric' : type} ${quote(name)}`;
  if (type === 'unknown') yield ['no-type', `${subject} has no type`];
  if (help === '') yield ['no-help', `${subject} has no help text`];
  if (type === 'counter' && !name.endsWith('_total')) yield ['suffix', `${subject} should end in _total`];
  if (type !== 'counter' && type !== 'unknown') {
    const [suffix] = /_(?:total|bucket|sum|count)$/.exec(name) ?? [];
    if (suffix) yield ['suffix', `${subject} ends in ${suffix}, which is the suffix of another type`];
  }
  if (name.includes(':')) yield ['name-style', `${subject} has a colon, which is reserved for recording rules`];
  if (CAMEL_CASE.test(name)) yield ['name-style', `${subject} should be in snake_case`];
  for (const [pattern, base] of OTHER_UNITS) {
    const [, unit] = pattern.exec(name) ?? [];
    if (unit) yield ['base-unit', `${subject} is in ${unit}; the base unit is ${base}`];
  }
  for (const label of labelNamesOf(family)) {
    const fault = labelFault(label, family);
    if (fault) yield ['label-name', `the label ${quote(label)} of ${quote(name)} ${fault}`];
  }
}

function labelFault(label: string, { type }: MetricFamily): string | undefined {
  if (label === 'job' || label === 'instance') return `is stored as exported_${label}, unless honor_labels is on`;
  if (label.startsWith('__')) return 'starts with __, which is reserved';
  if ((label === 'le' || label === 'quantile') && type !== 'unknown') return 'belongs to another type';
  return CAMEL_CASE.test(label) ? 'should be in snake_case' : undefined;
}

function labelNamesOf({ points, declared }: MetricFamily): Set<string> {
  const names = new Set(declared?.labelNames);
  for (const { labels } of points) for (const name of Object.keys(labels)) names.add(name);
  return names;
}
