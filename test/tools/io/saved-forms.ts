import { gzipSync } from 'node:zlib';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const head = (...lines: string[]) => ['HTTP/1.1 200 OK', ...lines, '', ''].join('\r\n');
const curl = (text: string) => head('Content-Type: text/plain', `Content-Length: ${Buffer.byteLength(text)}`) + text;

/** The ways in which editors, shells and HTTP clients save a text, with the lines that each puts on top. */
export const SAVED_FORMS: [name: string, save: (text: string) => Buffer, linesOnTop: number][] = [
  ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`), 0],
  ['UTF-16 from PowerShell', (text) => utf16(`\ufeff${crlf(text)}`), 0],
  ['big-endian UTF-16', (text) => utf16(`\ufeff${text}`).swap16(), 0],
  ['UTF-16 with no mark', utf16, 0],
  ['CRLF', (text) => Buffer.from(crlf(text)), 0],
  ['no final newline', (text) => Buffer.from(text.trimEnd()), 0],
  ['blank lines', (text) => Buffer.from(`\n\n${text}\n\n`), 2],
  ['gzip', (text) => gzipSync(text), 0],
  ['headers from curl -i', (text) => Buffer.from(curl(text)), 4],
  [
    'headers from curl -iL',
    (text) => Buffer.from(`HTTP/2 302 \r\nlocation: /b\r\ncontent-length: 9999\r\n\r\n${curl(text)}`),
    8,
  ],
  [
    'headers over a gzip body',
    (text) => Buffer.concat([Buffer.from(head('Content-Encoding: gzip')), gzipSync(text)]),
    3,
  ],
  ['headers in UTF-16', (text) => utf16(`\ufeff${curl(text)}`), 4],
];

/** Files whose content cannot be trusted, whatever they were meant to hold. */
export const SPOILED_FORMS: [name: string, save: (text: string) => Buffer, cause: RegExp][] = [
  ['a legacy code page', (text) => Buffer.from(text, 'latin1'), /:\d+:\d+: the byte 0xE9 is not UTF-8.*code page/],
  ['gzip that is cut off', (text) => gzipSync(text).subarray(0, 50), /gzip data is cut off/],
  ['a body shorter than Content-Length', (text) => Buffer.from(curl(text).slice(0, -8)), /cut off: Content-Length is/],
  ['a cut inside a character', (text) => Buffer.from(text).subarray(0, text.indexOf('é') + 1), /cut off in the middle/],
  ['UTF-16 that is cut off', (text) => utf16(`\ufeff${text}`).subarray(0, 41), /cut off in the middle/],
  [
    'a saved 401',
    (text) => Buffer.from(`HTTP/1.1 401 Unauthorized\r\n\r\n${text}`),
    /saved "HTTP\/1.1 401 Unauthorized"/,
  ],
  [
    'an HTML login page',
    () => Buffer.from('<!DOCTYPE html>\n<html><body><form>Sign in</form></body></html>'),
    /HTML page/,
  ],
  ['a zip archive', (text) => Buffer.from(`PK\u0003\u0004${text}`), /zip archive/],
  ['an empty file', () => Buffer.alloc(0), /empty/],
  ['only a byte-order mark and blanks', () => Buffer.from('\ufeff \r\n'), /empty/],
];
