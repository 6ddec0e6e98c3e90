import { PrombridgeError } from '../../../model/errors.js';
import { download, type DownloadOptions, jsonOf, withoutSecrets } from '../../io/download.js';
import { withoutCredentials } from '../../io/addresses.js';

interface Reply {
  readonly status?: unknown;
  readonly data?: unknown;
  readonly error?: unknown;
  readonly warnings?: unknown;
  readonly isPartial?: unknown;
}

/** These statuses mean that the server has no such endpoint. */
const NOT_OFFERED = [404, 405, 501];

/** The HTTP API of Prometheus, Thanos or Mimir. An incomplete reply is an error. */
export class ServerApi {
  constructor(
    private readonly base: URL,
    private readonly options: DownloadOptions,
  ) {}

  /** The `data` of `/api/v1/<endpoint>`. */
  async get(endpoint: string, parameters: Readonly<Record<string, string>> = {}): Promise<unknown> {
    const data = await this.getIfOffered(endpoint, parameters);
    if (data !== undefined) return data;
    throw this.fault(endpoint, 'the server has no such API. Does the URL need a prefix, such as /prometheus?');
  }

  /** Like `get`, but gives `undefined` if the server has no such endpoint. */
  async getIfOffered(endpoint: string, parameters: Readonly<Record<string, string>> = {}): Promise<unknown> {
    const url = this.urlOf(endpoint);
    // Thanos would otherwise answer from the stores that happen to be up.
    for (const [name, value] of Object.entries({ ...parameters, partial_response: 'false' }))
      url.searchParams.set(name, value);
    const answer = await download(url, { accept: 'application/json' }, this.options);
    const { status } = answer;
    if (NOT_OFFERED.includes(status)) return undefined;
    if (status === 401 || status === 403) {
      throw this.fault(
        endpoint,
        `the server answered ${status}. Send credentials, or Mimir's X-Scope-OrgID, with --header.`,
      );
    }
    const reply = jsonOf(answer) as Reply | null | undefined;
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
    const safe = withoutSecrets(reason, this.options);
    return new PrombridgeError('PROMBRIDGE_SERVER', `${withoutCredentials(this.urlOf(endpoint).href)}: ${safe}`);
  }

  private urlOf(endpoint: string): URL {
    const url = new URL(this.base);
    url.pathname = `${url.pathname.replace(/(?:\/api\/v1(?:\/rules)?)?\/?$/, '')}/api/v1/${endpoint}`;
    return url;
  }
}
