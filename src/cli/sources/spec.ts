import { existsSync } from 'node:fs';
import { PrombridgeError } from '../../model/errors.js';

/** What the text of a SOURCE argument refers to. */
export type SourceSpec =
  | { readonly kind: 'stdin' }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'url'; readonly url: URL }
  | { readonly kind: 'server'; readonly url: URL; readonly selection: string }
  | { readonly kind: 'git'; readonly revision: string; readonly path: string }
  | { readonly kind: 'module'; readonly path: string; readonly exportName?: string };

const MODULE = /^(.+\.[cm]?[jt]sx?)(?:#([^#/\\]*))?$/i;
/** A URL without its scheme: `localhost:3000/metrics`, or `user:password@host/metrics`. */
const BARE_ADDRESS = /^(?!git:)(?:[\w.-]{2,}:\d+(?:[/?]|$)|[^\s/\\:@]{2,}:[^\s\\]*@)/;

export function parseSource(source: string): SourceSpec {
  if (source === '-') return { kind: 'stdin' };
  const [, server, selection = ''] = /^prometheus\+([a-z]+:\/\/[^#]*)#?(.*)$/is.exec(source) ?? [];
  if (server) return { kind: 'server', url: parseUrl(server), selection };
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(source)) return { kind: 'url', url: parseUrl(source) };
  if (source.startsWith('git:')) {
    const [, revision, path] = /^git:([^:-][^:]*):(.+)$/.exec(source) ?? [];
    if (path && MODULE.test(path))
      throw badSource(`${source}: a module cannot run from git. Commit its snapshot, and name that.`);
    if (revision && path) return { kind: 'git', revision, path };
    throw badSource(`${source}: write a git source as git:REVISION:PATH, such as git:main:metrics.prom.`);
  }
  if (isBareAddress(source))
    throw badSource(`${sourceName(source)}: no such file. A URL starts with http:// or https://.`);
  const [, path, exportName] = MODULE.exec(source) ?? [];
  if (path) return { kind: 'module', path, ...(exportName && { exportName }) };
  return { kind: 'file', path: source };
}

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

function isBareAddress(source: string): boolean {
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

function badSource(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_BAD_SOURCE', reason);
}
