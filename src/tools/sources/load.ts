import { unreadable } from '../io/faults.js';
import { parseExposition, type ParseOptions } from './parse-exposition.js';
import { readRawExposition } from './raw-exposition.js';
import type { Source, SourceOptions } from './source.js';
import { parseSource } from './spec.js';
import { sourceName } from '../io/addresses.js';

/** Reads a SOURCE argument of any kind. One that holds no metrics is an error, so that it never passes a check. */
export async function loadSource(source: string, options: SourceOptions & ParseOptions): Promise<Source> {
  options.onProgress?.(`Reading ${sourceName(source)}`);
  const loaded = await read(source, options);
  const failsScrape = options.listFaults && loaded.faults?.some(({ prometheus }) => prometheus === undefined);
  if (loaded.families.length > 0 || failsScrape) return loaded;
  throw unreadable(loaded.name, 'this is empty: it holds no metrics.');
}

async function read(source: string, options: SourceOptions & ParseOptions): Promise<Source> {
  const spec = parseSource(source);
  const name = sourceName(source);
  if (spec.kind === 'server') return (await import('./server/series.js')).readServer(spec, name, options);
  if (spec.kind === 'module') return (await import('./module/load.js')).loadModule(spec, name, options);
  return parseExposition(await readRawExposition(spec, name, options), options);
}
