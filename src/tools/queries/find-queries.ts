import { ReadError } from '../../model/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../../model/limits.js';
import { Search } from './find/search.js';
import type { Query, QueryFile } from './query.js';
import { fileText } from '../io/documents/source-text.js';

export interface FindOptions {
  readonly limits?: Limits;
  /** The series names of both sources. With them, PromQL over these metrics is found in any file. */
  readonly names?: ReadonlySet<string>;
}

/**
 * Finds the PromQL in dashboards and rule files, ordered by file as given and then by position. What should hold a
 * query but cannot be read as one is listed too, as `unreadable`. A malformed file throws a `ReadError`.
 */
export function findQueries(files: readonly QueryFile[], { limits = DEFAULT_LIMITS }: FindOptions = {}): Query[] {
  const search = new Search(limits);
  for (const { path, text } of files) {
    try {
      search.add(fileText(path, text), path);
    } catch (error) {
      // The parsers recurse, so the stack is what bounds a document's depth.
      if (!(error instanceof RangeError)) throw error;
      throw new ReadError({ file: path, line: 1, column: 1 }, 'it is nested too deeply to be a dashboard or rules');
    }
  }
  const order = new Map(files.map(({ path }, index) => [path, index]));
  const rank = ({ file }: Query): number => order.get(file) ?? 0;
  return search.queries().sort((a, b) => rank(a) - rank(b) || a.line - b.line || a.column - b.column);
}
