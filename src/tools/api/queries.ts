import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PrombridgeError } from '../../model/errors.js';
import { sampleNames } from '../../model/samples.js';
import type { Settings } from '../config/settings.js';
import type { Exposition } from '../diff/exposition.js';
import type { FilesRead } from '../queries/files-read.js';
import { searchFiles, type FindOptions, type SearchedFile } from '../queries/find-queries.js';
import type { Query } from '../queries/query.js';
import { reasonIn, type GivenFile, type GivenFiles } from './query-files.js';

/** The queries and other uses of metrics in the given files. */
export interface Readers {
  readonly files: readonly SearchedFile[];
  readonly queries: readonly Query[];
  /** Absent when no dashboards or rules were given. */
  readonly filesRead?: FilesRead;
  /** To find the same queries again in edited files. */
  readonly findOptions: FindOptions;
}

/** Settings for a command that reads the current folder unless it is given dashboards or rules. */
export function orCurrentFolder(settings: Settings): Settings {
  return settings.dashboards.length + settings.rules.length > 0 ? settings : { ...settings, rules: ['.'] };
}

/** Searches the files for queries and other uses of the metrics of `sources`. */
export function findReaders(given: GivenFiles, settings: Settings, sources: readonly Exposition[]): Readers {
  const all = [...new Set([...given.values()].flat())];
  const paths = (test: (file: GivenFile) => boolean): Set<string> => new Set(all.filter(test).map(({ path }) => path));
  const findOptions = {
    limits: settings.limits,
    names: new Set(
      sources.flatMap(({ families }) => families.flatMap((family) => [family.name, ...sampleNames(family)])),
    ),
    optional: paths(({ isNamed }) => !isNamed),
    readOnly: paths(({ problem }) => problem !== undefined),
  };
  const files = searchFiles(
    all.flatMap(({ content }) => content ?? []),
    findOptions,
  );
  const searched = new Map(files.map((file) => [file.path, file]));
  for (const [path, found] of given) {
    checkHasReader(
      path,
      found.flatMap((file) => searched.get(file.path) ?? []),
      findOptions.names,
      settings,
    );
  }
  const queries = files.flatMap((file) => file.queries);
  return { files, queries, findOptions, ...(given.size > 0 && { filesRead: countFiles(all, searched) }) };
}

/** A PATH in which nothing reads metrics is most likely a mistake, and would check nothing. A repository may have none. */
function checkHasReader(
  path: string,
  files: readonly SearchedFile[],
  names: ReadonlySet<string>,
  { onWarning }: Settings,
): void {
  const readsMetrics = ({ queries, relabelLists, strings }: SearchedFile): boolean =>
    queries.length + relabelLists.length > 0 ||
    strings.some(
      ({ source, keys }) =>
        /^(?:route|inhibit_?rules)$/i.test(keys.find((key) => key !== 'spec') ?? '') ||
        source.text.match(/[\w:]+/g)?.some((word) => names.has(word)),
    );
  if (files.some(readsMetrics)) return;
  const malformed = files.find((file) => file.malformed)?.malformed;
  const reason = `${path}: found no PromQL query here.${malformed ? ` One file is malformed: ${malformed.message}` : ''}`;
  if (existsSync(join(path, '.git')) || path === '.') onWarning?.(reason);
  else throw new PrombridgeError('PROMBRIDGE_NO_QUERIES', reason);
}

function countFiles(all: readonly GivenFile[], searched: ReadonlyMap<string, SearchedFile>): FilesRead {
  const counts = { known: 0, searched: 0, skipped: 0 };
  const unreadable = all.flatMap(({ path, problem }) => {
    const file = searched.get(path);
    const reason = problem ?? (file?.malformed && reasonIn(file.malformed, path));
    if (reason !== undefined) return [{ file: path, reason }];
    const isKnown = file && (file.relabelLists.length > 0 || file.queries.some(({ kind }) => kind !== 'embedded'));
    counts[isKnown ? 'known' : file ? 'searched' : 'skipped']++;
    return [];
  });
  return { ...counts, unreadable };
}
