import type { Bound, Bucket, Quantile } from '../../model/family.js';
import { INFINITE_BOUND } from '../../model/numbers.js';
import type { Field } from './field.js';

export type Spell = (value: number) => string;

/** A bound that came as a number, and so has no spelling of its own, unless `text` gives one. */
export function readBound(field: Field, spell: Spell): Bound {
  const value = field.number();
  return Number.isNaN(value) ? field.fail('cannot be NaN') : { value, text: spell(value) };
}

/** Buckets in ascending order, with the `+Inf` one that Prometheus supplies from the count where it is left out. */
export function completeBuckets(buckets: Bucket[], count: number | undefined, field: Field): Bucket[] {
  ascending(buckets, ({ le }) => le, field);
  if (count !== undefined && buckets.at(-1)?.le.value !== Infinity) buckets.push({ le: INFINITE_BOUND, count });
  return buckets;
}

export function sortQuantiles(quantiles: Quantile[], field: Field): Quantile[] {
  return ascending(quantiles, ({ quantile }) => quantile, field);
}

export function ascending<Item>(items: Item[], boundOf: (item: Item) => Bound, field: Field): Item[] {
  const seen = new Set<string>();
  for (const { text } of items.map(boundOf)) {
    if (seen.size === seen.add(text).size) field.fail(`has the bound ${text} twice`);
  }
  return items.sort((a, b) => boundOf(a).value - boundOf(b).value);
}
