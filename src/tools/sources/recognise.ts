import { unreadable } from '../io/faults.js';
import type { PageFormat } from './source.js';

const SNIFFED = 4096;

/** Files that are often given by mistake, recognised by how they start. */
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^\s*<[!?a-z]/i, 'this is an HTML page, perhaps for a login or an error, and not scrape output.'],
  [/^From: <Saved by|^MIME-Version:/, 'this is a web archive. Save the metrics as plain text, or give its URL.'],
  [
    /^\s*StatusCode +: \d+/,
    "this is PowerShell's summary of a response, which leaves most of it out. Use Invoke-WebRequest -OutFile.",
  ],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer, not the file itself.'],
  [
    /^(?:groups|apiVersion):(?:\s|$)/m,
    'this looks like a rule file or manifest, not scrape output. Give it to --rules.',
  ],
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
 * `[object Promise]` is what an endpoint serves that does not await `metrics()`, and counts as a faulty exposition.
 */
export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\[(?!object )|\/[/*]|\{\s*(?:\}|\/[/*]|"(?:[^"\\]|\\.)*"\s*:))/.test(text.slice(0, SNIFFED));
}

/** Removes the HTML that a browser puts around plain text when it saves it. */
export function withoutBrowserMarkup(text: string): string {
  const opening = /^\s*(?:<!.*>\s*){0,2}<html>\s*<head>(?:<(?:meta|link)\b[^>]*>\s*)*<\/head>\s*<body>\s*<pre\b[^>]*>/i;
  const [markup] = opening.exec(text.slice(0, SNIFFED)) ?? [];
  const end = markup ? text.indexOf('</pre>') : -1;
  if (!markup || end < 0) return text;
  const body = text.slice(markup.length, end);
  return markup.replace(/[^\n]/g, '') + body.replace(/&(#?\w+);/g, (all, name: string) => ENTITIES.get(name) ?? all);
}

/** Throws, with the likely cause, if the text is clearly not an exposition. */
export function refuseMistakes(text: string, name: string): void {
  const start = text.replace(/^\ufeff/, '').slice(0, SNIFFED);
  const mistake = MISTAKES.find(([pattern]) => pattern.test(start));
  if (mistake) throw unreadable(name, mistake[1]);
  if (looksLikeJson(start) && /"(?:panels|targets|templating|elements)"\s*:\s*[[{]/.test(text)) {
    throw unreadable(name, 'this looks like a dashboard, not scrape output. Give it to --dashboards.');
  }
}
