import { unreadable } from '../io/faults.js';
import type { PageFormat } from './source.js';

const SNIFFED = 4096;

/** What people give in place of a page by mistake, by how it starts. */
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^\s*<[!?a-z]/i, 'this is an HTML page, perhaps a login or error page, and not a page of metrics.'],
  [/^From: <Saved by|^MIME-Version:/, 'this is a web archive. Save the page as plain text, or give its URL.'],
  [
    /^\s*StatusCode +: \d+/,
    "this is PowerShell's summary of a response, which cuts the page short. Use Invoke-WebRequest -OutFile.",
  ],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer, not the file that it stands for.'],
  [/^(?:groups|apiVersion):(?:\s|$)/m, 'this looks like a rule file or manifest, not a page. Give it to --rules.'],
];

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', nbsp: '\u00a0', '#39': "'" }));

/** The format that a `Content-Type` selects in Prometheus. */
export function formatOfContentType(contentType = ''): PageFormat | undefined {
  const mediaType = contentType.split(';', 1)[0]?.trim().toLowerCase();
  if (mediaType === 'application/vnd.google.protobuf') return 'protobuf';
  if (mediaType === 'application/openmetrics-text') return 'openmetrics';
  return mediaType === 'text/plain' ? 'text' : undefined;
}

/**
 * An array, or an object: a sample with a quoted name also starts with `{"`, but has no colon after the name.
 * `[object Promise]` is what an endpoint serves that does not await `metrics()`, and is a faulty page.
 */
export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\[(?!object )|\/[/*]|\{\s*(?:\}|\/[/*]|"(?:[^"\\]|\\.)*"\s*:))/.test(text.slice(0, SNIFFED));
}

/** The text of a plain page that a browser saved inside the markup with which it shows such pages. */
export function withoutBrowserMarkup(text: string): string {
  const opening = /^\s*(?:<!.*>\s*){0,2}<html>\s*<head>(?:<(?:meta|link)\b[^>]*>\s*)*<\/head>\s*<body>\s*<pre\b[^>]*>/i;
  const [markup] = opening.exec(text.slice(0, SNIFFED)) ?? [];
  const end = markup ? text.indexOf('</pre>') : -1;
  if (!markup || end < 0) return text;
  const page = text.slice(markup.length, end);
  return markup.replace(/[^\n]/g, '') + page.replace(/&(#?\w+);/g, (all, name: string) => ENTITIES.get(name) ?? all);
}

/** Refuses, with the likely cause, text that was never a page of metrics. */
export function refuseMistakes(text: string, name: string): void {
  const start = text.replace(/^\ufeff/, '').slice(0, SNIFFED);
  const mistake = MISTAKES.find(([pattern]) => pattern.test(start));
  if (mistake) throw unreadable(name, mistake[1]);
  if (looksLikeJson(start) && /"(?:panels|targets|templating|elements)"\s*:\s*[[{]/.test(text)) {
    throw unreadable(name, 'this looks like a dashboard, not a page of metrics. Give it to --dashboards.');
  }
}
