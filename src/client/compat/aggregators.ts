import type { Aggregator } from '../../model/family.js';
import { labelsFrom } from '../../model/labels.js';
import type { MetricRows } from '../../model/rows.js';
import { mergeSeries } from '../cluster/merge.js';

type Aggregate = (metrics: readonly MetricRows[]) => MetricRows | undefined;

/** Each function combines one metric's results of `get()` from several workers. */
export const aggregators: Record<Aggregator, Aggregate> = {
  sum: aggregateBy('sum'),
  first: aggregateBy('first'),
  omit: () => undefined,
  average: aggregateBy('average'),
  min: aggregateBy('min'),
  max: aggregateBy('max'),
};

/** Every row is merged as a series of its own, by the same code that merges families. */
function aggregateBy(by: Exclude<Aggregator, 'omit'>): Aggregate {
  return (metrics) => {
    if (!metrics[0]) return undefined;
    const { help, name, type, aggregator } = metrics[0];
    const points = metrics
      .flatMap((metric) => metric.values)
      .map((row) => ({ row, value: row.value, labels: labelsFrom({ ...row.labels, __name__: row.metricName }) }));
    const values = mergeSeries('unknown', points, by).map(({ value, row: { labels, metricName } }) =>
      metricName ? { value, labels, metricName } : { value, labels },
    );
    return { help, name, type, values, aggregator };
  };
}
