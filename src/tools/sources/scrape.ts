import { STATUS_CODES } from 'node:http';
import { CONTENT_TYPES, type Format } from '../../formats/format.js';
import { PrombridgeError } from '../../model/errors.js';
import { download, type Download } from '../io/download.js';
import type { SourceOptions } from './source.js';
import { withoutCredentials } from '../io/addresses.js';

/** What Prometheus 2 asks for. Version 3 prefers the same formats in the same order. */
const USUAL_ACCEPT =
  'application/openmetrics-text;version=1.0.0,application/openmetrics-text;version=0.0.1;q=0.75,' +
  'text/plain;version=0.0.4;q=0.5,*/*;q=0.1';

/** Scrapes a URL as Prometheus would. Any status other than 200 is an error. */
export async function scrape(url: URL, options: SourceOptions): Promise<Download> {
  const headers = {
    accept: options.requestFormat ? acceptOnly(options.requestFormat) : USUAL_ACCEPT,
    'x-prometheus-scrape-timeout-seconds': String(options.timeoutMs / 1000),
  };
  const answer = await download(url, headers, options);
  if (answer.status === 200) return answer;
  const status = `${answer.status} ${STATUS_CODES[answer.status] ?? ''}`.trim();
  const from = answer.redirectedTo ? `it redirects to ${answer.redirectedTo}, which` : 'the server';
  const reason = `${withoutCredentials(url.href)}: ${from} answered ${status}${explanation(answer)}`;
  throw new PrombridgeError('PROMBRIDGE_UNREACHABLE', reason);
}

function acceptOnly(format: Format): string {
  return CONTENT_TYPES[format].replace('; charset=utf-8', '').replaceAll(' ', '');
}

function explanation({ status, redirectedTo, body }: Download): string {
  if (status === 401 || status === 403) {
    return redirectedTo
      ? '. Credentials do not follow a redirect to another host.'
      : '. Send credentials with --header.';
  }
  // Only prombridge's own failures are quoted: another server's error page may echo the request's credentials.
  const [failure] = /PROMBRIDGE_[A-Z_]+: .*/.exec(body.toString('utf8', 0, 400)) ?? [];
  return failure ? `: ${failure}` : '.';
}
