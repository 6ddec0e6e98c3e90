import { groupBy } from '../../../model/grouping.js';
import { ReadError } from '../../../model/errors.js';
import { findQueries, type FindOptions } from '../../queries/find-queries.js';
import { parseQuery } from '../../queries/promql/parse.js';
import type { Query, QueryFile } from '../../queries/query.js';
import { applyEdits, type Edit, type SourceText } from '../../io/documents/source-text.js';
import type { Rewrite } from './rewrites.js';

export type Chosen = ReadonlyMap<Query, Rewrite>;

export interface Applied {
  readonly files: readonly QueryFile[];
  /** The queries of the edited files, in the order of the originals. */
  readonly queries: readonly Query[];
  /** The rewrites that did not read back as drafted, with the reason. While there are any, the rest means nothing. */
  readonly failures: ReadonlyMap<Query, string>;
}

const MISREAD = 'The rewritten file would not read back as intended.';

/** Edits the files in memory and reads them again, so that no quoting, alias or keyword can spoil a rewrite unseen. */
export function applyRewrites(
  files: readonly QueryFile[],
  queries: readonly Query[],
  chosen: Chosen,
  options: FindOptions,
): Applied {
  const failures = sharingConflicts(queries, chosen);
  if (failures.size > 0) return { files, queries, failures };
  const edited = editedFiles(files, chosen);
  const failAll = (file: string | undefined): void => {
    const here = [...chosen.keys()].filter((query) => query.file === file);
    for (const query of here.length > 0 ? here : chosen.keys()) failures.set(query, MISREAD);
  };
  let reread: readonly Query[];
  try {
    reread = findQueries(edited, options);
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    failAll(error.position.file);
    return { files, queries, failures };
  }
  for (const [index, query] of queries.entries()) {
    const [again, rewrite] = [reread[index], chosen.get(query)];
    const expected = rewrite ? expectedTexts(rewrite) : textsOf(query);
    const same = again !== undefined && JSON.stringify(textsOf(again)) === JSON.stringify(expected);
    if (rewrite && !(same && parseQuery(again, options.limits).forms)) failures.set(query, MISREAD);
    else if (!same) failAll(query.file);
  }
  return { files: edited, queries: reread, failures };
}

function sourcesOf({ source, templates }: Query): SourceText[] {
  return source ? [source, ...templates.map((template) => template.source)] : [];
}

function textsOf(query: Query): string[] {
  return sourcesOf(query).map(({ text }) => text);
}

function expectedTexts({ texts }: Rewrite): string[] {
  return texts.map(({ source, edits }) => applyEdits(source.text, edits));
}

/** One string may serve several queries, through a YAML alias or as a panel's legend. All must want the same of it. */
function sharingConflicts(queries: readonly Query[], chosen: Chosen): Map<Query, string> {
  const uses = queries.flatMap((query) => {
    const rewrite = chosen.get(query);
    const wanted = rewrite ? expectedTexts(rewrite) : textsOf(query);
    return sourcesOf(query).map((source, index) => ({ query, source, wanted: wanted[index] }));
  });
  const conflicts = new Map<Query, string>();
  for (const group of groupBy(uses, ({ source }) => [JSON.stringify(source.positionAt(0))]).values()) {
    for (const { query, source, wanted } of group) {
      const other = wanted === source.text ? undefined : group.find((use) => use.wanted !== wanted)?.query;
      if (other) conflicts.set(query, `It shares a text with ${other.owner}, for which the same edit would be wrong.`);
    }
  }
  return conflicts;
}

function editedFiles(files: readonly QueryFile[], chosen: Chosen): QueryFile[] {
  const edits = new Map<string, Map<string, Edit>>();
  for (const { source, edits: own } of [...chosen.values()].flatMap(({ texts }) => texts)) {
    const { file } = source.positionAt(0);
    const ofFile = edits.get(file) ?? new Map<string, Edit>();
    for (const edit of source.fileEdits(own)) ofFile.set(`${edit.start}:${edit.end}:${edit.text}`, edit);
    edits.set(file, ofFile);
  }
  return files.map(({ path, text }) => {
    const ofFile = [...(edits.get(path)?.values() ?? [])].sort((a, b) => a.end - b.end);
    return { path, text: applyEdits(text, ofFile) };
  });
}
