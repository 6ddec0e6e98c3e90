import type { Position } from '../../../model/errors.js';
import type { Span } from './source-text.js';
import { applyEdits, type Edit, type SourceText } from './source-text.js';

/** How a string is written. JSON's strings are `double`; a `flow` scalar is a plain one inside YAML's braces. */
export type Style = 'double' | 'single' | 'plain' | 'flow' | 'block';

const BLANK = /[ \t\r\n]/;
const BLANK_ESCAPE = /^\\(?:[ \tnrt]|(?:x|u00|U000000)(?:20|09|0a|0d))$/i;
const ESCAPE_LENGTHS: Readonly<Record<string, number>> = { x: 4, u: 6, U: 10 };
const NEEDS_QUOTES = /^[\s!"#%&'*,>@[\]`{|}]|^[-?:]\s|:\s|\s#|[\s:]$/;

/** The value of a JSON string or YAML scalar that is written at `span` of an outer text, quotes and header included. */
export class QuotedText implements SourceText {
  private starts: number[] | undefined;
  private readonly ends: number[] = [];

  constructor(
    readonly text: string,
    private readonly outer: SourceText,
    private readonly span: Span,
    private readonly style: Style,
  ) {}

  positionAt(offset: number): Position {
    // Every query asks for its first character, which needs no alignment of the rest.
    const first = this.contentStart();
    const plainly = offset === 0 && this.style !== 'block' && this.outer.text[first] === this.text[0];
    return this.outer.positionAt(plainly ? first : this.startOf(offset));
  }

  fileEdits(edits: readonly Edit[]): Edit[] {
    if (edits.length === 0) return [];
    const edited = applyEdits(this.text, edits);
    const breaksLine = edits.some(({ text }) => text.includes('\n'));
    if (this.needsQuotes(edited) || (breaksLine && this.style !== 'double')) {
      const lineEnd = /\s*$/.exec(this.outer.text.slice(this.span.start, this.span.end))?.[0] ?? '';
      return this.outer.fileEdits([{ ...this.span, text: JSON.stringify(edited) + lineEnd }]);
    }
    return this.outer.fileEdits(edits.map((edit) => this.outerEdit(edit)));
  }

  private needsQuotes(text: string): boolean {
    if (this.style === 'flow' && /[,[\]{}]/.test(text)) return true;
    return (this.style === 'plain' || this.style === 'flow') && NEEDS_QUOTES.test(text);
  }

  private outerEdit({ start, end, text }: Edit): Edit {
    const from = this.startOf(start);
    return { start: from, end: end > start ? (this.ends[end - 1] ?? from) : from, text: this.escape(text) };
  }

  private escape(text: string): string {
    if (this.style === 'double') return JSON.stringify(text).slice(1, -1);
    return this.style === 'single' ? text.replaceAll("'", "''") : text;
  }

  private startOf(offset: number): number {
    this.starts ??= this.align();
    return this.starts[offset] ?? this.ends.at(-1) ?? this.contentStart();
  }

  private contentStart(): number {
    const { start, end } = this.span;
    if (this.style !== 'block') return this.style === 'double' || this.style === 'single' ? start + 1 : start;
    return start + (/^.*(?:\r\n?|\n)?/.exec(this.outer.text.slice(start, end))?.[0].length ?? 0);
  }

  /**
   * Folding and indentation add, drop and change only white space, so in every style the other characters of the
   * value are written in order, each as itself or as one escape.
   */
  private align(): number[] {
    const starts: number[] = [];
    let at = this.contentStart();
    while (starts.length < this.text.length) {
      const blank = BLANK.test(this.text.charAt(starts.length));
      while (at < this.span.end && (this.isJoin(at) || (!blank && this.isBlank(at)))) at += this.lengthAt(at);
      const length = blank && !this.isBlank(at) ? 0 : this.lengthAt(at);
      const astral = length === ESCAPE_LENGTHS.U && (this.text.codePointAt(starts.length) ?? 0) > 0xffff;
      for (let unit = astral ? 2 : 1; unit > 0; unit--) {
        starts.push(at);
        this.ends.push(at + length);
      }
      at += length;
    }
    return starts;
  }

  private lengthAt(at: number): number {
    const written = this.outer.text;
    if (this.style === 'double' && written[at] === '\\') return ESCAPE_LENGTHS[written.charAt(at + 1)] ?? 2;
    return this.style === 'single' && written[at] === "'" ? 2 : 1;
  }

  private isBlank(at: number): boolean {
    const written = this.outer.text.slice(at, at + this.lengthAt(at));
    // `\N` is YAML's next-line character, not a line feed.
    return (
      at < this.span.end &&
      (written.length === 1 ? BLANK.test(written) : written !== '\\N' && BLANK_ESCAPE.test(written))
    );
  }

  /** A backslash at the end of a line, which stands for nothing. */
  private isJoin(at: number): boolean {
    return this.style === 'double' && this.outer.text[at] === '\\' && /[\r\n]/.test(this.outer.text.charAt(at + 1));
  }
}
