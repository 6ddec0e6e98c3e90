import type { Aggregator, MetricFamily } from '../../../model/family.js';
import { NO_LABELS } from '../../../model/labels.js';

/** A family with one unlabelled series. */
export function reading(name: string, help: string, value: number, aggregator?: Aggregator): MetricFamily {
  const points = [{ labels: NO_LABELS, value }];
  return { type: 'gauge', name, help, aggregator, declared: { labelNames: [] }, points };
}

/** A gauge with a series for each value of one label. */
export function readingsBy(
  label: string,
  name: string,
  help: string,
  values: Iterable<readonly [string, number]>,
): MetricFamily {
  const points = Array.from(values, ([key, value]) => ({ labels: { [label]: key }, value }));
  return { type: 'gauge', name, help, declared: { labelNames: [label] }, points };
}

/** Returns no families if the platform lacks the data, as in a container with no `/proc`. */
export function whereAvailable(read: () => MetricFamily[]): MetricFamily[] {
  try {
    return read();
  } catch {
    return [];
  }
}
