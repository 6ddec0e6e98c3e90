import { ReadError, type Position } from '../../model/errors.js';
import { DEFAULT_LIMITS, limitReason, type Limits } from '../../model/limits.js';
import type { FaultEffect, FaultId, ExpositionFault, ReadOptions, TextFormat } from './faults.js';

const TAB = 9;
const CARRIAGE_RETURN = 13;
const SPACE = 32;

type Details = Partial<Pick<ExpositionFault, 'metric' | 'only' | 'unreadable' | 'position'>>;

/** A composite value such as `{count:1,sum:2}`, or a start time such as `st@1`. */
const OPENMETRICS_2 = /^[^#].* (?:\{g?(?:count|sum):[^"]*\}|st@[\d.e+-]+)(?: |$)/;

/** Thrown to give up on a line under `recover`. One instance, because a stack trace per bad line is slow. */
export const SKIP_LINE = new Error('line skipped');

/** A position in an exposition, with methods to read on from it and to report faults at it. */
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
    private readonly text: string,
    format: TextFormat,
    private readonly options: ReadOptions,
  ) {
    this.limits = options.limits ?? DEFAULT_LIMITS;
    this.openMetrics = format === 'openmetrics';
    if (text.startsWith('\uFEFF')) {
      this.nextStart = 1;
      this.report('byte-order-mark', 'fails-scrape', 'the exposition starts with a byte-order mark');
    }
  }

  nextLine(): boolean {
    if (this.nextStart >= this.text.length) return false;
    this.lineStart = this.nextStart;
    this.lineNumber = this.nextLineNumber++;
    this.at = 0;
    this.takeLineThrough(this.lineStart);
    return true;
  }

  /**
   * Extends the line over a label value that contains raw newlines, which Prometheus accepts in the text format.
   * The next quote must be followed by `,` or `}`. Otherwise the value just lacks its closing quote.
   */
  joinLines(): boolean {
    const close = closingQuote(this.text, this.nextStart);
    if (close < 0 || !',}'.includes(this.text[close + 1] ?? '\n')) return false;
    const joined = this.text.slice(this.nextStart, close);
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

  /** Skips spaces and tabs, and returns how many there were. */
  skipBlanks(): number {
    const start = this.at;
    while (isBlank(this.peek())) this.at++;
    return this.at - start;
  }

  /** Skips the gap between two tokens, where OpenMetrics requires exactly `spaces` spaces. */
  gap(spaces: 0 | 1): void {
    const start = this.at;
    const found = this.skipBlanks();
    if (!this.openMetrics) return;
    if (found === spaces && (found === 0 || this.line.charCodeAt(start) === SPACE)) return;
    const message = spaces === 0 ? 'OpenMetrics allows no space here' : 'OpenMetrics requires exactly one space here';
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

  /** Skips `text` if it comes next. */
  take(text: string): boolean {
    // This compares blocks of memory, which is faster than `startsWith`.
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

  report(id: FaultId, effect: FaultEffect, message: string, details?: Details): void {
    const position = details?.position ?? this.position();
    this.options.onIssue?.({ id, effect, message, ...details, position });
    if (details?.unreadable && !this.options.recover) throw new ReadError(position, message);
  }

  /** Reports a fault that is likely to repeat on every line, at its first occurrence only. */
  reportOnce(id: FaultId, effect: FaultEffect, message: string, details?: Details): void {
    if (this.reported.has(message)) return;
    this.reported.add(message);
    this.report(id, effect, message, details);
  }

  /** Gives up on the line, as Prometheus gives up on the scrape. */
  fail(reason: string, at = this.at, id: FaultId = 'syntax'): never {
    const message = OPENMETRICS_2.test(this.line)
      ? 'this line is OpenMetrics 2.0, which is not supported. Scrape the target as OpenMetrics 1.0 or as text'
      : reason;
    this.report(id, 'fails-scrape', message, { position: this.position(at), unreadable: true });
    throw SKIP_LINE;
  }

  /** Fails with what was expected here and what was found instead. */
  expected(what: string, at = this.at): never {
    const rest = this.line.slice(at, at + 30);
    return this.fail(`expected ${what}, found ${rest === '' ? 'the end of the line' : JSON.stringify(rest)}`, at);
  }

  overLimit(subject: string, limit: keyof Limits): never {
    throw new ReadError(this.position(), limitReason(subject, limit, this.limits), 'PROMBRIDGE_LIMIT');
  }

  private takeLineThrough(offset: number): void {
    const { text, lineStart } = this;
    const newline = text.indexOf('\n', offset);
    const fullEnd = newline < 0 ? text.length : newline;
    let end = fullEnd;
    this.nextStart = end + 1;
    if (end - lineStart > this.limits.maxLineLength) this.overLimit('the length of this line', 'maxLineLength');
    while (end > lineStart && text.charCodeAt(end - 1) === CARRIAGE_RETURN) end--;
    this.line = text.slice(lineStart, end);
    // Prometheus accepts a carriage return as part of a help text or a comment, and nowhere else.
    if (end < fullEnd && !(this.openMetrics ? /^# HELP / : /^#(?![ \t]+TYPE[ \t])/).test(this.line)) {
      this.reportOnce('carriage-return', 'fails-scrape', 'lines end in CRLF; Prometheus accepts only LF', {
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
