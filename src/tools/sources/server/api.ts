import { PrombridgeError } from '../../../model/errors.js';
import { download } from '../../io/download.js';
import type { SourceOptions } from '../source.js';
import { withoutCredentials } from '../../io/addresses.js';

interface Reply {
  readonly status?: unknown;
  readonly data?: unknown;
  readonly error?: unknown;
  readonly warnings?: unknown;
  readonly isPartial?: unknown;
}

/** The statuses with which a server says that it has no such endpoint. */
const NOT_OFFERED = [404, 405, 501];

/** The HTTP API of Prometheus, Thanos or Mimir. A reply that is not whole is an error. */
export class ServerApi {
  constructor(
    private readonly base: URL,
    private readonly options: Pick<SourceOptions, 'headers' | 'timeoutMs' | 'limits'>,
  ) {}

  /** The `data` of `/api/v1/<endpoint>`. */
  async get(endpoint: string, parameters: Readonly<Record<string, string>> = {}): Promise<unknown> {
    const data = await this.getIfOffered(endpoint, parameters);
    if (data !== undefined) return data;
    throw this.fault(endpoint, 'the server has no such API. Does the URL need a prefix, such as /prometheus?');
  }

  async getIfOffered(endpoint: string, parameters: Readonly<Record<string, string>> = {}): Promise<unknown> {
    const url = this.urlOf(endpoint);
    // Thanos would otherwise answer from the stores that happen to be up.
    for (const [name, value] of Object.entries({ ...parameters, partial_response: 'false' }))
      url.searchParams.set(name, value);
    const { status, body } = await download(url, { accept: 'application/json' }, this.options);
    if (NOT_OFFERED.includes(status)) return undefined;
    if (status === 401 || status === 403) {
      throw this.fault(
        endpoint,
        `the server answered ${status}. Send credentials, or Mimir's X-Scope-OrgID, with --header.`,
      );
    }
    const reply = parse(body);
    if (status !== 200 || reply?.status === 'error') {
      throw this.fault(
        endpoint,
        `the server answered ${status}${typeof reply?.error === 'string' ? `: ${reply.error}` : '.'}`,
      );
    }
    if (reply?.status !== 'success')
      throw this.fault(endpoint, 'the reply is cut off, or is not from a Prometheus API.');
    const warnings = Array.isArray(reply.warnings) ? reply.warnings.map(String) : [];
    if (warnings.length > 0 || reply.isPartial === true) {
      const why = warnings.join('; ') || 'it is marked partial';
      throw this.fault(
        endpoint,
        `the reply is truncated or incomplete (${why}). Narrow the selector, or raise the server's limit.`,
      );
    }
    return reply.data ?? null;
  }

  fault(endpoint: string, reason: string): PrombridgeError {
    const secrets = Object.values(this.options.headers).flatMap((value) => [value, value.replace(/^\w+ +/, '')]);
    const safe = secrets
      .filter(({ length }) => length > 3)
      .reduce((text, secret) => text.replaceAll(secret, '***'), reason);
    return new PrombridgeError('PROMBRIDGE_SERVER', `${withoutCredentials(this.urlOf(endpoint).href)}: ${safe}`);
  }

  private urlOf(endpoint: string): URL {
    const url = new URL(this.base);
    url.pathname = `${url.pathname.replace(/(?:\/api\/v1(?:\/rules)?)?\/?$/, '')}/api/v1/${endpoint}`;
    return url;
  }
}

function parse(body: Buffer): Reply | undefined {
  try {
    return (JSON.parse(body.toString()) as Reply | null) ?? undefined;
  } catch {
    return undefined;
  }
}
