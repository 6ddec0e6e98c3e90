import { PrombridgeError, showValue } from '../../model/errors.js';
import { asynchrony } from '../adapters/prom-client/dialect.js';
import { DROP_IN } from '../adapters/prom-client/links.js';
import { isPromClientRegistry, type OldRegistry } from '../adapters/prom-client/shapes.js';
import { AggregatorRegistry, clusterWorker } from './aggregator-registry.js';
import { prometheusContentType, register, type Registry } from './registry.js';

interface PromClientLibrary {
  readonly Registry: new () => object;
  readonly AggregatorRegistry: (new () => object) & { setRegistries(registries: object[]): void };
}

const joined = new WeakSet<object>();

/**
 * Makes prom-client's global registry and the drop-in's share one set of metrics, default labels and content type. Call
 * it while any code in the process still uses prom-client. It takes prom-client 13 to 15, or only its `register`.
 * A second call does nothing.
 *
 * @example
 * import * as promClient from 'prom-client';
 * joinGlobalRegistries(promClient);
 */
export function joinGlobalRegistries(promClient: { readonly register: object } | { metrics(): unknown }): void {
  const given: unknown = promClient;
  const old: unknown = isPromClientRegistry(given) ? given : (given as { register?: unknown } | undefined)?.register;
  if (!isPromClientRegistry(old)) throw refusal(`not ${showValue(given)}`);
  if (old === (register as object)) return;
  if (!joined.has(old)) shareState(old as unknown as Registry);
  joined.add(old);
  if ('AggregatorRegistry' in promClient) joinClusters(given as PromClientLibrary);
}

/** Both registries keep all their state in the same three fields, so the old one is pointed at ours. */
function shareState(old: Registry): void {
  const holdsObject = Object.prototype.toString.call(old._metrics) === '[object Object]';
  if (!holdsObject || (!(DROP_IN in (old as object)) && asynchrony(old as unknown as OldRegistry) === 'never')) {
    throw refusal("not this version. Serve both with fromPromClient() and the native API's Registry");
  }
  for (const metric of old.getMetricsAsArray()) register.registerMetric(metric as never);
  register.setDefaultLabels({ ...old._defaultLabels, ...register._defaultLabels });
  if ((old.contentType as string) !== prometheusContentType) register.setContentType(old.contentType);
  for (const field of ['_metrics', '_defaultLabels', '_contentType']) {
    Object.defineProperty(old, field, {
      get: (): unknown => Reflect.get(register, field),
      set: (value: unknown) => Reflect.set(register, field, value),
    });
  }
}

/** A dependency in the primary may still ask with prom-client's messages, which only prom-client answers. */
function joinClusters({ Registry: OldClass, AggregatorRegistry: OldAggregator }: PromClientLibrary): void {
  if (joined.has(OldAggregator)) return;
  joined.add(OldAggregator);
  const setOldRegistries = OldAggregator.setRegistries.bind(OldAggregator);
  // prom-client accepts only instances of its own class.
  const asOld = (registry: object): object =>
    Object.assign(new OldClass(), { getMetricsAsJSON: () => (registry as Registry).getMetricsAsJSON() });
  const follow = (): void => {
    if (clusterWorker.registries) setOldRegistries(clusterWorker.registries.map(asOld));
    if (clusterWorker.isSharing) new OldAggregator();
  };
  OldAggregator.setRegistries = (registries) => AggregatorRegistry.setRegistries(registries as Registry[]);
  clusterWorker.listeners.push(follow);
  follow();
}

function refusal(instead: string): PrombridgeError {
  return new PrombridgeError(
    'PROMBRIDGE_INVALID_OPTION',
    `joinGlobalRegistries() takes prom-client 13 to 15, ${instead}.`,
  );
}
