import { isAbsolute, join } from 'node:path';
import { badSource, isBareAddress, parseUrl, sourceName } from '../io/addresses.js';
import { withSlashes } from '../io/globs.js';
import { isFolder } from './git.js';

/** What the text of a SOURCE argument refers to. Only git can tell whether a `git` path is a file or a folder. */
export type SourceSpec =
  | { readonly kind: 'stdin' }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'folder'; readonly path: string }
  | { readonly kind: 'url'; readonly url: URL }
  | { readonly kind: 'server'; readonly url: URL; readonly selection: string }
  | { readonly kind: 'git'; readonly revision: string; readonly path: string }
  | { readonly kind: 'module'; readonly path: string; readonly exportName?: string };

const ADDRESS = /^(?:([a-z]+)\+)?([a-z][a-z\d+.-]+:\/\/[^#]*)#?(.*)$/is;
const GIT = /^git:([^:-][^:]*):(.+)$/;
const MODULE = /^(.+\.[cm]?[jt]sx?)(?:#([^#/\\]*))?$/i;

export function parseSource(source: string): SourceSpec {
  if (source === '-') return { kind: 'stdin' };
  const [, server, address, selection = ''] = ADDRESS.exec(source) ?? [];
  if (address && server?.toLowerCase() === 'prometheus') return { kind: 'server', url: parseUrl(address), selection };
  if (address) return { kind: 'url', url: parseUrl(source) };
  if (source.startsWith('git:')) {
    const [, revision, path] = GIT.exec(source) ?? [];
    if (path && MODULE.test(path) && !isFolder(path)) {
      throw badSource(`${source}: a module cannot run from git. Name its folder, or a committed snapshot.`);
    }
    if (revision && path) return { kind: 'git', revision, path };
    throw badSource(`${source}: write a git source as git:REVISION:PATH, such as git:main:src.`);
  }
  if (isBareAddress(source)) {
    throw badSource(`${sourceName(source)}: no such file. A URL starts with http:// or https://.`);
  }
  if (isFolder(source)) return { kind: 'folder', path: source };
  const [, path, exportName] = MODULE.exec(source) ?? [];
  if (path) return { kind: 'module', path, ...(exportName && { exportName }) };
  return { kind: 'file', path: source };
}

/** Whether a SOURCE or a PATH names a server, with or without a prefix such as `prometheus+`. */
export function isAddress(text: string): boolean {
  return ADDRESS.test(text);
}

/** The file or folder on this machine that a SOURCE or a PATH names, if it names one. It never throws. */
export function localPathOf(text: string): string | undefined {
  if (text === '-' || isAddress(text) || GIT.test(text)) return undefined;
  return MODULE.exec(text)?.[1] ?? text;
}

/** Puts `folder` in front of the relative path in a SOURCE, a PATH or a `path#part`. Anything else stays as it is. */
export function rebaseSource(text: string, folder: string): string {
  const [, revision, rest = text] = GIT.exec(text) ?? [];
  const [path = '', ...parts] = rest.split('#');
  if (folder === '' || text === '-' || isAddress(text) || isAbsolute(path)) return text;
  return (revision ? `git:${revision}:` : '') + [withSlashes(join(folder, path)), ...parts].join('#');
}
