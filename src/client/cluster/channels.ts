// The messages between a primary and its workers, and the channels that carry them.
import type * as WorkerThreads from 'node:worker_threads';

export const METRICS_REQUEST = 'prombridge:request';
export const METRICS_REPLY = 'prombridge:reply';

export interface MetricsRequest {
  readonly type: typeof METRICS_REQUEST;
  /** The same when a request is sent again. */
  readonly id: string;
  /** Milliseconds that the worker may wait for its collectors. */
  readonly timeout: number;
  /** The lists of labels that the worker need not send again. */
  readonly knownLists: readonly string[];
}

export type MetricsReply = { readonly type: typeof METRICS_REPLY; readonly id: string } & (
  { readonly packed: string } | { readonly error: string }
);

interface Emitter {
  on(event: string, listener: (message: unknown) => void): unknown;
  off(event: string, listener: (message: unknown) => void): unknown;
}

/** A cluster's worker, a process from `child_process.fork`, or a worker thread. */
export type MetricsWorker = Emitter & (WorkerProcess | { readonly threadId: number });

interface WorkerProcess {
  send(message: object, callback: (error: Error | null) => void): unknown;
  /** A child process has these two. A cluster's worker has them on its `process`. */
  readonly pid?: number | undefined;
  readonly connected?: boolean;
  readonly process?: { readonly pid?: number | undefined; readonly connected?: boolean };
}

export interface Channel {
  /** A message to a side that is gone is dropped. */
  send(message: MetricsRequest | MetricsReply): void;
  close(): void;
}

export function isMessage<Message extends MetricsRequest | MetricsReply>(
  message: unknown,
  type: Message['type'],
): message is Message {
  return (message as Partial<Message> | null | undefined)?.type === type;
}

export function isWorker(value: unknown): value is MetricsWorker {
  const { on, send, threadId, connected } = Object(value) as Record<string, unknown>;
  // A child process that failed to start has no `send`, and is not connected.
  return (
    typeof on === 'function' && (typeof send === 'function' || typeof threadId === 'number' || connected === false)
  );
}

export function describeWorker(worker: MetricsWorker): string {
  return 'threadId' in worker
    ? `worker thread ${worker.threadId}`
    : `worker process ${(worker.process ?? worker).pid ?? '?'}`;
}

export function isRunning(worker: MetricsWorker): boolean {
  return 'threadId' in worker ? worker.threadId >= 0 : (worker.process ?? worker).connected !== false;
}

export function channelToWorker(worker: MetricsWorker, receive: (message: unknown) => void): Channel {
  return 'threadId' in worker ? threadChannel(worker.threadId, receive) : processChannel(worker, receive);
}

/** Gives nothing in the main thread of a process that has no parent to talk to. */
export function channelToPrimary(receive: (message: unknown) => void): Channel | undefined {
  const { isMainThread, threadId } = workerThreads();
  if (!isMainThread) return threadChannel(threadId, receive);
  return process.send && processChannel(process as Emitter as Emitter & WorkerProcess, receive);
}

function processChannel(other: Emitter & WorkerProcess, receive: (message: unknown) => void): Channel {
  other.on('message', receive);
  return {
    // Without a callback, a closed channel would raise an `error` event, which ends the process.
    send: (message) => void other.send(message, () => undefined),
    close: () => void other.off('message', receive),
  };
}

/** Not the thread's own port: a listener there would keep the thread alive, and a pool would get unknown messages. */
function threadChannel(threadId: number, receive: (message: unknown) => void): Channel {
  const channel = new (workerThreads().BroadcastChannel)(`prombridge:${threadId}`);
  let open = true;
  channel.onmessage = (event) => receive((event as { data: unknown }).data);
  channel.unref();
  return {
    send(message) {
      if (open) channel.postMessage(message);
    },
    close() {
      open = false;
      channel.close();
    },
  };
}

function workerThreads(): typeof WorkerThreads {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep importing the library light
  return require('node:worker_threads') as typeof WorkerThreads;
}
