import { positionText } from '../../../model/errors.js';
import type { Query, QueryFile } from '../query.js';
import { templateActions } from '../promql/holes.js';
import type { EmbeddedQueries } from './embedded.js';
import { PLAIN_SYNTAX, syntaxOf } from './file-kinds.js';
import { OWNER_KEYS, type FileString } from './file-string.js';
import { linesIn } from './lines.js';
import { literalsIn, sliceOf, type Piece } from './literals.js';

/** Strings within strings are followed this deep, as for a query in JSON in a command in a workflow. */
const DEEPEST = 6;

/**
 * Searches one file for PromQL, in any language. It tries each string whole. A string that is not a query is split into
 * its lines or its quoted parts, which are tried in turn. What is left may still mention a metric or a label.
 */
export class TextSearch {
  readonly queries: Query[] = [];
  readonly strings: FileString[] = [];
  private readonly seen = new Set<string>();

  constructor(
    private readonly file: QueryFile,
    private readonly embedded: EmbeddedQueries,
  ) {}

  /** For a file, or a file within a file, that was not read as JSON or YAML. */
  addText(whole: FileString, name: string): void {
    const syntax = syntaxOf(name);
    if (syntax.quotedOnly) this.addPieces(whole, literalsIn(whole.source, syntax, name), 0);
    else if (name.endsWith('.promql')) this.addString({ ...whole, keys: ['query'] });
    else this.addPieces(whole, name.endsWith('.txt') ? this.entriesIn(whole) : linesIn(whole.source), 0);
  }

  /** The strings within a template's actions, which reading it as YAML passes over. */
  addActions(whole: FileString): void {
    for (const { index: start, 0: action } of templateActions(whole.source.text)) {
      const source = sliceOf(whole.source, { start, end: start + action.length });
      this.addPieces(whole, literalsIn(source, { ...PLAIN_SYNTAX, quotedOnly: true }, ''), 0);
    }
  }

  /** For a string that may name a metric but is never run as a query. */
  addMention(string: FileString): void {
    if (this.embedded.hint.test(string.source.text)) this.strings.push(string);
  }

  /** For a string that may be a query, but is otherwise written for another system and mentions no metric. */
  addIfQuery(string: FileString): void {
    const query = this.embedded.hint.test(string.source.text) && this.embedded.queryAt(string, this.file.text);
    if (query) this.addQuery(query);
  }

  addString(string: FileString, depth = 0): void {
    const { source } = string;
    if (string.isKey || depth > DEEPEST || !this.embedded.hint.test(source.text)) {
      if (/\S/.test(source.text)) this.strings.push(string);
      return;
    }
    const query = this.embedded.queryAt(string, this.file.text);
    if (query) {
      this.addQuery(query);
      return;
    }
    const [queries, strings] = [this.queries.length, this.strings.length];
    if (source.text.trim().includes('\n') && !this.embedded.fragmentAt(string))
      this.addPieces(string, linesIn(source), depth + 1);
    else if (/(["'`]).*\1|\s#/s.test(source.text))
      this.addPieces(string, literalsIn(source, PLAIN_SYNTAX, ''), depth + 1);
    else this.strings.push(string);

    const fragment = this.queries.length === queries && this.embedded.fragmentAt(string);
    if (!fragment) return;
    this.addQuery(fragment);
    this.strings.splice(strings, Infinity, { ...string, isFragment: true });
  }

  /** A text file is prose, apart from the lines that hold one name, unless all its other lines are queries. */
  private entriesIn(whole: FileString): Piece[] {
    const lines = [...linesIn(whole.source)];
    const isName = ({ source }: Piece): boolean => /^[\w:.]+\s*$/.test(source.text);
    const isQuery = ({ source }: Piece): boolean => this.embedded.parses({ ...whole, source });
    return lines.every((line) => isName(line) || isQuery(line)) ? lines : lines.filter(isName);
  }

  private addPieces(whole: FileString, pieces: Iterable<Piece>, depth: number): void {
    let named: string | undefined;
    for (const { source, key, isCode } of pieces) {
      if (isCode) {
        for (const query of this.embedded.queriesInCode({ ...whole, source })) this.addQuery(query);
        continue;
      }
      const keys = key === undefined ? whole.keys : [...whole.keys, key];
      this.addString({ ...whole, source, keys, owner: named ?? (whole.owner || (key ?? '')) }, depth);
      if (OWNER_KEYS.includes(key ?? '')) named = /^["']?([\w :./-]{1,80}?)["']?\s*$/.exec(source.text)?.[1] ?? named;
    }
  }

  /** A YAML alias or a template action can lead to one string twice. */
  private addQuery(query: Query): void {
    const position = positionText(query);
    if (!this.seen.has(position)) this.queries.push(query);
    this.seen.add(position);
  }
}
