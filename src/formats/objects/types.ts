import { METRIC_TYPES, type MetricType } from '../../model/family.js';
import type { Field } from './field.js';

/** The types that a protobuf MetricFamily can have, each at its number. */
export const MESSAGE_TYPES: readonly MetricType[] = [
  'counter',
  'gauge',
  'summary',
  'unknown',
  'histogram',
  'gaugehistogram',
];

/** Reads a type however a tool spells it: `4`, `'HISTOGRAM'` or `'histogram'`. */
export function readType(field: Field): MetricType {
  const { value } = field;
  const word = typeof value === 'string' ? value.toLowerCase().replace('_', '').replace('untyped', 'unknown') : '';
  const type = typeof value === 'number' ? MESSAGE_TYPES[value] : METRIC_TYPES.find((known) => known === word);
  return type ?? field.expected(`one of ${METRIC_TYPES.join(', ')}`);
}
