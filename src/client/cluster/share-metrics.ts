import { type Disposal, disposal } from '../../model/disposable.js';
import { PrombridgeError, reasonOf, showValue } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { channelToPrimary, isMessage, METRICS_REPLY, METRICS_REQUEST, type MetricsRequest } from './channels.js';
import { FamilyPacker } from './packing.js';

/** A `Registry`. `gather` is optional only because the drop-in's registry declares it so. */
export interface SharedRegistry {
  gather?(options: { readonly timeout: number }): Promise<readonly MetricFamily[]>;
}

/** Set on `process` while this worker shares a registry, so that every copy of the library sees it. */
const SHARING = Symbol.for('prombridge.sharing');

/** How many request ids to remember. A repeat comes soon after the first request. */
const REMEMBERED_REQUESTS = 32;

/**
 * In a cluster worker, a forked process or a worker thread, lets `fromWorkers()` in the primary read this registry.
 * Anywhere else it does nothing, so the same code also runs without a cluster.
 *
 * @example
 * const registry = new Registry();
 * shareMetrics(registry);
 */
export function shareMetrics(registry: SharedRegistry): Disposal {
  const gather = (registry as SharedRegistry | undefined)?.gather?.bind(registry);
  if (!gather) {
    const reason = `shareMetrics() takes a Registry, not ${showValue(registry)}. Wrap a prom-client one in fromPromClient().`;
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
  }
  if (SHARING in process) {
    const reason = 'this worker already shares a registry with its primary. Share one registry that holds all metrics.';
    throw new PrombridgeError('PROMBRIDGE_DUPLICATE_COLLECTOR', reason);
  }
  const packer = new FamilyPacker();
  let seen: string[] = [];

  const answer = async ({ id, timeout, knownLists }: MetricsRequest): Promise<void> => {
    try {
      channel?.send({ type: METRICS_REPLY, id, packed: packer.pack(await gather({ timeout }), knownLists) });
    } catch (error) {
      channel?.send({ type: METRICS_REPLY, id, error: reasonOf(error) });
    }
  };
  const channel = channelToPrimary((message) => {
    if (!isMessage<MetricsRequest>(message, METRICS_REQUEST) || seen.includes(message.id)) return;
    seen = [message.id, ...seen.slice(0, REMEMBERED_REQUESTS)];
    void answer(message);
  });
  if (channel) Object.defineProperty(process, SHARING, { value: channel, configurable: true });

  return disposal(() => {
    if (!channel || Reflect.get(process, SHARING) !== channel) return;
    Reflect.deleteProperty(process, SHARING);
    channel.close();
  });
}
