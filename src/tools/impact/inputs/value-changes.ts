import type { Change } from '../../diff/change.js';
import type { Lineage } from '../../diff/version-diff.js';
import { constant, fingerprintOf } from '../algebra/fingerprint.js';
import { type Reading, type Scale, UNSCALED } from './input.js';
import type { MetricPair } from './synthetic-series.js';

/** Metrics that changed between the same two units get the same factor, so that their ratio is unchanged. */
export function scaleOf({ lineage, after }: MetricPair): Scale {
  if (!lineage.rescaled || !after) return UNSCALED;
  const { from = after.family, to = '', factor: declared } = unitChangeOf(lineage) ?? {};
  const factor = declared === undefined ? fingerprintOf(`${from} ${to}`) : constant(declared);
  const hasBounds = after.role === 'bucket' || after.role === 'native';
  return { values: after.role === 'bucket' ? 1 : factor, bounds: hasBounds ? factor : 1 };
}

/** Returns the factors for the series themselves. A declared factor maps each old bucket to a new one with its count. */
export function seriesScaleOf(pair: MetricPair): Scale {
  return unitChangeOf(pair.lineage)?.factor === undefined ? scaleOf(pair) : { ...scaleOf(pair), bounds: 1 };
}

function unitChangeOf({ changes }: Lineage): Change | undefined {
  return changes.find(({ id }) => id === 'unit-changed');
}

export function changedReadingsOf({ lineage, before, after }: MetricPair): Reading[] {
  if (before?.type === 'counter' && after?.type === 'gauge') return ['counter'];
  if (after?.role !== 'native') return [];
  if (lineage.rescaled) return ['value', 'counter', 'sum'];
  // A native histogram that the server made from a classic one has the classic buckets.
  return lineage.changes.some(({ id }) => id === 'bucket-removed' || id === 'bucket-added') ? ['value', 'counter'] : [];
}

const READINGS: ReadonlyMap<string, Reading> = new Map([
  ...['rate', 'irate', 'increase', 'resets'].map((name) => [name, 'counter'] as const),
  ['histogram_count', 'count'],
  ['histogram_sum', 'sum'],
]);

/** Returns how the arguments of a function are read, given how its result is read. */
export function readingWithin(functionName: string, outer: Reading): Reading {
  return outer === 'count' || outer === 'sum' ? outer : (READINGS.get(functionName) ?? outer);
}
