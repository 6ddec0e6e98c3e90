import type * as ChildProcess from 'node:child_process';
import { reasonOf } from '../../../model/errors.js';

export interface PushRequest {
  readonly method: 'PUT' | 'POST' | 'DELETE';
  readonly headers: Record<string, string>;
  readonly body?: Uint8Array;
}

/** `fetch`, or anything shaped like it. It rejects when no answer came. */
export type PushTransport = (
  url: string,
  request: PushRequest & { readonly signal: AbortSignal; readonly redirect: 'manual' },
) => Promise<{ readonly status: number; text(): Promise<string> }>;

/** Sends one request within `timeout` milliseconds, without the event loop. It throws when no answer came. */
export type BlockingPushTransport = (url: string, request: PushRequest & { readonly timeout: number }) => Reply;

export interface Reply {
  readonly status: number;
  readonly text: string;
}

/** Sends one request, and stops waiting at `timeout` even if the transport ignores its signal. */
export async function send(
  transport: PushTransport,
  url: string,
  request: PushRequest,
  timeout: number,
): Promise<Reply> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => (timer = setTimeout(() => reject(new Error(LATE)), timeout)));
  const exchange = async (): Promise<Reply> => {
    // Following a redirect could turn the push into a GET that succeeds.
    const response = await transport(url, { ...request, signal: controller.signal, redirect: 'manual' });
    return { status: response.status, text: await response.text() };
  };
  try {
    return await Promise.race([exchange(), late]);
  } catch (error) {
    controller.abort();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

const LATE = 'no answer came in time';

// Inline, so that it survives bundling. The request comes on standard input, where other users cannot see it.
const SENDER = `
const { url, method, headers, body } = JSON.parse(require('node:fs').readFileSync(0, 'utf8'));
fetch(url, { method, headers, body: body === undefined ? body : Buffer.from(body, 'base64'), redirect: 'manual' })
  .then(async (response) => ({ status: response.status, text: (await response.text()).slice(0, 65536) }))
  .catch((error) => ({ fault: error.cause?.message || error.cause?.code || error.message }))
  .then((result) => process.stdout.write(JSON.stringify(result), () => process.exit()));
`;

/** Node.js has no blocking sockets, so a short-lived child process sends the request. */
export const sendFromChild: BlockingPushTransport = (url, { method, headers, body, timeout }) => {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep importing the library light
  const { spawnSync } = require('node:child_process') as typeof ChildProcess;
  // Only the network options are passed on. A preloaded module could push at the child's exit too, in an endless loop.
  const given = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const flags = given.match(/--(?:use-[a-z]+-ca|use-env-proxy|dns-result-order=\w+)/g) ?? [];
  const child = spawnSync(process.execPath, [...flags, '--eval', SENDER], {
    input: JSON.stringify({ url, method, headers, body: body && Buffer.from(body).toString('base64') }),
    env: { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' },
    timeout: Math.ceil(timeout),
    killSignal: 'SIGKILL',
    encoding: 'utf8',
    windowsHide: true,
  });
  if (child.error)
    throw new Error((child.error as NodeJS.ErrnoException).code === 'ETIMEDOUT' ? LATE : reasonOf(child.error));
  if (child.status !== 0) throw new Error(`the sending process ended with ${child.signal ?? String(child.status)}`);
  const result = JSON.parse(child.stdout) as Reply | { readonly fault: string };
  if ('fault' in result) throw new Error(result.fault);
  return result;
};
