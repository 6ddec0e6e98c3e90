import { PrombridgeError } from '../../model/errors.js';
import { LONGEST_TIMER_MS } from '../../model/promises.js';
import {
  channelToWorker,
  isMessage,
  METRICS_REPLY,
  METRICS_REQUEST,
  type MetricsReply,
  type MetricsRequest,
  type MetricsWorker,
} from './channels.js';

/** A worker that is still starting misses a request, so it is sent again at this interval. */
const REPEAT_MS = 250;

/** The worker gives up a little earlier than the primary, so that its error, which names the collector, arrives. */
const WORKER_SHARE_OF_TIMEOUT = 0.9;

/** Gives one worker's packed families. It rejects when the worker fails or exits, and when `signal` is aborted. */
export function askWorker(
  worker: MetricsWorker,
  knownLists: readonly string[],
  timeoutMs: number,
  signal: AbortSignal,
): Promise<string> {
  const request: MetricsRequest = {
    type: METRICS_REQUEST,
    knownLists,
    id: String(process.hrtime.bigint()) + String(Math.random()),
    timeout: Math.ceil(Math.min(timeoutMs * WORKER_SHARE_OF_TIMEOUT, LONGEST_TIMER_MS)),
  };
  return new Promise((resolve, reject) => {
    const finish = (result: string | Error): void => {
      clearInterval(repeat);
      channel.close();
      worker.off('exit', onGone);
      worker.off('disconnect', onGone);
      if (typeof result === 'string') resolve(result);
      else reject(result);
    };
    const onGone = (): void => finish(new PrombridgeError('PROMBRIDGE_WORKER_GONE', 'it stopped before it answered.'));
    const channel = channelToWorker(worker, (reply) => {
      if (!isMessage<MetricsReply>(reply, METRICS_REPLY) || reply.id !== request.id) return;
      finish('packed' in reply ? reply.packed : new PrombridgeError('PROMBRIDGE_COLLECTOR_FAILED', reply.error));
    });
    const repeat = setInterval(() => channel.send(request), REPEAT_MS).unref();
    worker.on('exit', onGone);
    worker.on('disconnect', onGone);
    signal.addEventListener('abort', () => finish(signal.reason as Error));
    channel.send(request);
  });
}
