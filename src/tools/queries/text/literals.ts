import type { SourceText, Span } from '../../io/documents/source-text.js';
import { usesBraceFormat } from '../promql/holes.js';
import { DecodedText, type Escaper } from './decoded-text.js';
import type { Syntax } from './file-kinds.js';

/** A part of a text, with the key or function name in front of it, if there is one. */
export interface Piece {
  readonly source: SourceText;
  readonly key?: string;
  /** It is in a program, but outside all the strings and comments that were recognised. */
  readonly isCode?: true;
}

/** A hole may hold the quotes of the string around it, as in `"{{ include "name" . }}"`. */
const HOLE = String.raw`\{\{[^{}\n]*\}\}|\$\{[^{}\n]*\}`;
const quoted = (quote: string, never: string): string =>
  String.raw`(${quote})((?:${HOLE}|\\[^]|(?!${HOLE})[^${quote}\\${never}])*)${quote}`;

/** In each, one group is the opening quote and the next is the content. */
const LITERAL = [
  String.raw`("""|''')([^]*?)\1`,
  String.raw`(?<![\w)])<<[-~]?["']?(\w+)["']?\r?\n([^]*?)^\s*\3\b`,
  String.raw`(\|\|\|)-?\r?\n([^]*?)\|\|\|`,
  // The raw strings of Rust, Swift and CUE.
  String.raw`(#+")(.*?)"#+(?!\w)`,
  quoted('"', '\\n'),
  // An apostrophe within a word opens nothing, except after a prefix such as Python's f.
  String.raw`(?<!\w\w|[^\Wfrbu])${quoted("'", '\\n')}`,
  quoted('`', ''),
].join('|');

const KEY_BEFORE = /(?:([\w[\]]+)["']?\s*(?::=?|=>?|\()\s*\[?|\b(query) )\s*[frbu]{0,2}$/;
const OPERAND = String.raw`[\w$][\w$.]*(?:\([^()\n]*\)|\[[^\]\n]*\])*`;
const PLUS_OPERAND = new RegExp(String.raw`\s*\+\s*(${OPERAND})(?!["'\w])`, 'y');

/**
 * The quoted strings of a text and what is between them, without comments. Strings joined by `+` are one, with a hole
 * for each other operand.
 */
export function* literalsIn(source: SourceText, syntax: Syntax, file: string): Generator<Piece> {
  const { text } = source;
  const pattern = new RegExp(`${LITERAL}|${syntax.comment.source}`, 'dgm');
  const joiner = file.endsWith('.py') ? /\s*(?:\+\s*)?[frbu]{0,2}(?=["'])/y : /\s*\+\s*(?=["'`])/y;
  const following = (sticky: RegExp): RegExpExecArray | null => {
    sticky.lastIndex = pattern.lastIndex;
    return syntax.quotedOnly ? sticky.exec(text) : null;
  };
  let done = 0;
  const upTo = (end: number): Piece => ({
    source: sliceOf(source, { start: done, end }),
    ...(syntax.quotedOnly && { isCode: true }),
  });
  for (let match; (match = pattern.exec(text)); done = pattern.lastIndex) {
    yield upTo(match.index);
    let literal = literalOf(match);
    if (!literal) continue;
    const [, key, call] =
      KEY_BEFORE.exec(text.slice(Math.max(done, match.index - 80), match.index)) ??
      KEY_BEFORE.exec(text.slice(Math.max(0, match.index - 80), match.index)) ??
      [];
    const quotes = new Set<string>();
    const joined = new DecodedText(source, escaper(quotes, file));
    while (literal) {
      quotes.add(literal.quote);
      joined.addEscaped(literal);
      for (let operand; (operand = following(PLUS_OPERAND)); pattern.lastIndex = PLUS_OPERAND.lastIndex) {
        joined.add({ start: operand.index, end: PLUS_OPERAND.lastIndex }, `\${${operand[1] ?? ''}}`);
      }
      const next = following(joiner) && pattern.exec(text);
      literal = next ? literalOf(next) : undefined;
      if (next === null && pattern.lastIndex === 0) pattern.lastIndex = text.length;
    }
    yield { source: joined, key: key ?? call };
  }
  yield upTo(text.length);
}

function literalOf({ indices, input }: RegExpExecArray): (Span & { quote: string }) | undefined {
  const [quote, [start, end] = []] = indices?.slice(1).filter(Boolean) ?? [];
  return quote && start !== undefined && end !== undefined ? { start, end, quote: input.slice(...quote) } : undefined;
}

/** Refuses whatever one of the languages could take for an escape, a hole or the end of the string. */
function escaper(quotes: ReadonlySet<string>, file: string): Escaper {
  return (text) => {
    if (/[\\\n$%'`]/.test(text) || (usesBraceFormat(file) && /[{}]/.test(text))) return undefined;
    if (!quotes.has('"') || !text.includes('"')) return text;
    return quotes.size === 1 && !usesBraceFormat(file) ? text.replaceAll('"', '\\"') : undefined;
  };
}

/** A part of a text that has no quotes of its own. It takes no edit that would need quotes in YAML. */
export function sliceOf(source: SourceText, span: Span): SourceText {
  return new DecodedText(source, (text) => (/^\{"|: | #|\n/.test(text) ? undefined : text)).add(span);
}
