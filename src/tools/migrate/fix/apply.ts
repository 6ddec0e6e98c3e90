import { ReadError } from '../../../model/errors.js';
import { groupBy } from '../../../model/grouping.js';
import { applyEdits, type Edit, type SourceText } from '../../io/documents/source-text.js';
import { findQueries, type FindOptions } from '../../queries/find-queries.js';
import { parseQuery } from '../../queries/promql/parse.js';
import type { Query, QueryFile } from '../../queries/query.js';
import type { Rewrite } from './rewrites.js';

export type ChosenRewrites = ReadonlyMap<Query, Rewrite>;

export interface AppliedRewrites {
  readonly files: readonly QueryFile[];
  /** The queries of the edited files, in the order of the originals. */
  readonly queries: readonly Query[];
  /** The rewrites that did not read back as drafted, with the reason. If there are any, ignore the other fields. */
  readonly failures: ReadonlyMap<Query, string>;
}

/** Keep lists and mentions are found along with queries, but they are not PromQL and are never rewritten. */
export function isPromQL({ kind }: Query): boolean {
  return kind !== 'relabel' && kind !== 'mention';
}

/** Edits the files in memory and reads them again. That catches a rewrite that quoting, an alias or a keyword spoils. */
export function applyRewrites(
  files: readonly QueryFile[],
  queries: readonly Query[],
  chosen: ChosenRewrites,
  options: FindOptions,
): AppliedRewrites {
  const failures = new Map<Query, string>();
  if (chosen.size === 0) return { files, queries, failures };
  const texts = [...chosen.values()].flatMap((rewrite) => rewrite.texts).filter(({ edits }) => edits.length > 0);
  const wanted = new Map(texts.map(({ source, edits }) => [textKey(source), applyEdits(source.text, edits)]));
  const edited = editedFiles(files, texts);
  const misread = new Set<string>();
  let reread = new Map<string, Query[]>();
  try {
    reread = groupBy(findQueries(edited, options).filter(isPromQL), ({ file }) => [file]);
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    misread.add(error.position.file);
  }

  const again = new Map<Query, Query>();
  for (const [file, originals] of misread.size > 0 ? [] : groupBy(queries, (query) => [query.file])) {
    const found = reread.get(file) ?? [];
    for (const [index, query] of originals.entries()) {
      const other = found[index];
      const expected = sourcesOf(query).map((source) => wanted.get(textKey(source)) ?? source.text);
      const same = other && JSON.stringify(sourcesOf(other).map(({ text }) => text)) === JSON.stringify(expected);
      if (chosen.has(query) && !(same && parseQuery(other, options.limits).forms))
        failures.set(query, misreadReason(query, chosen.get(query)?.texts[0]?.edits));
      else if (same) again.set(query, other);
      else misread.add(file);
      // A query that is no longer found shifts all later ones, so only the first difference tells which one it was.
      if (!same && found.length !== originals.length) break;
    }
  }
  if (misread.size > 0) {
    const suspects = [...chosen.keys()].filter(({ file }) => misread.has(file));
    for (const query of suspects.length > 0 ? suspects : chosen.keys())
      failures.set(query, misreadReason(query, chosen.get(query)?.texts[0]?.edits));
  }
  return { files: edited, queries: queries.map((query) => again.get(query) ?? query), failures };
}

function misreadReason({ expr }: Query, edits: readonly Edit[] = []): string {
  const reason = 'The rewritten file would not read back as intended.';
  return edits.length > 0 ? `${reason} Edit the query by hand, to: ${applyEdits(expr, edits)}` : reason;
}

function sourcesOf({ source, copies = [], templates }: Query): SourceText[] {
  return [...(source ? [source] : []), ...copies, ...templates.map((template) => template.source)];
}

/** Equal for two texts that are the same string in a file, as with a YAML alias or a panel's transformation. */
export function textKey(source: SourceText): string {
  const { file, line, column } = source.positionAt(0);
  return `${line}:${column}:${source.text.length}:${file}`;
}

function editedFiles(files: readonly QueryFile[], texts: Rewrite['texts']): QueryFile[] {
  const edits = new Map<string, Map<string, Edit>>();
  for (const { source, edits: own } of texts) {
    const { file } = source.positionAt(0);
    const ofFile = edits.get(file) ?? new Map<string, Edit>();
    for (const edit of source.fileEdits(own)) ofFile.set(`${edit.start}:${edit.end}:${edit.text}`, edit);
    edits.set(file, ofFile);
  }
  return files.map((file) => {
    const ofFile = [...(edits.get(file.path)?.values() ?? [])].sort((a, b) => a.end - b.end);
    return ofFile.length === 0 ? file : { ...file, text: applyEdits(file.text, ofFile) };
  });
}
