// prom-client reads a cluster worker with `getMetricsAsJSON()`, which gives slightly other series than `metrics()`.
import { AGGREGATORS, type MetricFamily } from '../../model/family.js';
import { withoutSuffix } from '../../model/names.js';
import type { MetricRows } from '../../model/rows.js';
import { runInSlices } from '../../model/steps.js';
import { exportsOn } from '../adapters/prom-client/links.js';
import type { OldMetric, OldRegistry } from '../adapters/prom-client/shapes.js';
import { mergeFamilies } from '../cluster/merge.js';
import type { Registry } from '../registry/registry.js';
import { aggregators } from './aggregators.js';
import { createReader } from './registry-reader.js';
import { withDefaultLabels } from './registry.js';
import { warn } from './report.js';

const readers = new WeakMap<OldRegistry, Registry>();

/** The families that a worker sends to the primary. */
export async function gatherWorker(
  registries: readonly OldRegistry[],
  options: { readonly timeout: number },
): Promise<MetricFamily[]> {
  const lists = await Promise.all(
    registries.map(async (registry) => {
      let reader = readers.get(registry);
      if (!reader) readers.set(registry, (reader = createWorkerReader(registry)));
      return (await reader.gather(options)).map((family) => withRegisteredName(family, registry));
    }),
  );
  return lists.length === 1 ? lists.flat() : runInSlices(mergeFamilies(lists.flat(), warn));
}

/** Only a metric that declares one of the default labels needs the slower read through JSON. */
function createWorkerReader(registry: OldRegistry): Registry {
  // Overlapping scrapes share a read only if they get the same object.
  const jsonMetrics = new WeakMap<OldMetric, OldMetric>();
  const isDefault = (label: string): boolean => Object.hasOwn(registry._defaultLabels ?? {}, label);
  return createReader(registry, () =>
    registry.getMetricsAsArray().map((metric) => {
      if (exportsOn(metric).length > 0 || !metric.labelNames?.some(isDefault)) return metric;
      if (!jsonMetrics.has(metric)) jsonMetrics.set(metric, readAsJson(metric, registry));
      return jsonMetrics.get(metric) as OldMetric;
    }),
  );
}

/** A default label replaces a value such as '' or 0, and the series that become equal are aggregated. */
function readAsJson(metric: OldMetric, registry: OldRegistry): OldMetric {
  const get = async (): Promise<MetricRows> => {
    const rows = withDefaultLabels(await metric.get(), registry._defaultLabels ?? {}) as MetricRows;
    const aggregator = AGGREGATORS.find((known) => known === rows.aggregator) ?? 'sum';
    return aggregators[aggregator]([rows]) ?? { ...rows, values: [] };
  };
  return { name: metric.name, get };
}

/** An OpenMetrics registry adds `_total` to a counter's name, but prom-client's cluster served the name without it. */
function withRegisteredName(family: MetricFamily, registry: OldRegistry): MetricFamily {
  if (family.type !== 'counter' || registry.getSingleMetric(family.name)) return family;
  const name = withoutSuffix(family.name, '_total');
  return registry.getSingleMetric(name) ? { ...family, name } : family;
}
