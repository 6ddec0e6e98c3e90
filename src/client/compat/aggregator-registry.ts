import { PrombridgeError, quote, reasonOf, showValue } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { groupBy } from '../../model/grouping.js';
import type { MetricRows } from '../../model/rows.js';
import { isPromClientRegistry, type OldRegistry } from '../adapters/prom-client/shapes.js';
import { fromWorkers, nodeCluster } from '../cluster/from-workers.js';
import { shareMetrics } from '../cluster/share-metrics.js';
import { Registry as NativeRegistry } from '../registry/registry.js';
import { aggregators } from './aggregators.js';
import { writeFamilies } from './registry-reader.js';
import { register, Registry } from './registry.js';
import { warn } from './report.js';
import type { OpenMetricsContentType, RegistryContentType } from './types.js';
import { gatherWorker } from './worker-reader.js';

/** The same as prom-client's. */
const CLUSTER_TIMEOUT_MS = 5000;

/** @internal What this process does as a cluster worker. As in prom-client, this state is global. */
export const clusterWorker = {
  /** What `setRegistries` was given, if it was called. */
  registries: undefined as readonly object[] | undefined,
  isSharing: false,
  /** Called when either field changes, so that a joined prom-client can follow. */
  listeners: [] as (() => void)[],
};

let primary: NativeRegistry | undefined;

/**
 * In a cluster's primary, reads the metrics of all workers. Each worker must also create one, to answer.
 *
 * @example
 * const aggregator = new AggregatorRegistry();
 * if (cluster.isPrimary) console.log(await aggregator.clusterMetrics());
 */
export class AggregatorRegistry<ContentType extends RegistryContentType> extends Registry<ContentType> {
  constructor(contentType?: RegistryContentType) {
    super(contentType);
    if (!clusterWorker.isSharing && nodeCluster().isWorker) startSharing();
  }

  /** Combines several results of `getMetricsAsJSON()` in a new registry, each metric by its `aggregator`. */
  static aggregate<ContentType extends RegistryContentType>(
    metricsArr: object[],
    contentType?: ContentType,
  ): Registry<ContentType> {
    const registry = new Registry<ContentType>(contentType);
    for (const [name, versions] of groupBy(metricsArr.flat() as MetricRows[], (metric) => [metric.name])) {
      const aggregator = versions[0]?.aggregator ?? 'sum';
      if (!Object.hasOwn(aggregators, aggregator)) {
        const reason = `metric ${quote(name)} has the unknown aggregator ${showValue(aggregator)}.`;
        throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
      }
      const merged = aggregators[aggregator](versions);
      if (merged) registry.registerMetric({ get: () => merged, ...merged } as never);
    }
    return registry;
  }

  /** In a worker, chooses the registries that the primary reads. Default: the global one. */
  static setRegistries(
    regs: (Registry | Registry<OpenMetricsContentType>)[] | Registry | Registry<OpenMetricsContentType>,
  ): void {
    const registries: unknown[] = [regs].flat();
    for (const registry of registries) {
      if (!isPromClientRegistry(registry)) throw new TypeError(`Expected Registry, got ${showValue(registry)}.`);
    }
    clusterWorker.registries = registries as object[];
    for (const listener of clusterWorker.listeners) listener();
  }

  /** The combined metrics of all workers. As in prom-client, they are always in the text format. */
  async clusterMetrics(): Promise<string> {
    return writeFamilies(await gatherCluster({ timeout: CLUSTER_TIMEOUT_MS }), 'text');
  }

  /** The native handlers serve the cluster's metrics. */
  override gather?(options?: { readonly timeout?: number }): Promise<MetricFamily[]> {
    return gatherCluster(options);
  }
}

function gatherCluster(options?: { readonly timeout?: number }): Promise<MetricFamily[]> {
  if (!primary) {
    primary = new NativeRegistry({ onProblem: warn });
    primary.register(fromWorkers());
  }
  return primary.gather(options);
}

function startSharing(): void {
  clusterWorker.isSharing = true;
  for (const listener of clusterWorker.listeners) listener();
  try {
    shareMetrics({
      gather: (options) => gatherWorker((clusterWorker.registries ?? [register]) as OldRegistry[], options),
    });
  } catch (error) {
    // The worker has already called shareMetrics() itself.
    warn({ code: 'PROMBRIDGE_DUPLICATE_COLLECTOR', message: `AggregatorRegistry shares nothing: ${reasonOf(error)}` });
  }
}
