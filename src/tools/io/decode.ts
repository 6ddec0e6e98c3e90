import { gzipSync } from 'node:zlib';
import type { Limits } from '../../model/limits.js';
import { gunzip, isGzip } from './bytes.js';
import { decodeText, detectCharset, encodeText, type Charset } from './charset.js';
import { checkLength, findResponseHead, type ResponseHead } from './saved-response.js';

/** How a file was saved: all that is needed to write a changed text back the same way. */
export interface Packaging {
  readonly charset: Charset;
  /** What was compressed: the whole file, or the body under an HTTP head. */
  readonly gzip?: 'file' | 'body';
  readonly head?: ResponseHead;
}

/** A file's content with compression and HTTP head taken off. It may still be binary. */
export interface Unpacked {
  readonly bytes: Buffer;
  readonly packaging: Packaging;
}

/** A user's file as text, with its line ends as they were and no byte-order mark. */
export interface TextFile {
  readonly path: string;
  readonly text: string;
  readonly packaging: Packaging;
}

const LONGEST_HEAD = 2 ** 17;

export function unpack(saved: Buffer, file: string, limits: Limits): Unpacked {
  const bytes = isGzip(saved) ? gunzip(saved, file, limits) : saved;
  const charset = detectCharset(bytes);
  const packaging: Packaging = { charset, ...(bytes !== saved && { gzip: 'file' }) };
  const head = findResponseHead(peek(bytes, charset), file);
  if (!head) return { bytes, packaging };

  const wide = charset.name !== 'utf-8';
  const mark = encodeText('', charset);
  const body = bytes.subarray(mark.length + head.text.length * (wide ? 2 : 1));
  if (isGzip(body)) return { bytes: gunzip(body, file, limits), packaging: { charset, head, gzip: 'body' } };
  const content = Buffer.concat([mark, body]);
  checkLength(head, wide ? Buffer.byteLength(decodeText(content, charset, file)) : body.length, file);
  return { bytes: content, packaging: { ...packaging, head } };
}

/** Reads a file as editors, browsers, PowerShell and `curl -i` save it. Lines count as they do in the file. */
export function decodeFile(saved: Buffer, path: string, limits: Limits): TextFile {
  const { bytes, packaging } = unpack(saved, path, limits);
  return { path, text: textOf({ bytes, packaging }, path), packaging };
}

/** Blank lines stand in for an HTTP head, so that positions in the text are positions in the file. */
export function textOf({ bytes, packaging }: Unpacked, file: string): string {
  return headLines(packaging) + decodeText(bytes, packaging.charset, file);
}

/** The inverse of `decodeFile`, for its text or an edited version of it. */
export function encodeFile(text: string, packaging: Packaging): Buffer {
  const { charset, gzip, head } = packaging;
  const content = text.slice(headLines(packaging).length);
  const encoded = encodeText(content, { ...charset, bom: false });
  const body = gzip === 'body' ? gzipSync(encoded) : encoded;
  const length = gzip === 'body' ? body.length : Buffer.byteLength(content);
  const headText = head?.text.replace(/(content-length: *)\d+(?![^]*^HTTP\/)/im, `$1${length}`) ?? '';
  const headBytes = Buffer.from(headText, 'latin1').toString();
  const bytes = Buffer.concat([encodeText(charset.name === 'utf-8' ? headBytes : headText, charset), body]);
  return gzip === 'file' ? gzipSync(bytes) : bytes;
}

function headLines({ head }: Packaging): string {
  return head?.text.replace(/[^\n]/g, '') ?? '';
}

/** The start of a file with one character per code unit, whether or not what follows is text. */
function peek(bytes: Buffer, charset: Charset): string {
  const start = bytes.subarray(encodeText('', charset).length, LONGEST_HEAD);
  if (charset.name === 'utf-8') return start.toString('latin1');
  const even = Buffer.from(start.subarray(0, start.length - (start.length % 2)));
  return (charset.name === 'utf-16be' ? even.swap16() : even).toString('utf16le');
}
