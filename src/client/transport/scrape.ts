import { encode } from '../../formats/encode.js';
import { CONTENT_TYPES, type Format } from '../../formats/format.js';
import { PrombridgeError, reasonOf } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { checkOptionNames } from '../../model/options.js';
import { catchingRejections, LONGEST_TIMER_MS } from '../../model/promises.js';
import { gzip } from './gzip.js';
import { acceptsGzip, negotiate } from './negotiate.js';

/** What a handler needs of a `Registry`. */
export interface GatherSource {
  gather(options?: { readonly timeout?: number }): Promise<readonly MetricFamily[]>;
}

export interface HandlerOptions {
  /**
   * The formats to offer. Default: text and OpenMetrics. Native histograms need protobuf, but on Prometheus 2 protobuf
   * changes `le="1"` to `le="1.0"`.
   */
  readonly formats?: readonly Format[];
  /** Default: `true`, which compresses for a scraper that accepts it. */
  readonly gzip?: boolean;
  /** Called with the error of each failed scrape. Prometheus itself shows only the HTTP status. */
  readonly onError?: (error: unknown) => void;
}

export interface ScrapeRequest {
  readonly method: string;
  /** A header's value by its lower-case name, or `''`. */
  header(name: string): string;
}

export interface ScrapeAnswer {
  readonly status: number;
  readonly headers: Record<string, string>;
  /** Absent for HEAD. */
  readonly body?: Uint8Array;
  /** Lets a later scrape overwrite the body. Call it at most once, and only when nothing holds the body any more. */
  readonly release?: () => void;
}

type FullAnswer = ScrapeAnswer & { readonly body: Uint8Array };

/** A buffer is kept for the next scrape only while it is at most this many times as large as the body. */
const MOST_SPARE_RATIO = 4;

/** How much of the scraper's timeout is kept back for writing and sending the answer. */
const MARGIN = { share: 0.2, mostMs: 500 };

/** Gives the function behind both handlers. It never rejects: a failure is a 500. */
export function scrapeAnswerer(
  given: Partial<GatherSource>,
  options: HandlerOptions,
): (request: ScrapeRequest) => Promise<ScrapeAnswer> {
  checkOptionNames('a metrics handler', options, ['formats', 'gzip', 'onError']);
  const { formats = ['text', 'openmetrics'], onError } = options;
  checkSetup(given, formats);
  const registry = given as GatherSource;

  // Writing into fresh memory costs a page fault per 4 KB, which is half the time of a large scrape.
  let spare: ArrayBufferLike | undefined;

  async function success(request: ScrapeRequest): Promise<FullAnswer> {
    const families = await registry.gather({
      timeout: deadlineOf(request.header('x-prometheus-scrape-timeout-seconds')),
    });
    const { format, escaping, contentType } = negotiate(request.header('accept'), formats, families.some(losesItsType));
    const encoding = encode(families, format, { escaping, spare });
    spare = undefined;
    const { body } = await encoding;
    const isReusable = format !== 'protobuf' && body.buffer.byteLength <= MOST_SPARE_RATIO * body.length;
    const release = (): void => void (spare = isReusable ? body.buffer : undefined);
    const headers = { 'content-type': contentType, vary: 'Accept, Accept-Encoding' };
    if (options.gzip === false || !acceptsGzip(request.header('accept-encoding'))) {
      return { status: 200, headers, body, release };
    }
    const compressed = await gzip(body);
    release();
    return { status: 200, headers: { ...headers, 'content-encoding': 'gzip' }, body: compressed };
  }

  function failure(error: unknown): FullAnswer {
    try {
      if (onError) catchingRejections(onError)(error);
    } catch {
      // The scraper must get its answer even if the logger throws.
    }
    const code = error instanceof PrombridgeError ? error.code : 'PROMBRIDGE_SCRAPE_FAILED';
    // Some errors, such as a child process's, carry a stack in their message.
    return plain(500, `${code}: ${reasonOf(error).replace(/\n[ \t]+at .*/g, '')}`);
  }

  return async (request) => {
    const { status, headers, body, release } = ['GET', 'HEAD'].includes(request.method)
      ? await success(request).catch(failure)
      : plain(405, 'Metrics are read with GET.', { allow: 'GET, HEAD' });
    return {
      status,
      headers: { ...headers, 'content-length': String(body.length), 'cache-control': 'no-store' },
      body: request.method === 'HEAD' ? undefined : body,
      release,
    };
  };
}

/** OpenMetrics can keep such a counter's name only by typing it `unknown`. */
function losesItsType({ type, name }: MetricFamily): boolean {
  return type === 'counter' && !name.endsWith('_total');
}

function deadlineOf(header: string): number | undefined {
  const timeoutMs = Number(header) * 1000;
  if (!(timeoutMs > 0 && timeoutMs <= LONGEST_TIMER_MS)) return undefined;
  return Math.ceil(timeoutMs - Math.min(timeoutMs * MARGIN.share, MARGIN.mostMs));
}

function plain(status: number, text: string, more?: Record<string, string>): FullAnswer {
  const headers = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff', ...more };
  return { status, headers, body: Buffer.from(`${text}\n`) };
}

function checkSetup(registry: Partial<GatherSource> | undefined, formats: readonly Format[]): void {
  if (typeof registry?.gather !== 'function') {
    const reason = 'a handler takes a Registry. Bridge a prom-client one with registry.register(fromPromClient(old)).';
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
  }
  const known = Object.keys(CONTENT_TYPES);
  const listed: unknown = formats;
  if (!Array.isArray(listed) || formats.length === 0 || !formats.every((format) => known.includes(format))) {
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', `formats must list one or more of: ${known.join(', ')}.`);
  }
}
