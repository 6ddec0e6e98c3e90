import { positionText, PrombridgeError } from '../../model/errors.js';
import { sourceName } from '../io/addresses.js';
import { unreadable } from '../io/faults.js';
import type { FileTree } from './code/files/file-tree.js';
import { GitRevision, isFolder } from './git.js';
import { parseExposition, type ParseOptions } from './parse-exposition.js';
import { readRawExposition } from './raw-exposition.js';
import type { RawExposition, Source, SourceOptions } from './source.js';
import { parseSource } from './spec.js';

export interface LoadOptions extends SourceOptions, ParseOptions {
  /** The caller shows `Source.unresolved` in a report. Otherwise each is passed to `onWarning`. */
  readonly reportsUnresolved?: boolean;
  /** A folder that declares no metrics gives an empty source, and no `NoMetricsError`. */
  readonly allowsNoMetrics?: boolean;
}

/** The source code in a folder declares no metrics that could be read. */
export class NoMetricsError extends PrombridgeError {
  constructor({ name, unresolved = [] }: Source) {
    const places = unresolved.slice(0, 10).map((each) => `\n  ${positionText(each)}: ${each.reason}`);
    const advice =
      places.length > 0
        ? `Supply what is missing under "code" in the configuration, or name a module or a URL.${places.join('')}`
        : 'Name the folder of the service, a module that exports its registry, or its URL.';
    super(
      'PROMBRIDGE_UNREADABLE',
      `${name}: no metrics were found in the JavaScript and TypeScript of this folder. ${advice}`,
    );
  }
}

/** Reads a SOURCE argument of any kind. One that holds no metrics is an error, so that it never passes a check. */
export async function loadSource(source: string, options: LoadOptions): Promise<Source> {
  options.onProgress?.(`Reading ${sourceName(source)}`);
  const opened = await open(source, options);
  const loaded = typeof opened === 'function' ? await opened() : await parseExposition(opened, options);
  const failsScrape = options.listFaults && loaded.faults?.some(({ only }) => only === undefined);
  if (loaded.families.length > 0 || failsScrape || loaded.declarations) return loaded;
  throw unreadable(loaded.name, 'this is empty: it holds no metrics.');
}

/** The text or bytes of a source before they are parsed. A folder, a module and a server have none. */
export async function loadRawExposition(source: string, options: SourceOptions): Promise<RawExposition | undefined> {
  const opened = await open(source, options);
  return typeof opened === 'function' ? undefined : opened;
}

/** Gives an exposition to parse, or else the function that reads the source. A new kind of source is added here. */
async function open(source: string, options: LoadOptions): Promise<RawExposition | (() => Promise<Source>)> {
  const spec = parseSource(source);
  const name = sourceName(source);
  switch (spec.kind) {
    case 'server':
      return async () => (await import('./server/series.js')).readServer(spec, name, options);
    case 'module':
      return async () => (await import('./module/load.js')).loadModule(spec, name, options);
    case 'folder':
      return async () =>
        loadCode((await import('./code/files/file-tree.js')).workingTree(spec.path, options.exclude), name, options);
    case 'git': {
      const git = new GitRevision(spec.revision, spec.path, options);
      // A folder that the revision does not have yet declares nothing.
      const isCode = (options.allowsNoMetrics === true && isFolder(spec.path)) || git.isFolder();
      if (!isCode) return readRawExposition(spec, name, options);
      return async () =>
        loadCode((await import('./code/files/git-tree.js')).gitTree(git, spec.path, options.exclude), name, options);
    }
    default:
      return readRawExposition(spec, name, options);
  }
}

async function loadCode(tree: FileTree, name: string, options: LoadOptions): Promise<Source> {
  const source = { name, ...(await import('./code/read-code.js')).readCode(tree, options.code) };
  // On the new side of a comparison, the metrics may only have become unresolvable.
  const mayBeEmpty = options.allowsNoMetrics ?? (options.listFaults === true && source.unresolved.length > 0);
  if (source.families.length === 0 && !mayBeEmpty) throw new NoMetricsError(source);
  if (!options.reportsUnresolved)
    for (const each of source.unresolved) options.onWarning?.(`${positionText(each)}: ${each.reason}`);
  return source;
}
