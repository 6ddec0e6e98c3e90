import { isAscii, isUtf8 } from 'node:buffer';
import { ReadError } from '../../model/errors.js';
import { unreadable } from './faults.js';

export interface Charset {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be';
  readonly bom: boolean;
}

const FOREIGN_SIGNATURES: readonly (readonly [hex: string, what: string])[] = [
  ['fffe0000', 'UTF-32 text. Save it as UTF-8'],
  ['0000feff', 'UTF-32 text. Save it as UTF-8'],
  ['504b0304', 'a zip archive. Unpack it first'],
  ['28b52ffd', 'compressed with zstd. Unpack it first'],
  ['fd377a585a00', 'compressed with xz. Unpack it first'],
  ['89504e47', 'a PNG image'],
  ['255044462d', 'a PDF document'],
];

/** Goes by the byte-order mark, or without one by the zero bytes that UTF-16 puts beside ASCII. */
export function detectCharset(bytes: Uint8Array): Charset {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return { name: 'utf-16le', bom: true };
  if (a === 0xfe && b === 0xff) return { name: 'utf-16be', bom: true };
  if (a && b === 0 && c && d === 0) return { name: 'utf-16le', bom: false };
  if (a === 0 && b && c === 0 && d) return { name: 'utf-16be', bom: false };
  return { name: 'utf-8', bom: a === 0xef && b === 0xbb && c === 0xbf };
}

/** The text without its byte-order mark. A legacy code page is refused, since no file says which one it is in. */
export function decodeText(bytes: Buffer, charset: Charset, file: string): string {
  const start = bytes.toString('hex', 0, 8);
  const foreign = FOREIGN_SIGNATURES.find(([hex]) => start.startsWith(hex));
  if (foreign) throw unreadable(file, `this is ${foreign[1]}.`);
  if (charset.name === 'utf-8') {
    const body = bytes.subarray(charset.bom ? 3 : 0);
    // Nearly every file is ASCII, which needs copying and no decoding.
    if (isAscii(body)) return body.toString('latin1');
    if (!isUtf8(body)) throw notUtf8(body, file);
    return body.toString();
  }
  if (bytes.length % 2 === 1) throw unreadable(file, 'the UTF-16 text is cut off in the middle of a character.');
  const body = bytes.subarray(charset.bom ? 2 : 0);
  return (charset.name === 'utf-16be' ? Buffer.from(body).swap16() : body).toString('utf16le');
}

export function encodeText(text: string, { name, bom }: Charset): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, name === 'utf-8' ? 'utf8' : 'utf16le');
  return name === 'utf-16be' ? bytes.swap16() : bytes;
}

function notUtf8(bytes: Buffer, file: string): ReadError {
  // Decoding replaces what is invalid, so the first byte that does not survive a round trip is at the fault.
  const repaired = Buffer.from(bytes.toString());
  let offset = bytes.findIndex((byte, index) => byte !== repaired[index]);
  if (offset < 0) offset = bytes.length;
  while (((repaired[offset] ?? 0) & 0xc0) === 0x80) offset--;
  const lines = bytes.toString('utf8', 0, offset).split('\n');
  const position = { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  const byte = `0x${bytes.toString('hex', offset, offset + 1).toUpperCase()}`;
  const cutOff = bytes.subarray(offset).every((value, index) => (index === 0 ? value >= 0xc2 : value >> 6 === 2));
  return new ReadError(
    position,
    cutOff
      ? 'the file is cut off in the middle of a character. Download it again.'
      : `the byte ${byte} is not UTF-8: the file is binary, or in a legacy code page such as Windows-1252. Save it as UTF-8.`,
  );
}
