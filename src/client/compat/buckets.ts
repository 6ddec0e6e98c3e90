// An unset environment variable gives an argument that is `undefined` or NaN. prom-client then returns bounds that are
// not numbers, where the native functions throw. The drop-in's histogram leaves those bounds out, with a warning.
import * as native from '../metrics/buckets.js';

/**
 * `count` bucket bounds, `width` apart.
 *
 * @example
 * linearBuckets(0, 10, 3); // [0, 10, 20]
 */
export function linearBuckets(start: number, width: number, count: number): number[] {
  return isMissing(count) ? [NaN] : native.linearBuckets(start, width, count);
}

/**
 * `count` bucket bounds, each `factor` times the one before.
 *
 * @example
 * exponentialBuckets(1, 2, 3); // [1, 2, 4]
 */
export function exponentialBuckets(start: number, factor: number, count: number): number[] {
  if (isMissing(start) || isMissing(count)) return [NaN];
  return isMissing(factor) ? [start, NaN] : native.exponentialBuckets(start, factor, count);
}

function isMissing(argument: unknown): boolean {
  return Number.isNaN(Number(argument));
}
