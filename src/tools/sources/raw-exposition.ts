import { isUtf8 } from 'node:buffer';
import { looksLikeProtobuf } from '../../formats/sniff.js';
import { collectBytes, isGzip, readBytes } from '../io/bytes.js';
import { detectCharset } from '../io/charset.js';
import { textOf, unpack } from '../io/decode.js';
import { readFromGit } from './git.js';
import { formatOfContentType, looksLikeJson, refuseMistakes, withoutBrowserMarkup } from './recognise.js';
import type { RawExposition, ScrapeFault, SourceOptions } from './source.js';
import type { SourceSpec } from './spec.js';
import { scrape } from './scrape.js';

/** The sources that are bytes to be parsed. */
export type ExpositionSpec = Extract<SourceSpec, { kind: 'stdin' | 'file' | 'git' | 'url' }>;

/** Fetches a page and takes off its packaging. What was never a page is refused; an empty one is not. */
export async function readRawExposition(
  spec: ExpositionSpec,
  name: string,
  options: SourceOptions,
): Promise<RawExposition> {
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

function savedPage(saved: Buffer, name: string, options: Pick<SourceOptions, 'limits' | 'from'>): RawExposition {
  const unpacked = unpack(saved, name, options.limits);
  const { bytes, packaging } = unpacked;
  const contentType = packaging.head?.headers.get('content-type');
  const announced = formatOfContentType(contentType);
  // Any file server calls a saved page text/plain, so that one proves nothing.
  const format = options.from ?? (announced === 'text' ? undefined : announced);
  if (format === 'protobuf' || (!format && packaging.charset.name === 'utf-8' && looksLikeProtobuf(bytes))) {
    return { name, live: false, contentType, packaging, format: 'protobuf', bytes };
  }
  const text = withoutBrowserMarkup(textOf(unpacked, name));
  refuseMistakes(text, name);
  return {
    name,
    live: false,
    contentType,
    packaging,
    format: format ?? (looksLikeJson(text) ? 'json' : undefined),
    text,
  };
}

async function livePage(url: URL, name: string, options: SourceOptions): Promise<RawExposition> {
  const { body, contentType } = await scrape(url, options);
  const announced = formatOfContentType(contentType);
  const served = { name, live: true, contentType, faults: announced ? [] : [unknownType(contentType)] };
  // Prometheus goes by the Content-Type alone, and version 2 reads as text whatever it does not know.
  const format = options.from ?? announced ?? 'text';
  if (format === 'protobuf') return { ...served, format, bytes: body };
  const obstacle = format === 'json' ? 'JSON' : disguise(body);
  if (obstacle) {
    const fault = { message: `the body is ${obstacle}, which Prometheus does not expect under these headers` };
    return { ...savedPage(body, name, options), ...served, faults: [fault] };
  }
  const text = body.toString();
  refuseMistakes(text, name);
  if (isUtf8(body)) return { ...served, format, text };
  return { ...served, format, text, notUtf8: true, faults: [{ message: 'the page is not valid UTF-8' }] };
}

/** What a body is that we can read as a saved file, as from a store of baselines, and Prometheus could not. */
function disguise(body: Buffer): string | undefined {
  if (isGzip(body)) return 'gzip data';
  if (detectCharset(body).name !== 'utf-8') return 'UTF-16 text';
  if (looksLikeProtobuf(body)) return 'protobuf';
  return looksLikeJson(body.toString('utf8', 0, 1000)) ? 'JSON' : undefined;
}

function unknownType(contentType: string | undefined): ScrapeFault {
  const fault = contentType === undefined ? 'there is no Content-Type' : `the Content-Type is ${contentType}`;
  return { message: `${fault}, where text/plain or another metrics format is needed`, prometheus: 3 };
}
