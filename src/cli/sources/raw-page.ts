import { collectBytes, readBytes } from '../files/bytes.js';
import { textOf, unpack } from '../files/decode.js';
import { readFromGit } from './git.js';
import {
  formatOfContentType,
  looksLikeJson,
  looksLikeProtobuf,
  refuseMistakes,
  withoutBrowserMarkup,
} from './recognise.js';
import type { RawPage, SourceOptions } from './source.js';
import type { SourceSpec } from './spec.js';

/** The sources that are bytes to be parsed. */
export type PageSpec = Extract<SourceSpec, { kind: 'stdin' | 'file' | 'git' | 'url' }>;

/** Fetches a page and takes off its packaging. What was never a page is refused; an empty one is not. */
export async function readRawPage(spec: PageSpec, name: string, options: SourceOptions): Promise<RawPage> {
  switch (spec.kind) {
    case 'stdin':
      return savedPage(await collectBytes(process.stdin, name, options.limits), name, options);
    case 'file':
      return savedPage(await readBytes(spec.path, options.limits), name, options);
    case 'git':
      return savedPage(await readFromGit(spec.revision, spec.path, options), name, options);
    case 'url':
      return livePage(spec.url, name, options);
  }
}

export function savedPage(saved: Buffer, name: string, options: Pick<SourceOptions, 'limits' | 'from'>): RawPage {
  const unpacked = unpack(saved, name, options.limits);
  const { bytes, packaging } = unpacked;
  const contentType = packaging.head?.headers.get('content-type');
  const announced = formatOfContentType(contentType);
  // Any file server calls a saved page text/plain, so that one proves nothing.
  const format = options.from ?? (announced === 'text' ? undefined : announced);
  if (format === 'protobuf' || (!format && packaging.charset.name === 'utf-8' && looksLikeProtobuf(bytes))) {
    return { name, live: false, contentType, format: 'protobuf', bytes };
  }
  const text = withoutBrowserMarkup(textOf(unpacked, name));
  refuseMistakes(text, name);
  return { name, live: false, contentType, format: format ?? (looksLikeJson(text) ? 'json' : undefined), text };
}

async function livePage(url: URL, name: string, options: SourceOptions): Promise<RawPage> {
  const { scrape } = await import('./scrape.js');
  const { body, contentType } = await scrape(url, options);
  // Prometheus goes by the Content-Type alone, and version 2 reads as text whatever it does not know.
  const format = options.from ?? formatOfContentType(contentType) ?? 'text';
  if (format === 'protobuf') return { name, live: true, contentType, format, bytes: body };
  const text = body.toString();
  refuseMistakes(text, name);
  return { name, live: true, contentType, format, text };
}
