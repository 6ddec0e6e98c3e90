import { existsSync } from 'node:fs';
import { PrombridgeError } from '../../model/errors.js';

/** A URL without its scheme: `localhost:3000/metrics`, or `user:password@host/metrics`. */
const BARE_ADDRESS = /^(?!git:)(?:[\w.-]{2,}:\d+(?:[/?]|$)|[^\s/\\:@]{2,}:[^\s\\]*@)/;

export function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw badSource(`${withoutCredentials(text)}: this is not a valid http:// or https:// URL.`);
}

/** A SOURCE as reports and errors show it. */
export function sourceName(source: string): string {
  if (source === '-') return 'standard input';
  if (source.includes('://')) return withoutCredentials(source);
  return isBareAddress(source) ? withoutCredentials(`://${source}`).slice('://'.length) : source;
}

export function isBareAddress(source: string): boolean {
  return BARE_ADDRESS.test(source) && !existsSync(source);
}

/** A URL, valid or not, without its user and password, and with the values in its query masked. */
export function withoutCredentials(url: string): string {
  const [, start = '', fragment = ''] = /^([^]*?)(#[^@]*|#[\w:]*\{[^]*\}[^@]*)?$/.exec(url) ?? [];
  // A password may hold any character unescaped, so all up to the last `@` goes, unless that is in the query.
  const userInfo = /:\/\/[^/]*\/[^?@]*\?/.test(start) && URL.canParse(start) ? /:\/\/[^/]*@/ : /:\/\/[^]*@/;
  const [address = '', ...query] = start.replace(userInfo, '://').split('?');
  const masked = query.join('?').replace(/(^|&)([^=&]*=)?[^&]+/g, '$1$2***');
  return address + (masked && `?${masked}`) + fragment;
}

export function badSource(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_BAD_SOURCE', reason);
}
