import { labelKey } from '../../model/labels.js';
import { sameSeriesInOrder } from './label-sets.js';
import { knownBounds } from './profile.js';
import { amountOf, type StoredFamily, type StoredRow } from './stored-family.js';

/** The usual factors between two units. */
const STEPS = [1e3, 1e6, 1e9, 2 ** 10, 2 ** 20, 2 ** 30].flatMap((step) => [step, 1 / step]);

/** Two scrapes of one metric may differ this much. The smallest step between units, bits to bytes, is 8. */
const USUAL_DRIFT = 4;

export function nearlyEqual(a: number, b: number): boolean {
  return a === b || Math.abs(a - b) <= 1e-9 * Math.min(Math.abs(a), Math.abs(b));
}

/** The step between two units that turns most old bounds into new ones, and explains more of them than no step does. */
export function stepOfBuckets(before: StoredFamily, after: StoredFamily): number | undefined {
  const [old, next] = [finiteBounds(before), finiteBounds(after)];
  const fitting = (step: number): number =>
    old.filter((value) => next.some((other) => nearlyEqual(value * step, other))).length;
  const toBeat = Math.max(1, Math.min(old.length, next.length) / 2, fitting(1));
  return toBeat >= old.length ? undefined : STEPS.find((step) => fitting(step) > toBeat);
}

export function sameBuckets(before: StoredFamily, after: StoredFamily): boolean {
  const old = finiteBounds(before);
  return old.length > 0 && old.join() === finiteBounds(after).join();
}

function finiteBounds(family: StoredFamily): number[] {
  const bounds = family.layout === 'buckets' ? (knownBounds(family) ?? []) : [];
  return bounds.map(({ value }) => value).filter((value) => value !== 0 && Number.isFinite(value));
}

/** The step between two units that turns every old value into the new one. */
export function stepOfValues(before: StoredFamily, after: StoredFamily): number | undefined {
  const pairs = valuePairs(before, after);
  const step = STEPS.find((each) => pairs.length > 0 && pairs.every(([old, next]) => nearlyEqual(old * each, next)));
  // One counter that went from 1000 to 1 has simply been restarted.
  const restarted = before.type === 'counter' && pairs.length === 1 && pairs.flat().every(Number.isInteger);
  return restarted ? undefined : step;
}

/** The median of new value / old value, or `undefined` when no series has a value other than 0 on both sides. */
export function valueRatio(before: StoredFamily, after: StoredFamily): number | undefined {
  const ratios = valuePairs(before, after).map(([old, next]) => Math.abs(next / old));
  return ratios.sort((a, b) => a - b)[ratios.length >> 1];
}

/** Whether the buckets or the values are of the same size on both sides. `undefined` when the sources do not show it. */
export function sameMagnitude(before: StoredFamily, after: StoredFamily): boolean | undefined {
  if (sameBuckets(before, after)) return true;
  const ratio = valueRatio(before, after);
  return ratio === undefined ? undefined : isUsualDrift(ratio);
}

export function isUsualDrift(ratio: number): boolean {
  return ratio >= 1 / USUAL_DRIFT && ratio <= USUAL_DRIFT;
}

/** The sum of all values, to 12 digits. `undefined` for a source without values. */
export function totalOf({ exposition, rows }: StoredFamily): string | undefined {
  return exposition.valueless ? undefined : rows.reduce((sum, row) => sum + amountOf(row), 0).toPrecision(12);
}

/** The old and new value of each series that both sides have. If the labels changed, the largest value of each side. */
function valuePairs(before: StoredFamily, after: StoredFamily): [number, number][] {
  if (before.exposition.valueless || after.exposition.valueless) return [];
  const inOrder = sameSeriesInOrder(before.rows, after.rows);
  const successors = new Map(inOrder ? [] : after.rows.map((row) => [labelKey(row.labels), row]));
  const pairs = before.rows.flatMap((row, index): [number, number][] => {
    const successor = inOrder ? after.rows[index] : successors.get(labelKey(row.labels));
    return successor ? [[measureOf(row), measureOf(successor)]] : [];
  });
  const largest = ({ rows }: StoredFamily): number =>
    rows.reduce((most, row) => Math.max(most, measureOf(row) || 0), 0);
  if (pairs.length === 0) pairs.push([largest(before), largest(after)]);
  return pairs.filter((pair) => pair.every((value) => value !== 0 && Number.isFinite(value)));
}

/** The number of a row that is in the metric's unit: its value, or the mean of its observations. */
function measureOf({ value, sum = NaN, count = NaN }: StoredRow): number {
  return value ?? sum / count;
}
