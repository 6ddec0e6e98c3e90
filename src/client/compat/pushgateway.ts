import type * as Http from 'node:http';
import { urlToHttpOptions } from 'node:url';
import { promisify } from 'node:util';
import type * as Zlib from 'node:zlib';
import { PrombridgeError } from '../../model/errors.js';
import { PushError } from '../transport/push/delivery.js';
import { register, type Registry } from './registry.js';
import type { RegistryContentType } from './types.js';

interface PushResult {
  resp?: unknown;
  body?: unknown;
}

/**
 * prom-client's Pushgateway client. `options` are those of `http.request`, plus `requireJobName`. The native
 * `Pushgateway` also retries, and can push while the process exits.
 *
 * @example
 * await new Pushgateway('http://127.0.0.1:9091', { timeout: 5000 }).pushAdd({ jobName: 'backup' });
 */
export class Pushgateway<ContentType extends RegistryContentType> {
  /** @internal */
  gatewayUrl: string;
  /** @internal */
  registry: { metrics(): Promise<string> };
  /** @internal */
  requireJobName: boolean;
  /** @internal */
  requestOptions: Http.RequestOptions;

  constructor(url: string, options?: unknown, registry?: Registry<ContentType>) {
    const { requireJobName = true, ...requestOptions } = { ...(options as { requireJobName?: boolean } | null) };
    this.gatewayUrl = url;
    this.registry = registry ?? register;
    this.requireJobName = requireJobName;
    this.requestOptions = requestOptions;
  }

  /** Replaces the metrics that are sent, and keeps the group's others. */
  pushAdd(params: Pushgateway.Parameters): Promise<PushResult> {
    return request(this, 'POST', groupPath(this, params));
  }

  /** Replaces everything in the group. */
  push(params: Pushgateway.Parameters): Promise<PushResult> {
    return request(this, 'PUT', groupPath(this, params));
  }

  delete(params: Pushgateway.Parameters): Promise<PushResult> {
    return request(this, 'DELETE', groupPath(this, params));
  }
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- prom-client's type names
export declare namespace Pushgateway {
  interface Parameters {
    jobName: string;
    groupings?: Record<string, string>;
  }
}

type Gateway = Pushgateway<RegistryContentType>;

function groupPath({ requireJobName }: Gateway, params: Partial<Pushgateway.Parameters> | undefined): string {
  const { jobName, groupings } = params ?? {};
  if (!jobName && requireJobName) throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', 'Missing jobName parameter.');
  const labels: [string, unknown][] = jobName ? [['job', jobName], ...Object.entries(groupings ?? {})] : [];
  return labels.reduce(
    (path, [name, value]) => `${path}/${pathStep(encodeURIComponent(name), String(value))}`,
    '/metrics',
  );
}

/** The gateway cannot read a value that is empty, is only dots or has a slash, unless it is in base64. */
function pathStep(name: string, value: string): string {
  if (!/^\.{0,2}$|\//.test(value)) return `${name}/${encodeURIComponent(value)}`;
  return `${name}@base64/${Buffer.from(value).toString('base64url') || '='}`;
}

/**
 * Not the native client, because callers pass an `agent` or certificates and read Node's own response. Their tests mock
 * `http` by that name, and expect the request to start at once.
 */
async function request(gateway: Gateway, method: string, path: string): Promise<PushResult> {
  const url = new URL(gateway.gatewayUrl);
  const given = Object.entries(gateway.requestOptions.headers ?? {});
  const headers = Object.fromEntries(method === 'DELETE' ? given.filter((header) => !asksForGzip(header)) : given);
  const address = { ...urlToHttpOptions(url), path: url.pathname.replace(/\/$/, '') + path };
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep the import light
  const http = (url.protocol === 'https:' ? require('https') : require('http')) as typeof Http;

  return new Promise((resolve, reject) => {
    const outgoing = http.request({ ...address, ...gateway.requestOptions, method, headers }, (resp) => {
      let body = '';
      resp.setEncoding('utf8');
      resp.on('data', (chunk: string) => (body += chunk));
      resp.on('error', reject);
      resp.on('end', () => {
        const { statusCode = 0 } = resp;
        if (statusCode < 400) resolve({ resp, body });
        else reject(new PushError(`push failed with status ${statusCode}, ${body}`, statusCode));
      });
    });
    outgoing.on('error', reject);
    outgoing.on('timeout', () => outgoing.destroy(new Error('Pushgateway request timed out')));
    const send = async (): Promise<void> => {
      const text = method === 'DELETE' ? undefined : Buffer.from(await gateway.registry.metrics());
      outgoing.end(text && given.some(asksForGzip) ? await gzip(text) : text);
    };
    send().catch((error: unknown) => {
      const failure = error as Error;
      reject(failure);
      outgoing.destroy();
    });
  });
}

function gzip(bytes: Buffer): Promise<Buffer> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep the import light
  return promisify((require('node:zlib') as typeof Zlib).gzip)(bytes);
}

function asksForGzip([name, value]: [string, unknown]): boolean {
  return name.toLowerCase() === 'content-encoding' && value === 'gzip';
}
