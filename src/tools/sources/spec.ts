import { badSource, isBareAddress, parseUrl, sourceName } from '../io/addresses.js';

/** What the text of a SOURCE argument refers to. */
export type SourceSpec =
  | { readonly kind: 'stdin' }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'url'; readonly url: URL }
  | { readonly kind: 'server'; readonly url: URL; readonly selection: string }
  | { readonly kind: 'git'; readonly revision: string; readonly path: string }
  | { readonly kind: 'module'; readonly path: string; readonly exportName?: string };

const MODULE = /^(.+\.[cm]?[jt]sx?)(?:#([^#/\\]*))?$/i;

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
