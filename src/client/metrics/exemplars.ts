import type { Exemplar } from '../../model/family.js';
import { labelsFrom, type LabelValue, type LabelValues } from '../../model/labels.js';
import { isObject } from './metric.js';

/** Such as `{ trace_id: '…' }`. Names and values together may have 128 characters. */
export type ExemplarLabels = Readonly<Record<string, LabelValue | undefined>>;

/** The one argument of `inc` and `observe` under `enableExemplars`. */
export interface ExemplarCall<Label extends string> {
  readonly labels?: LabelValues<Label>;
  readonly value?: number;
  readonly exemplarLabels?: ExemplarLabels;
}

export function isExemplarCall(first: object, second: unknown): first is ExemplarCall<string> {
  return second === undefined && ('labels' in first || 'value' in first || 'exemplarLabels' in first);
}

/** Returns `undefined` unless `given` is an object with a label. The registry checks the names and the length. */
export function exemplarOf(given: unknown, value: number): Exemplar | undefined {
  if (!isObject(given) || Object.keys(given).length === 0) return undefined;
  return { labels: labelsFrom(given), value, timestampMs: Date.now() };
}
