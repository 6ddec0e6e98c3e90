import { PrombridgeError } from '../../model/errors.js';
import type { Bound } from '../../model/family.js';
import { INFINITE_BOUND, parseBound } from '../../model/numbers.js';
import { type Definition, metricError, optionError } from './definition.js';

export const DEFAULT_BUCKETS: readonly number[] = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

// Both generators round as prom-client 15.1.3 does. Another order of operations would change some bounds in their
// last digit, and with it the `le` of stored series.

/**
 * Returns `count` bucket bounds, `width` apart.
 *
 * @example
 * linearBuckets(10, 5, 3); // [10, 15, 20]
 */
export function linearBuckets(start: number, width: number, count: number): number[] {
  return Array.from({ length: lengthOf('linearBuckets', count) }, (_, i) => start + i * width);
}

/**
 * Returns `count` bucket bounds, each `factor` times the one before.
 *
 * @example
 * exponentialBuckets(1, 2, 4); // [1, 2, 4, 8]
 */
export function exponentialBuckets(start: number, factor: number, count: number): number[] {
  need('exponentialBuckets', start > 0, 'a start above 0', start);
  need('exponentialBuckets', factor > 1, 'a factor above 1', factor);
  let bound = start;
  return Array.from({ length: lengthOf('exponentialBuckets', count) }, (_, i) => (i === 0 ? bound : (bound *= factor)));
}

/** Checks a histogram's `buckets` option, and adds `+Inf`. */
export function upperBounds(definition: Definition, buckets: readonly (number | string)[]): Bound[] {
  const bounds = spelledBounds(definition, 'buckets', buckets);
  if (bounds.at(-1)?.value === Infinity) bounds.pop();
  bounds.push(INFINITE_BOUND);
  bounds.reduce((lower, bound) => {
    if (lower.value < bound.value) return bound;
    const reason = `needs buckets in ascending order, each once, but ${bound.text} follows ${lower.text}.`;
    throw metricError(definition, 'PROMBRIDGE_INVALID_OPTION', reason);
  });
  return bounds;
}

/** Writes each number as prom-client does. A bound that is given as a string keeps its spelling. */
export function spelledBounds(definition: Definition, option: string, given: readonly (number | string)[]): Bound[] {
  if (!Array.isArray(given)) throw optionError(definition, option, 'an array', given);
  return given.map((bound: unknown) => {
    const spelled = parseBound(String(bound));
    if (!spelled) throw optionError(definition, option, 'numbers', bound);
    return Object.freeze(spelled);
  });
}

/** prom-client also takes the count as text, as it comes from an environment variable. */
function lengthOf(generator: string, count: number | string): number {
  const length = Number(count);
  need(generator, Number.isInteger(length) && length >= 1, 'a whole count of 1 or more', count);
  return length;
}

function need(generator: string, holds: boolean, wanted: string, given: number | string): void {
  if (!holds) throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', `${generator} needs ${wanted}, not ${given}.`);
}
