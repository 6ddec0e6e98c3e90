import type { PushGroup } from '../../client/transport/push/address.js';
import { Pushgateway, type PushgatewayOptions } from '../../client/transport/push/pushgateway.js';
import { settingsOf, type Options } from '../config/settings.js';
import { loadSource } from '../sources/load.js';

export interface PushOptions extends Omit<Options, 'job'>, PushGroup {
  readonly gateway: string;
  readonly gatewayOptions?: PushgatewayOptions;
  /** Replaces only the families that are sent, not the whole group. */
  readonly add?: boolean;
}

/**
 * Sends a source to a Pushgateway with its names unchanged, as `prombridge push` does.
 *
 * @example
 * await push('metrics.prom', { gateway: 'http://localhost:9091', job: 'backup' });
 */
export async function push(source: string, options: PushOptions): Promise<void> {
  const { job, grouping, onWarning } = options;
  const settings = settingsOf(options);
  const gateway = new Pushgateway(options.gateway, {
    timeout: settings.timeoutMs,
    onProblem: ({ message }) => onWarning?.(message),
    ...options.gatewayOptions,
  });
  const { families } = await loadSource(source, settings);
  await gateway[options.add ? 'pushAdd' : 'pushAll']({ job, grouping }, { collect: () => families });
}
