import type { Aggregator, GaugeFamily, MetricFamily } from '../../../model/family.js';
import { type Labels, NO_LABELS, sealLabels } from '../../../model/labels.js';

const UNLABELLED = Object.freeze({ labelNames: [] });

/** By label and value. There are few: the names of heap spaces, and the types of handles. */
const sealed = new Map<string, Map<string, Labels>>();

/** A family with one unlabelled series. */
export function reading(
  name: string,
  help: string,
  value: number,
  aggregator?: Aggregator,
  type: 'gauge' | 'counter' = 'gauge',
): MetricFamily {
  return { type, name, help, aggregator, declared: UNLABELLED, points: [{ labels: NO_LABELS, value }] };
}

/** A gauge with a series for each value of one label. */
export function readingsBy(
  label: string,
  name: string,
  help: string,
  values: readonly (readonly [string, number])[],
): GaugeFamily {
  const known = sealed.get(label) ?? new Map<string, Labels>();
  sealed.set(label, known);
  const points = values.map(([key, value]) => {
    if (!known.has(key)) known.set(key, sealLabels({ [label]: key }));
    return { labels: known.get(key) as Labels, value };
  });
  return { type: 'gauge', name, help, aggregator: undefined, declared: { labelNames: [label] }, points };
}

/** Returns no families if the platform lacks the data, as in a container with no `/proc`. */
export function whereAvailable(read: () => MetricFamily[]): MetricFamily[] {
  try {
    return read();
  } catch {
    return [];
  }
}
