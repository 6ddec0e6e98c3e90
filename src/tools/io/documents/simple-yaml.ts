import type { Position } from '../../../model/errors.js';
import type { Span } from './source-text.js';
import { MISSING, Node } from './node.js';
import { QuotedText, type Style } from './quoted-text.js';
import type { SourceText } from './source-text.js';

const UNUSUAL_CHARACTER = /[^\n\x20-\x7e\u00a1-\u2027\u202a-\ufefe]/;
const BLANK_LINES = /(?: *(?:#.*)?\n)*( *)/y;
const KEY = /([A-Za-z_][\w./-]{0,200}):(?: +|(?=\n))/y;
const DASH = /- +(?=[^\s#])/y;
const LINE_END = / *(?:(?<= )#.*)?\n/y;
const DOUBLE = /"(?:[^"\\\n]|\\["\\/nt])*"/y;
const SINGLE = /'(?:[^'\n]|'')*'/y;
const PLAIN = /[\w($/.](?:[^:\s]|:(?=\S)| +(?=[^\s#]))*/y;
const LITERAL = /\|(-?)\n( +)(?=\S).*\n(?:\n*\2 *\S.*\n)*/y;

class Unusual extends Error {}

/**
 * Reads the few forms of YAML that rule files are nearly always written in, about five times faster than the full
 * parser: indented maps and lists, one-line scalars and literal blocks. Anything else, errors included, gives
 * `undefined` and is left to the full parser.
 */
export function readSimpleYaml(source: SourceText): Node | undefined {
  if (UNUSUAL_CHARACTER.test(source.text)) return undefined;
  try {
    return new Reader(source).document();
  } catch (error) {
    // A regular expression can run out of stack on a scalar of megabytes.
    if (error instanceof Unusual || error instanceof RangeError) return undefined;
    throw error;
  }
}

class Reader {
  private readonly text: string;
  private at = 0;
  /** The column of the next token, or -1 at the end. */
  private column = 0;

  constructor(private readonly source: SourceText) {
    this.text = source.text.endsWith('\n') ? source.text : `${source.text}\n`;
  }

  document(): Node {
    this.skipBlankLines();
    if (this.column === 0 && this.take(/---\n/y)) this.skipBlankLines();
    const root = this.collection();
    if (!root || this.column >= 0) throw new Unusual();
    return root;
  }

  private collection(): Node | undefined {
    const [start, column] = [this.at, this.column];
    const items: Node[] = [];
    const fields = new Map<string, Node>();
    const keyStarts: number[] = [];
    for (let dash; this.column === column && (dash = this.take(DASH));) {
      this.column += dash[0].length;
      items.push(this.collection() ?? this.scalar(column));
    }
    for (let match; items.length === 0 && this.column === column && (match = this.take(KEY));) {
      const [, key = ''] = match;
      keyStarts.push(match.index);
      if (fields.has(key)) throw new Unusual();
      fields.set(key, this.take(LINE_END) ? this.nested(column) : this.scalar(column));
    }
    if (items.length + fields.size === 0) return undefined;
    if (this.column > column) throw new Unusual();
    return new SimpleNode(this.source, { start, end: start }, items.length > 0 ? items : fields, 'plain', keyStarts);
  }

  /** What follows a key on later lines. A list may be indented no more than its key. */
  private nested(keyColumn: number): Node {
    this.skipBlankLines();
    if (this.column < keyColumn || (this.column === keyColumn && this.text[this.at] !== '-')) return MISSING;
    const collection = this.collection();
    if (!collection) throw new Unusual();
    return collection;
  }

  private scalar(parentColumn: number): Node {
    const start = this.at;
    const [text, style] = this.scalarText(parentColumn);
    const span = { start, end: Math.min(this.at, this.source.text.length) };
    // After a block, a line of spaces or an indented comment may still be part of it.
    if (style === 'block' ? this.take(/\n* +[#\n]/y) : !this.take(LINE_END)) throw new Unusual();
    this.skipBlankLines();
    return style === 'plain' && /^null$/i.test(text) ? MISSING : new SimpleNode(this.source, span, text, style);
  }

  private scalarText(parentColumn: number): [text: string, style: Style] {
    let match;
    if ((match = this.take(PLAIN))) return [match[0], 'plain'];
    if ((match = this.take(DOUBLE))) return [JSON.parse(match[0]) as string, 'double'];
    if ((match = this.take(SINGLE))) return [match[0].slice(1, -1).replaceAll("''", "'"), 'single'];
    const [block = '', strips, indent = ''] = this.take(LITERAL) ?? [];
    if (indent.length <= parentColumn) throw new Unusual();
    const lines = block.slice(block.indexOf('\n')).replaceAll(`\n${indent}`, '\n');
    return [lines.slice(1, strips ? -1 : undefined), 'block'];
  }

  private skipBlankLines(): void {
    const indent = this.take(BLANK_LINES)?.[1] ?? '';
    this.column = this.at < this.text.length ? indent.length : -1;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }
}

class SimpleNode extends Node {
  readonly kind: Node['kind'];
  readonly text: string | undefined;

  constructor(
    private readonly outer: SourceText,
    private readonly span: Span,
    private readonly content: string | Node[] | Map<string, Node>,
    private readonly style: Style,
    /** For a map: where each key starts. */
    private readonly keyStarts?: readonly number[],
  ) {
    super();
    this.kind = typeof content === 'string' ? 'scalar' : Array.isArray(content) ? 'list' : 'map';
    this.text = typeof content === 'string' ? content : undefined;
  }

  position(): Position {
    return this.outer.positionAt(this.span.start);
  }

  source(): SourceText | undefined {
    return this.text === undefined ? undefined : new QuotedText(this.text, this.outer, this.span, this.style);
  }

  key(name: string): Node {
    const start = this.keyStarts?.[[...this.fields().keys()].indexOf(name)];
    return start === undefined
      ? MISSING
      : new SimpleNode(this.outer, { start, end: start + name.length }, name, 'plain');
  }

  items(): Node[] {
    return Array.isArray(this.content) ? this.content : [];
  }

  protected readFields(): Map<string, Node> {
    return this.content instanceof Map ? this.content : new Map<string, Node>();
  }
}
