import * as http from 'node:http';
import * as https from 'node:https';
import { unescape } from 'node:querystring';
import { PrombridgeError, reasonOf } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import { collectBytes, gunzip } from './bytes.js';
import { systemCode } from './faults.js';
import { parseUrl, withoutCredentials } from './addresses.js';

export interface Download {
  readonly status: number;
  readonly contentType?: string;
  readonly retryAfter?: string;
  /** Decompressed. */
  readonly body: Buffer;
  /** The last URL, if a redirect led to another host and the credentials were not sent there. Safe to print. */
  readonly redirectedTo?: string;
}

type Headers = Readonly<Record<string, string>>;

export interface DownloadOptions {
  readonly limits: Limits;
  /** For one request, or for loading and reading one module. */
  readonly timeoutMs: number;
  /** Sent with each request, but not after a redirect to another host. */
  readonly headers: Headers;
}

const MAX_REDIRECTS = 10;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const NETWORK_ERRORS = new Map([
  ['ECONNREFUSED', 'the connection was refused. Is the service running?'],
  ['ECONNRESET', 'the connection was reset before the answer was complete.'],
  ['ENOTFOUND', 'the host name is not known.'],
]);

/**
 * One GET with the user's headers, within the time and size limits. It follows redirects, but never sends the
 * credentials or the user's headers to another origin. It returns any final status, and throws on other failures.
 */
export async function download(url: URL, ownHeaders: Headers, options: DownloadOptions): Promise<Download> {
  const name = withoutCredentials(url.href);
  const signal = AbortSignal.timeout(options.timeoutMs);
  const publicHeaders = { 'user-agent': 'prombridge', 'accept-encoding': 'gzip', ...ownHeaders };
  const privateHeaders = { ...publicHeaders, ...basicAuth(url), ...options.headers };
  try {
    for (let hops = 0, at = url, trusted = true; hops <= MAX_REDIRECTS; hops++) {
      const response = await get(at, trusted ? privateHeaders : publicHeaders, signal);
      const { statusCode: status = 0, headers } = response;
      if (!REDIRECTS.has(status) || headers.location === undefined) {
        const body = decompress(await collectBytes(response, name, options.limits), response, name, options);
        const redirectedTo = trusted ? undefined : withoutCredentials(at.href);
        return { status, body, contentType: headers['content-type'], retryAfter: headers['retry-after'], redirectedTo };
      }
      response.destroy();
      at = parseUrl(new URL(headers.location, at).href);
      trusted &&= mayKeepCredentials(url, at);
    }
    throw new Error(`it redirects more than ${MAX_REDIRECTS} times.`);
  } catch (error) {
    if (error instanceof PrombridgeError) throw error;
    const reason = signal.aborted
      ? `no complete answer within ${options.timeoutMs / 1000}s. Allow longer with --timeout.`
      : (NETWORK_ERRORS.get(systemCode(error) ?? '') ?? reasonOf(error).trim());
    throw new PrombridgeError('PROMBRIDGE_UNREACHABLE', `${name}: ${reason}`);
  }
}

/** The body as JSON, or `undefined` if it is not JSON. */
export function jsonOf({ body }: Download): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    return undefined;
  }
}

/** Masks the values of the user's headers, which a server may repeat in its error message. */
export function withoutSecrets(message: string, { headers }: DownloadOptions): string {
  return Object.values(headers)
    .flatMap((value) => [value, value.replace(/^\w+ +/, '')])
    .filter(({ length }) => length > 3)
    .reduce((text, secret) => text.replaceAll(secret, '***'), message);
}

function get(url: URL, headers: Headers, signal: AbortSignal): Promise<http.IncomingMessage> {
  const address = Object.assign(new URL(url), { username: '', password: '' });
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? https : http).get(address, { headers, signal }, resolve).on('error', reject);
  });
}

function basicAuth({ username, password }: URL): Headers {
  if (username === '' && password === '') return {};
  return { authorization: `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64')}` };
}

/** The same origin, or the same host moved from plain HTTP to HTTPS on the usual ports. */
function mayKeepCredentials(first: URL, next: URL): boolean {
  return next.origin === first.origin || (first.port === '' && next.origin === `https://${first.hostname}`);
}

function decompress(body: Buffer, response: http.IncomingMessage, name: string, options: DownloadOptions): Buffer {
  const encoding = response.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity' || body.length === 0) return body;
  if (encoding === 'gzip') return gunzip(body, name, options.limits);
  throw new Error(`the answer has Content-Encoding ${encoding}, and Prometheus reads only gzip.`);
}
