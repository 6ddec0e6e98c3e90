// Turns prom-client's options into ours. What prom-client accepted must not fail at start-up, so it is repaired.
import { PrombridgeError, quote, showValue } from '../../model/errors.js';
import { AGGREGATORS } from '../../model/family.js';
import { NO_LABELS } from '../../model/labels.js';
import { parseBound } from '../../model/numbers.js';
import type { MetricOptions, Placement } from '../metrics/definition.js';
import { warnAboutMetric } from './report.js';

export const DROP_IN_PLACEMENT: Placement = { prefix: '', labels: NO_LABELS, lenient: true };

/** A configuration as JavaScript may really give it. */
export type GivenOptions = Readonly<Record<string, unknown>>;

/** Only the options that prom-client knows are passed on: middleware adds keys of its own, such as `unit`. */
export function commonOptions(type: string, given: GivenOptions): MetricOptions<string> {
  const { name, labelNames, aggregator = 'sum' } = given as Partial<MetricOptions<string>>;
  const { help, collect } = given;
  const refuse = (reason: string): PrombridgeError => new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
  if (!name) throw refuse(`Missing mandatory name parameter for a ${type}.`);
  if (!help) throw refuse(`Missing mandatory help parameter for ${type} ${quote(name)}.`);
  if (collect && typeof collect !== 'function') {
    throw refuse(`${type} ${quote(name)} needs collect to be a function, not ${showValue(collect)}.`);
  }
  const known = AGGREGATORS.includes(aggregator);
  if (!known) {
    const what = `has the unknown aggregator ${showValue(aggregator)}. Its values are summed across workers`;
    warnAboutMetric('PROMBRIDGE_OPTION_MENDED', type, name, what);
  }
  return {
    name,
    help: String(given.help),
    labelNames: Array.isArray(labelNames) ? labelNames.map(String) : (labelNames ?? []),
    aggregator: known ? aggregator : 'sum',
  };
}

/** Buckets or percentiles in ascending order, each once, and without anything that is not a number. */
export function orderedBounds(type: string, name: string, option: string, given: readonly unknown[]): string[] {
  const texts = Array.from(given, String);
  const byValue = new Map<number, string>();
  // Splitting a setting such as '0.1, 0.5' leaves spaces.
  for (const bound of texts.map((text) => parseBound(text.trim()))) {
    // A histogram adds the infinite bucket itself.
    if (bound && bound.value < Infinity && !byValue.has(bound.value)) byValue.set(bound.value, bound.text);
  }
  const ordered = [...byValue].sort(([a], [b]) => a - b).map(([, text]) => text);
  // The order of percentiles makes no difference.
  if (ordered.length < texts.length || (option === 'buckets' && ordered.some((text, at) => text !== texts[at]))) {
    const what = `has the ${option} ${texts.join(', ')}. They are served as ${ordered.join(', ')}`;
    warnAboutMetric('PROMBRIDGE_BOUNDS_MENDED', type, name, what);
  }
  return ordered;
}
