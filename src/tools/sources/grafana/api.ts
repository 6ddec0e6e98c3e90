import { setTimeout as sleep } from 'node:timers/promises';
import { PrombridgeError } from '../../../model/errors.js';
import { withoutCredentials } from '../../io/addresses.js';
import { download, type Download, type DownloadOptions, jsonOf, withoutSecrets } from '../../io/download.js';
import { isRecord } from '../../io/json.js';

type UrlParameters = Readonly<Record<string, string | number>>;

const BUSY = [429, 503];
const MAX_RETRIES = 5;
const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 60_000;

/** Grafana's HTTP API. It only reads, and retries while the server says that it is busy. */
export class GrafanaApi {
  constructor(
    private readonly base: URL,
    private readonly options: DownloadOptions,
  ) {}

  /** The JSON at a path. Any status other than 200 is an error. */
  async get(path: string, parameters?: UrlParameters): Promise<unknown> {
    return this.json(path, await this.request(path, parameters));
  }

  async request(path: string, parameters: UrlParameters = {}): Promise<Download> {
    const url = this.urlOf(path);
    for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, String(value));
    for (let retries = 0; ; retries++) {
      const reply = await download(url, { accept: 'application/json' }, this.options);
      const wait = waitBeforeRetry(reply) ?? FIRST_WAIT_MS * 2 ** retries;
      if (!BUSY.includes(reply.status) || retries === MAX_RETRIES || wait > LONGEST_WAIT_MS) return reply;
      await sleep(wait);
    }
  }

  json(path: string, reply: Download): unknown {
    const body = jsonOf(reply);
    if (reply.status !== 200) {
      const message = isRecord(body) && typeof body.message === 'string' ? ` (${body.message})` : '';
      throw this.error(path, `Grafana answered ${reply.status}${message}.${adviceFor(reply)}`);
    }
    if (body !== undefined) return body;
    throw this.error(path, "the reply is not complete JSON. Is this Grafana's root URL, with no login page before it?");
  }

  error(path: string, reason: string): PrombridgeError {
    return new PrombridgeError('PROMBRIDGE_SERVER', `${this.address(path)}: ${withoutSecrets(reason, this.options)}`);
  }

  /** The URL of a path, safe to print. */
  address(path: string): string {
    return withoutCredentials(Object.assign(this.urlOf(path), { search: '', hash: '' }).href);
  }

  private urlOf(path: string): URL {
    const url = new URL(this.base);
    url.pathname = url.pathname.replace(/\/$/, '') + path;
    return url;
  }
}

/** `Retry-After` is a number of seconds or a date. */
function waitBeforeRetry({ retryAfter = '' }: Download): number | undefined {
  const wait = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

function adviceFor({ status, redirectedTo }: Download): string {
  if (redirectedTo) return ` The request was redirected to ${redirectedTo}, which gets no credentials.`;
  if (status === 401) return " Send a service account token with --header 'Authorization: Bearer TOKEN'.";
  if (status === 403) return ' The token must be allowed to read dashboards, library panels and alert rules.';
  if (status === 404) return " Is this Grafana's root URL? If it is, something was deleted just now: run again.";
  return BUSY.includes(status) ? ' It is still busy. Try again later.' : '';
}
