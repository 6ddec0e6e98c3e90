import { ReadError } from '../../model/errors.js';
import { groupBy } from '../../model/grouping.js';
import { DEFAULT_LIMITS, type Limits } from '../../model/limits.js';
import { fileText } from '../io/documents/source-text.js';
import { Library } from './find/library.js';
import type { RelabelList } from './find/relabel-lists.js';
import { FileSearch } from './find/search.js';
import type { Query, QueryFile } from './query.js';
import { EmbeddedQueries } from './text/embedded.js';
import type { FileString } from './text/file-string.js';
import { TextSearch } from './text/text-search.js';

export interface FindOptions {
  readonly limits?: Limits;
  /** The series names of both sources. With them, PromQL over these metrics is found in any file. */
  readonly names?: ReadonlySet<string>;
  /** The files that were found in a folder. If one of these is malformed, it is searched as text. Any other throws. */
  readonly optional?: ReadonlySet<string>;
  /** The files that could not be written back byte for byte. Their queries have no `source`. */
  readonly readOnly?: ReadonlySet<string>;
}

/** All that reads metrics in one file. */
export interface SearchedFile extends QueryFile {
  /** By position. What should hold a query but cannot be read as one is listed too, as `unreadable`. */
  readonly queries: readonly Query[];
  readonly relabelLists: readonly RelabelList[];
  /** The other strings, if the file may mention a metric or an alert's label. */
  readonly strings: readonly FileString[];
  readonly malformed?: ReadError;
}

const RECORDED_NAME = /\brecord["']?\s*[:=]\s*["']?([\w:]+[_:][\w:]+)/g;
const READS_ALERT_LABELS = /matchers|\bmatch(?:_re)?"?:|group_?by|exp_labels|Labels(?:\.| ")/i;

/** Finds the PromQL in users' files, ordered by file as given and then by position. */
export function findQueries(files: readonly QueryFile[], options: FindOptions = {}): Query[] {
  return searchFiles(files, options).flatMap(({ queries }) => queries);
}

export function searchFiles(files: readonly QueryFile[], options: FindOptions = {}): SearchedFile[] {
  const { limits = DEFAULT_LIMITS, names, optional, readOnly } = options;
  const library = new Library();
  const recorded = names
    ? files.flatMap(({ text }) => Array.from(text.matchAll(RECORDED_NAME), ([, name = '']) => name))
    : [];
  const embedded = names?.size ? new EmbeddedQueries(new Set([...names, ...recorded]), limits) : undefined;

  const searches = files.map((file) => {
    const isNamed = !optional?.has(file.path);
    const faults: ReadError[] = [];
    const onMalformed = (error: ReadError): void => {
      if (isNamed) throw error;
      faults.push(error);
    };
    const isRelevant = embedded && (embedded.hint.test(file.text) || READS_ALERT_LABELS.test(file.text));
    const text = isRelevant ? new TextSearch(file, embedded) : undefined;
    const search = new FileSearch(file.path, { library, limits, text, onMalformed });
    try {
      search.read(fileText(file.path, file.text), isNamed);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      onMalformed(
        new ReadError({ file: file.path, line: 1, column: 1 }, 'it is nested too deeply, or has too long a string'),
      );
    }
    return { file, search, text, faults };
  });
  for (const { search } of searches) search.readDashboards();
  for (const { search } of searches) search.readLonePanels();

  // A dashboard's query is in another file when it comes from a library panel.
  const byFile = groupBy(
    searches.flatMap(({ search, text }) => search.queries.concat(text?.queries ?? [])),
    ({ file }) => [file],
  );
  return searches.map(({ file: { path, text }, search, text: found, faults }) => {
    const queries = (byFile.get(path) ?? []).sort((a, b) => a.line - b.line || a.column - b.column);
    return {
      path,
      text,
      queries: readOnly?.has(path) ? queries.map((query) => ({ ...query, source: undefined })) : queries,
      relabelLists: search.relabelLists,
      strings: found?.strings ?? [],
      malformed: faults[0],
    };
  });
}
