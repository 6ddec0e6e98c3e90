import { quote } from '../../model/errors.js';
import { closingQuote, type Cursor } from './cursor.js';
import { labelPair, type LabelPair } from './label-pairs.js';

const QUOTE = 34;
const COMMA = 44;
const EQUALS = 61;
const CLOSING_BRACE = 125;
const LABEL_NAME = /[a-zA-Z_][a-zA-Z0-9_]*/y;
/** Up to this many labels, a search finds a repeated label faster than a set does. */
const FEW_LABELS = 32;
const CACHE_SIZE = 2 ** 13;

interface CachedLabel {
  readonly hash: number;
  readonly text: string;
  readonly pair: LabelPair;
}

/** Reads the labels between braces. A label that was read before comes from a cache, and is not parsed again. */
export class LabelReader {
  /** The metric name that the last braces held, as in `{"a.b"}`. */
  quotedName: string | undefined;
  private manyNames = new Set<string>();
  private readonly cache = new Array<CachedLabel | undefined>(CACHE_SIZE);
  /** The hash of the last label that was looked up. */
  private hash = 0;
  private readonly lastInPlace: (CachedLabel | undefined)[] = [];

  constructor(private readonly cursor: Cursor) {}

  /** Reads from the opening brace through the closing one. */
  read(): LabelPair[] {
    const { cursor } = this;
    const pairs: LabelPair[] = [];
    this.quotedName = undefined;
    cursor.at++;
    cursor.gap(0);
    while (cursor.peek() !== CLOSING_BRACE) {
      const start = cursor.at;
      const pair = this.recognise(pairs.length) ?? this.parse();
      if (pair) this.add(pairs, pair, start);
      cursor.gap(0);
      if (cursor.peek() !== CLOSING_BRACE) this.readComma();
    }
    cursor.at++;
    return pairs;
  }

  private add(pairs: LabelPair[], pair: LabelPair, start: number): void {
    if (pairs.length >= this.cursor.limits.maxLabels) this.cursor.overLimit('the number of labels', 'maxLabels');
    if (pairs.length === FEW_LABELS) this.manyNames = new Set(pairs.map(({ name }) => name));
    const { name } = pair;
    const isRepeat =
      pairs.length < FEW_LABELS
        ? pairs.some((other) => other.name === name)
        : this.manyNames.size === this.manyNames.add(name).size;
    if (isRepeat) this.cursor.fail(`the label ${quote(name)} is given twice`, start, 'duplicate-label');
    pairs.push(pair);
  }

  /** A table with one entry per slot: a `Map` would need each label cut out as a string first, at twice the cost. */
  private recognise(place: number): LabelPair | undefined {
    const last = this.lastInPlace[place];
    if (last && this.cursor.take(last.text)) return last.pair;
    const { line, at } = this.cursor;
    let hash = 0;
    for (let index = at, quotes = 0; index < line.length && quotes < 2; index++) {
      const code = line.charCodeAt(index);
      if (code === QUOTE) quotes++;
      hash = (Math.imul(hash, 31) + code) | 0;
    }
    this.hash = (hash ^ (hash >>> 13)) & 0x3fffffff;
    const known = this.cache[this.hash % CACHE_SIZE];
    this.lastInPlace[place] = known?.hash === this.hash && this.cursor.take(known.text) ? known : undefined;
    return this.lastInPlace[place]?.pair;
  }

  private parse(): LabelPair | undefined {
    const cursor: Cursor = this.cursor;
    const start = cursor.at;
    const quoted = cursor.peek() === QUOTE;
    const name = quoted ? readQuotedName(cursor) : cursor.match(LABEL_NAME);
    if (name === '') cursor.expected('a label name or "}"');
    cursor.gap(0);
    if (cursor.peek() !== EQUALS) {
      if (!quoted || this.quotedName !== undefined) cursor.expected(`"=" after the label name ${quote(name)}`);
      this.quotedName = name;
      return undefined;
    }
    cursor.at++;
    cursor.gap(0);
    if (cursor.peek() !== QUOTE) cursor.expected(`a quoted value for the label ${quote(name)}`);
    if (name === '__name__') cursor.fail('the label "__name__" repeats the metric name', start, 'duplicate-label');
    const pair = labelPair(asKey(name), readQuoted(cursor, name));
    // Only the plainest spelling is remembered: any other may have a fault to report at each occurrence.
    if (cursor.at - start === name.length + pair.value.length + 3) {
      this.cache[this.hash % CACHE_SIZE] = { hash: this.hash, text: cursor.line.slice(start, cursor.at), pair };
    }
    return pair;
  }

  private readComma(): void {
    const { cursor } = this;
    if (cursor.peek() !== COMMA) {
      if (cursor.openMetrics || !/[a-zA-Z_]/.test(cursor.line.charAt(cursor.at))) cursor.expected('"," or "}"');
      cursor.report('syntax', 'breaks-spec', 'a comma is missing between two labels');
      return;
    }
    cursor.at++;
    cursor.gap(0);
    if (cursor.openMetrics && cursor.peek() === CLOSING_BRACE) {
      cursor.reportOnce('syntax', 'fails-scrape', 'OpenMetrics allows no comma after the last label', { only: 2 });
    }
  }
}

const keys = new Map<string, string>();

/** Interns a label name, so that V8 compares it by address and stores it as a property without a look-up. */
function asKey(name: string): string {
  let key = keys.get(name);
  if (key === undefined) {
    if (keys.size >= 1000) keys.clear();
    key = Object.keys({ [name]: 0 })[0] ?? name;
    keys.set(key, key);
  }
  return key;
}

export function readQuotedName(cursor: Cursor): string {
  const start = cursor.at;
  const name = readQuoted(cursor);
  if (name === '') cursor.fail('a name cannot be empty', start);
  cursor.reportOnce('quoted-name', 'fails-scrape', 'quoted names need Prometheus 3', {
    only: 2,
    position: cursor.position(start),
  });
  return name;
}

/** Reads from an opening quote through the closing one: the value of `label`, or else a name. */
function readQuoted(cursor: Cursor, label?: string): string {
  const start = cursor.at + 1;
  let close = closingQuote(cursor.line, start);
  if (close < 0 && label !== undefined && !cursor.openMetrics && cursor.joinLines()) {
    cursor.report('syntax', 'breaks-spec', `the value of label ${quote(label)} holds a raw newline; write \\n`);
    close = closingQuote(cursor.line, start);
  }
  if (close < 0) {
    const subject = label === undefined ? 'this name' : `the value of label ${quote(label)}`;
    cursor.fail(`expected a closing quote in ${subject}`, cursor.line.length);
  }
  const text = unescape(cursor, cursor.line.slice(start, close), '\\"n');
  cursor.at = close + 1;
  return text;
}

/** Resolves the backslash escapes in `known`. Any other stays as written, as it does in Prometheus. */
export function unescape(cursor: Cursor, text: string, known: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\(.)/gs, (escape, letter: string) => {
    if (known.includes(letter)) return letter === 'n' ? '\n' : letter;
    if (!cursor.openMetrics) cursor.report('syntax', 'breaks-spec', `the text format has no escape ${escape}`);
    return escape;
  });
}
