import { PrombridgeError } from '../../model/errors.js';
import { findQueries } from '../queries/find-queries.js';
import type { Query } from '../queries/query.js';
import type { TextFile } from '../io/decode.js';
import { readQueryFiles } from './query-files.js';
import type { Settings } from '../config/settings.js';

export interface LoadedQueries {
  readonly files: readonly TextFile[];
  readonly queries: readonly Query[];
}

/** Every query under `dashboards` and `rules`. A PATH with none is an error, since it would check nothing. */
export async function loadQueries(settings: Settings): Promise<LoadedQueries> {
  const { dashboards, rules, limits } = settings;
  const { files, byPath } = await readQueryFiles([...dashboards, ...rules], settings);
  const queries = findQueries(files, { limits });
  const withQueries = new Set(queries.map(({ file }) => file));
  for (const [path, found] of byPath) {
    if (found.some((file) => withQueries.has(file.path))) continue;
    throw new PrombridgeError('PROMBRIDGE_NO_QUERIES', `${path}: found no PromQL query here.`);
  }
  return { files, queries };
}
