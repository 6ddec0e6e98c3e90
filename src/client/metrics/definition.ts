import { type ErrorCode, PrombridgeError, quote, showValue } from '../../model/errors.js';
import { type Aggregator, AGGREGATORS, type MetricType } from '../../model/family.js';
import { type Labels, NO_LABELS } from '../../model/labels.js';
import { isLegacyLabelName, isLegacyMetricName, withoutSuffix, withSuffix } from '../../model/names.js';
import { invalidOption } from '../../model/options.js';
import { reservedLabel } from '../../model/samples.js';

/** The options that every metric type takes. */
export interface MetricOptions<Label extends string = never> {
  readonly name: string;
  readonly help: string;
  readonly labelNames?: readonly Label[];
  /** The name must end in the unit, before any `_total`. */
  readonly unit?: string;
  /** How this metric is combined across cluster workers. Default: `sum`. */
  readonly aggregator?: Aggregator;
  /** Once the metric has this many series, new label sets share one overflow series. */
  readonly maxSeries?: number;
  /** Also accept prom-client's `{ labels, value, exemplarLabels }` on a counter or a histogram. */
  readonly enableExemplars?: boolean;
  /** @deprecated It has no effect: a metric belongs to the registry that made it. */
  readonly registers?: readonly unknown[];
}

export interface CreatedOption {
  /** Also serve when each series was made, as `_created`. Default: false. */
  readonly created?: boolean;
}

/** Where a metric is made: the prefix and the labels of a view. */
export interface Placement {
  readonly prefix: string;
  readonly labels: Labels;
  /** Set by `prombridge/prom-client`, to accept the names and percentiles that prom-client served. */
  readonly lenient?: boolean;
}

export const TOP_LEVEL: Placement = { prefix: '', labels: NO_LABELS };

/** A metric's options, checked and joined with its placement. */
export interface Definition {
  readonly type: MetricType;
  readonly name: string;
  readonly help: string;
  readonly labelNames: readonly string[];
  readonly fixedLabels: Labels;
  readonly unit: string | undefined;
  readonly aggregator: Aggregator | undefined;
  readonly maxSeries: number;
  /** Whether it serves `_created` series. */
  readonly created: boolean;
  readonly lenient: boolean;
}

type Named = Pick<Definition, 'type' | 'name'>;

export function define(
  type: MetricType,
  options: MetricOptions<string> & CreatedOption,
  placement: Placement,
): Definition {
  const given: unknown = (options as Partial<MetricOptions> | undefined)?.name;
  const { lenient = false } = placement;
  checkName(`the name of a ${type}`, given, lenient);
  const name = prefixed(placement.prefix, type === 'info' ? withSuffix(given, '_info') : given);
  checkName(`the name of a ${type}`, name, lenient);
  const { help, labelNames = [], unit, aggregator, maxSeries = Infinity } = options;
  const fixedLabels = placement.labels;
  const created = Boolean(options.created) && ['counter', 'histogram', 'summary'].includes(type);
  const definition = { type, name, help, labelNames, fixedLabels, unit, aggregator, maxSeries, created, lenient };

  if (typeof help !== 'string') throw optionError(definition, 'help', 'a string', help);
  if (!Array.isArray(labelNames)) throw optionError(definition, 'labelNames', 'an array', labelNames);
  if (aggregator !== undefined && !AGGREGATORS.includes(aggregator)) {
    throw optionError(definition, 'aggregator', `one of ${AGGREGATORS.join(', ')}`, aggregator);
  }
  if (!(maxSeries >= 1)) throw optionError(definition, 'maxSeries', 'at least 1', maxSeries);
  if (unit && !(type === 'counter' ? withoutSuffix(name, '_total') : name).endsWith(`_${unit}`)) {
    const reason = `has the unit ${quote(unit)}, so its name must end in "_${unit}". Rename it or leave the unit out.`;
    throw metricError(definition, 'PROMBRIDGE_INVALID_NAME', reason);
  }
  checkLabels(definition);
  return { ...definition, labelNames: Object.freeze([...definition.labelNames]) };
}

export function prefixed(prefix: string, name: string): string {
  return prefix === '' ? name : `${withoutSuffix(prefix, '_')}_${name}`;
}

/** Checks a metric name or a prefix. `subject` says which, for the message. */
export function checkName(subject: string, name: unknown, lenient = false): asserts name is string {
  checkSpelling(subject, name, isLegacyMetricName, 'letters, digits, "_" and ":"', lenient);
}

export function checkLabelName(subject: string, name: unknown, lenient = false): void {
  checkSpelling(subject, name, isLegacyLabelName, 'letters, digits and "_"', lenient);
}

export function metricError({ type, name }: Named, code: ErrorCode, reason: string): PrombridgeError {
  return new PrombridgeError(code, `${type} ${quote(name)} ${reason}`);
}

export function optionError(metric: Named, option: string, wanted: string, given: unknown): PrombridgeError {
  return invalidOption(`${metric.type} ${quote(metric.name)}`, option, wanted, given);
}

export function valueError(metric: Named, wanted: string, given: unknown): PrombridgeError {
  return metricError(metric, 'PROMBRIDGE_INVALID_VALUE', `takes ${wanted}, not ${showValue(given)}.`);
}

export function unknownLabelError(definition: Definition, name: string): PrombridgeError {
  const known = definition.labelNames.map(quote).join(', ') || 'none';
  return metricError(definition, 'PROMBRIDGE_UNKNOWN_LABEL', `has no label ${quote(name)}. Its labelNames: ${known}.`);
}

function checkSpelling(
  subject: string,
  name: unknown,
  isValid: (name: string) => boolean,
  alphabet: string,
  lenient: boolean,
): void {
  const refuse = (why: string): PrombridgeError =>
    new PrombridgeError('PROMBRIDGE_INVALID_NAME', `${showValue(name)} cannot be ${subject}: ${why}.`);
  if (typeof name !== 'string' || !isValid(name)) throw refuse(`use ${alphabet}, and do not start with a digit`);
  if (name.startsWith('__') && !lenient) throw refuse('Prometheus reserves names that start with "__"');
}

function checkLabels(definition: Definition): void {
  const { type, name, labelNames, fixedLabels } = definition;
  const conflict = (reason: string): PrombridgeError => metricError(definition, 'PROMBRIDGE_LABEL_CONFLICT', reason);
  for (const label of labelNames) {
    checkLabelName(`a label of ${type} ${quote(name)}`, label, definition.lenient);
    if (Object.hasOwn(fixedLabels, label)) {
      throw conflict(`declares the label ${quote(label)}, which withLabels() already sets. Rename one of them.`);
    }
  }
  const reserved = reservedLabel(definition);
  if (reserved === undefined) return;
  checkLabelName(`the label of ${type} ${quote(name)}`, reserved);
  if (labelNames.includes(reserved) || Object.hasOwn(fixedLabels, reserved)) {
    throw conflict(`sets the label ${quote(reserved)} itself. Give the other label another name.`);
  }
}
