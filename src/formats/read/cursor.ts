import { ReadError, type Position } from '../../model/errors.js';
import { DEFAULT_LIMITS, limitReason, type Limits } from '../../model/limits.js';
import type { IssueEffect, IssueId, ExpositionFault, ReadOptions, TextFormat } from './issues.js';

const TAB = 9;
const CARRIAGE_RETURN = 13;
const SPACE = 32;

type Details = Partial<Pick<ExpositionFault, 'metric' | 'only' | 'unreadable' | 'position'>>;

/** Thrown to give up on a line under `recover`. One instance, because a stack trace per bad line is slow. */
export const SKIP_LINE = new Error('line skipped');

/** A place in a page, and the way to report what is wrong there. */
export class Cursor {
  readonly limits: Limits;
  readonly openMetrics: boolean;
  /** The current line, without its line end. */
  line = '';
  /** An index into `line`. */
  at = 0;
  private lineNumber = 0;
  private lineStart = 0;
  private nextStart = 0;
  private nextLineNumber = 1;
  private readonly reported = new Set<string>();

  constructor(
    private readonly page: string,
    format: TextFormat,
    private readonly options: ReadOptions,
  ) {
    this.limits = options.limits ?? DEFAULT_LIMITS;
    this.openMetrics = format === 'openmetrics';
    if (page.startsWith('\uFEFF')) {
      this.nextStart = 1;
      this.report('byte-order-mark', 'fails-scrape', 'the page starts with a byte-order mark');
    }
  }

  nextLine(): boolean {
    if (this.nextStart >= this.page.length) return false;
    this.lineStart = this.nextStart;
    this.lineNumber = this.nextLineNumber++;
    this.at = 0;
    this.takeLineThrough(this.lineStart);
    return true;
  }

  /**
   * Lengthens the line to take in a label value that holds raw newlines, as the text format allows. A value that only
   * lacks its closing quote is told apart by what follows the next quote.
   */
  joinLines(): boolean {
    const close = closingQuote(this.page, this.nextStart);
    if (close < 0 || !',}'.includes(this.page[close + 1] ?? '\n')) return false;
    const joined = this.page.slice(this.nextStart, close);
    this.takeLineThrough(close);
    this.nextLineNumber += joined.split('\n').length;
    return true;
  }

  get ended(): boolean {
    return this.at >= this.line.length;
  }

  /** The next character's code, or 0 at the end of the line. */
  peek(): number {
    return this.at < this.line.length ? this.line.charCodeAt(this.at) : 0;
  }

  /** Passes over spaces and tabs, and gives how many there were. */
  skipBlanks(): number {
    const start = this.at;
    while (isBlank(this.peek())) this.at++;
    return this.at - start;
  }

  /** Passes over the gap between two tokens, where OpenMetrics wants exactly `spaces` spaces. */
  gap(spaces: 0 | 1): void {
    const start = this.at;
    const found = this.skipBlanks();
    if (!this.openMetrics) return;
    if (found === spaces && (found === 0 || this.line.charCodeAt(start) === SPACE)) return;
    const message = spaces === 0 ? 'OpenMetrics allows no space here' : 'OpenMetrics wants exactly one space here';
    this.report('syntax', 'fails-scrape', message, { position: this.position(start) });
  }

  /** Takes the text up to the next blank. */
  word(): string {
    const { line, at: start } = this;
    let end = start;
    while (end < line.length && !isBlank(line.charCodeAt(end))) end++;
    this.at = end;
    return line.slice(start, end);
  }

  /** Passes over `text` if it stands here. */
  take(text: string): boolean {
    // Compared as blocks of memory, where `startsWith` goes character by character.
    const found = this.line.slice(this.at, this.at + text.length) === text;
    if (found) this.at += text.length;
    return found;
  }

  /** Takes what a sticky pattern matches here, which may be nothing. */
  match(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.at);
    if (pattern.test(this.line)) this.at = pattern.lastIndex;
    return this.line.slice(start, this.at);
  }

  position(at = this.at): Position {
    return { file: this.options.file, line: Math.max(this.lineNumber, 1), column: at + 1 };
  }

  report(id: IssueId, effect: IssueEffect, message: string, details?: Details): void {
    const position = details?.position ?? this.position();
    this.options.onIssue?.({ id, effect, message, ...details, position });
    if (details?.unreadable && !this.options.recover) throw new ReadError(position, message);
  }

  /** Reports a habit of the whole page at its first occurrence. */
  reportOnce(id: IssueId, effect: IssueEffect, message: string, details?: Details): void {
    if (this.reported.has(message)) return;
    this.reported.add(message);
    this.report(id, effect, message, details);
  }

  /** Gives up on the line, as Prometheus gives up on the scrape. */
  fail(message: string, at = this.at, id: IssueId = 'syntax'): never {
    this.report(id, 'fails-scrape', message, { position: this.position(at), unreadable: true });
    throw SKIP_LINE;
  }

  /** Fails with what was expected here and what stands here instead. */
  expected(what: string, at = this.at): never {
    const rest = this.line.slice(at, at + 30);
    return this.fail(`expected ${what}, found ${rest === '' ? 'the end of the line' : JSON.stringify(rest)}`, at);
  }

  overLimit(subject: string, limit: keyof Limits): never {
    throw new ReadError(this.position(), limitReason(subject, limit, this.limits), 'PROMBRIDGE_LIMIT');
  }

  private takeLineThrough(offset: number): void {
    const { page, lineStart } = this;
    const newline = page.indexOf('\n', offset);
    const fullEnd = newline < 0 ? page.length : newline;
    let end = fullEnd;
    this.nextStart = end + 1;
    if (end - lineStart > this.limits.maxLineLength) this.overLimit('the length of this line', 'maxLineLength');
    while (end > lineStart && page.charCodeAt(end - 1) === CARRIAGE_RETURN) end--;
    this.line = page.slice(lineStart, end);
    // Prometheus takes a carriage return as part of a help text or a comment, and nowhere else.
    if (end < fullEnd && !(this.openMetrics ? /^# HELP / : /^#(?![ \t]+TYPE[ \t])/).test(this.line)) {
      this.reportOnce('carriage-return', 'fails-scrape', 'lines end in CRLF; Prometheus takes only LF', {
        position: this.position(this.line.length),
      });
    }
  }
}

function isBlank(code: number): boolean {
  return code === SPACE || code === TAB;
}

/** The index of the first quote from `start` on that no backslash escapes, or -1. */
export function closingQuote(text: string, start: number): number {
  for (let close = text.indexOf('"', start); close >= 0; close = text.indexOf('"', close + 1)) {
    let backslashes = 0;
    while (text[close - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return close;
  }
  return -1;
}
