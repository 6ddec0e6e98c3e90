import { labelValue } from '../../../model/labels.js';
import type { Side, StoredMetric } from '../../diff/version-diff.js';
import { wordsOf } from '../../diff/words.js';
import type { MetricPair } from './synthetic-series.js';

/** One value on the side that lacks a label, and the values of its parts on the side that has it. */
export interface Split {
  readonly whole: number;
  readonly parts: readonly number[];
}

const STATE_LABEL = /(?:^|_)(?:state|status|phase|condition)$/;
const TOTAL_VALUE = /^_*(?:all|total|sum|overall)_*$/i;

/**
 * Whether summing over the labels that only `side` has gives the other side's value. That is the usual purpose of a new
 * label. But it may also turn an enum into one series for each state, repeat an info metric, or bring in other data.
 */
export function partsAddUp(pair: MetricPair, side: Side, splits: () => readonly Split[]): boolean {
  const metric = pair[side];
  if (!metric || metric.role === 'quantile' || isInfoMetric(pair)) return false;
  const labels = side === 'after' ? pair.lineage.addedLabels : pair.lineage.droppedLabels;
  if (labels.length === 0) return true;

  const measured = splits();
  const hasValues = measured.some(({ whole }) => whole !== 0) && measured.some(({ parts }) => parts.some(Boolean));
  if (hasValues && measured.every(({ whole, parts }) => areClose(whole, sum(parts)))) return true;
  if (labels.some((label) => metric.series.some((one) => TOTAL_VALUE.test(labelValue(one.labels, label)))))
    return false;
  if (metric.role === 'value' && metric.type !== 'counter' && !metric.name.endsWith('_total')) {
    // A gauge need not be a sum of anything, so its values decide. Without values, only the label's name can.
    return !hasValues && !labels.some((label) => STATE_LABEL.test(label)) && !measured.some(isStateSet);
  }
  // Two scrapes of a counter differ anyway. But if one part has exactly the old value, the other parts are new data.
  return !(hasValues && measured.every(({ whole, parts }) => parts.includes(whole)));
}

const INFO_WORDS = new Set(['info', 'version', 'build', 'commit', 'revision']);

/** Whether a metric's value is always 1, so that only its labels carry information. */
export function isInfoMetric({ before, after }: MetricPair): boolean {
  return [before, after].every((metric) => !metric || isInfo(metric));
}

function isInfo({ type, name, labelNames = [], series }: StoredMetric): boolean {
  if (type !== 'gauge' && type !== 'unknown') return type === 'info';
  // A snapshot has 0 for every value.
  if (name.endsWith('_info') && series.every(({ value }) => value === 0)) return true;
  const words = [wordsOf(name).at(-1) ?? '', ...labelNames];
  return words.some((word) => INFO_WORDS.has(word)) && series.length > 0 && series.every(({ value }) => value === 1);
}

function isStateSet({ parts }: Split): boolean {
  return parts.length > 1 && sum(parts) === 1 && parts.includes(1);
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function areClose(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-9 * Math.abs(a);
}
