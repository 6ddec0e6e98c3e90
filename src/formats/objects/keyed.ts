import type { AnyPoint, Bound, MetricType } from '../../model/family.js';
import { boundOf, parseBound } from '../../model/numbers.js';
import { completeBuckets, sortQuantiles } from './bounds.js';
import { asFinite, asNumber, type Field } from './field.js';

/** Reads an entry as prom2json, parse-prometheus-text-format and prom2javascript give it: buckets keyed by bound. */
export function readKeyedEntry(type: MetricType, entry: Field): AnyPoint {
  const timestampMs = entry.optional('timestampMs', asFinite) ?? entry.optional('timestamp', asFinite);
  const point = { labels: entry.get('labels').labels(), timestampMs: timestampMs || undefined };
  if (type === 'counter' || type === 'gauge' || type === 'unknown') {
    return { ...point, value: entry.get('value').number() };
  }
  if (type === 'info' || type === 'stateset') entry.fail(`belongs to a family of type ${type}. Use fromExposition`);

  const totals = { count: entry.optional('count', asNumber), sum: entry.optional('sum', asNumber) };
  if (totals.count === undefined && totals.sum === undefined && !entry.get('labels').present) {
    entry.fail(
      `has no labels, sum or count: parse-prometheus-text-format collapses a labelled ${type} into such an entry, ` +
        'and its series are lost. Give the text itself to fromExposition',
    );
  }
  const field = entry.get(type === 'summary' ? 'quantiles' : 'buckets');
  if (Array.isArray(field.value)) field.fail('lists native buckets without their schema. Use fromExposition');
  const members = field.entries().map(([key, member]) => [keyBound(key, member), member.number()] as const);
  if (type === 'summary') {
    const quantiles = members.map(([quantile, value]) => ({ quantile, value }));
    return { ...point, ...totals, quantiles: sortQuantiles(quantiles, field) };
  }
  const buckets = members.map(([le, count]) => ({ le, count }));
  return { ...point, ...totals, buckets: completeBuckets(buckets, totals.count, field) };
}

function keyBound(key: string, member: Field): Bound {
  const bound = parseBound(key) ?? member.fail('is not keyed by a number');
  return Number.isFinite(bound.value) ? bound : boundOf(bound.value);
}
