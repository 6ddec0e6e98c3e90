import type { Aggregator, MetricFamily } from './family.js';
import { reservedLabel, samplesOf } from './samples.js';

/** A family in the shape that prom-client's `get()` gives and its registries take. */
export interface MetricRows {
  name: string;
  help: string;
  type: string;
  aggregator: Aggregator;
  values: MetricRow[];
}

export interface MetricRow {
  value: number;
  labels: Record<string, string | number>;
  /** The sample's name, where it is not the family's. */
  metricName?: string;
  exemplar?: { labelSet: Record<string, string>; value: number; timestamp: number };
}

/** Every object in the result is fresh, because prom-client writes into the rows that it is given. */
export function rowsOf(family: MetricFamily): MetricRows {
  const { name, help, type, aggregator = 'sum' } = family;
  const boundLabel = type === 'stateset' ? undefined : reservedLabel(family);
  const values: MetricRow[] = [];
  for (const sample of samplesOf(family)) {
    const row: MetricRow = { value: sample.value, labels: { ...sample.labels } };
    if (boundLabel !== undefined) {
      const bound = sample.labels[boundLabel];
      if (bound === String(Number(bound))) row.labels[boundLabel] = Number(bound);
    }
    if (sample.name !== name) row.metricName = sample.name;
    if (sample.exemplar) {
      const { labels, value, timestampMs = Date.now() } = sample.exemplar;
      row.exemplar = { labelSet: { ...labels }, value, timestamp: timestampMs / 1000 };
    }
    values.push(row);
  }
  return { name, help, type, aggregator, values };
}
