import { isUtf8 } from 'node:buffer';
import { looksLikeProtobuf } from '../../formats/sniff.js';
import { collectBytes, isGzip, readBytes } from '../io/bytes.js';
import { detectCharset } from '../io/charset.js';
import { textOf, unpack } from '../io/decode.js';
import { GitRevision } from './git.js';
import { formatOfContentType, looksLikeJson, refuseMistakes, withoutBrowserMarkup } from './recognise.js';
import { responseFault } from './response-fault.js';
import { scrape } from './scrape.js';
import type { RawExposition, SourceOptions } from './source.js';
import type { SourceSpec } from './spec.js';

/** The sources that are bytes to be parsed. */
export type ExpositionSpec = Extract<SourceSpec, { kind: 'stdin' | 'file' | 'git' | 'url' }>;

/** Fetches, decompresses and decodes an exposition. Input of another kind, such as HTML, is refused. Empty input is not. */
export async function readRawExposition(
  spec: ExpositionSpec,
  name: string,
  options: SourceOptions,
): Promise<RawExposition> {
  switch (spec.kind) {
    case 'stdin':
      return savedExposition(await collectBytes(process.stdin, name, options.limits), name, options);
    case 'file':
      return savedExposition(await readBytes(spec.path, options.limits), name, options);
    case 'git':
      return savedExposition(new GitRevision(spec.revision, spec.path, options).readFile(), name, options);
    case 'url':
      return liveExposition(spec.url, name, options);
  }
}

function savedExposition(saved: Buffer, name: string, options: Pick<SourceOptions, 'limits' | 'from'>): RawExposition {
  const unpacked = unpack(saved, name, options.limits);
  const { bytes, packaging } = unpacked;
  const contentType = packaging.head?.headers.get('content-type');
  const announced = formatOfContentType(contentType);
  // A file server sends any saved file as text/plain, so that type says nothing about the format.
  const format = options.from ?? (announced === 'text' ? undefined : announced);
  const file = { name, live: false, contentType, packaging };
  if (format === 'protobuf' || (!format && packaging.charset.name === 'utf-8' && looksLikeProtobuf(bytes))) {
    return { ...file, format: 'protobuf', bytes };
  }
  const text = withoutBrowserMarkup(textOf(unpacked, name));
  refuseMistakes(text, name);
  return { ...file, format: format ?? (looksLikeJson(text) ? 'json' : undefined), text };
}

async function liveExposition(url: URL, name: string, options: SourceOptions): Promise<RawExposition> {
  const { body, contentType } = await scrape(url, options);
  const announced = formatOfContentType(contentType);
  const served = {
    name,
    live: true,
    contentType,
    faults: announced ? [] : [responseFault(unknownType(contentType), 3)],
  };
  // Prometheus uses only the Content-Type, and version 2 reads an unknown type as text.
  const format = options.from ?? announced ?? 'text';
  if (format === 'protobuf') return { ...served, format, bytes: body };
  const actual = format === 'json' ? 'JSON' : unexpectedEncoding(body);
  if (actual) {
    const fault = responseFault(`the body is ${actual}, which Prometheus does not expect under these headers`);
    return { ...savedExposition(body, name, options), ...served, faults: [fault] };
  }
  const text = body.toString();
  refuseMistakes(text, name);
  if (isUtf8(body)) return { ...served, format, text };
  return { ...served, format, text, notUtf8: true, faults: [responseFault('the scrape output is not valid UTF-8')] };
}

/** Names a body that Prometheus cannot read, but that we can read like a saved file, such as a stored baseline. */
function unexpectedEncoding(body: Buffer): string | undefined {
  if (isGzip(body)) return 'gzip data';
  if (detectCharset(body).name !== 'utf-8') return 'UTF-16 text';
  if (looksLikeProtobuf(body)) return 'protobuf';
  return looksLikeJson(body.toString('utf8', 0, 1000)) ? 'JSON' : undefined;
}

function unknownType(contentType: string | undefined): string {
  const fault = contentType === undefined ? 'there is no Content-Type' : `the Content-Type is ${contentType}`;
  return `${fault}, where text/plain or another metrics format is needed`;
}
