import type { Position } from '../../../model/errors.js';
import type { Edit, SourceText, Span } from '../../io/documents/source-text.js';

/** How new text is written into the outer text, or `undefined` if it cannot safely stand there. */
export type Escaper = (text: string) => string | undefined;

const ESCAPES = new Map(
  Object.entries({ n: '\n', r: '\r', t: '\t', '\\': '\\', '"': '"', "'": "'", '`': '`', '\n': '' }),
);

/** A run of the decoded text, and where it is written. Only a run that is written as it is has inner positions. */
interface Run extends Span {
  readonly text: string;
}

/**
 * The value of a string in a program or a template, put together from parts of an outer text. An edit that cannot be
 * written safely gives no file edits at all. `fix` sees that when it reads the file again, and leaves the query alone.
 */
export class DecodedText implements SourceText {
  text = '';
  private readonly runs: Run[] = [];

  constructor(
    private readonly outer: SourceText,
    private readonly escape: Escaper,
  ) {}

  /** Adds a span of the outer text, as it is or as another text. */
  add({ start, end }: Span, text = this.outer.text.slice(start, end)): this {
    if (text !== '') this.runs.push({ start, end, text });
    this.text += text;
    return this;
  }

  /** Adds a span in which a backslash escapes the next character. */
  addEscaped({ start, end }: Span): this {
    let at = start;
    for (const { index, 1: character = '' } of this.outer.text.slice(start, end).matchAll(/\\([^])/g)) {
      const escape = { start: start + index, end: start + index + 2 };
      this.add({ start: at, end: escape.start }).add(escape, ESCAPES.get(character));
      at = escape.end;
    }
    return this.add({ start: at, end });
  }

  positionAt(offset: number): Position {
    return this.outer.positionAt(this.outerSpan(offset).start);
  }

  fileEdits(edits: readonly Edit[]): Edit[] {
    const outer = edits.flatMap((edit) => this.outerEdit(this.narrowed(edit)) ?? []);
    return outer.length === edits.length ? this.outer.fileEdits(outer) : [];
  }

  /** Without what it leaves as it is, such as the quotes around a label's value. */
  private narrowed({ start, end, text }: Edit): Edit {
    for (; start < end && text.startsWith(this.text.charAt(start)); start++) text = text.slice(1);
    for (; start < end && text.endsWith(this.text.charAt(end - 1)); end--) text = text.slice(0, -1);
    return { start, end, text };
  }

  private outerEdit({ start, end, text }: Edit): Edit | undefined {
    const escaped = this.escape(text);
    const to = end === 0 ? this.outerSpan(0).start : this.outerSpan(end - 1).end;
    const from = start === end ? to : this.outerSpan(start).start;
    // A replaced text that is written longer may span two joined strings.
    return escaped !== undefined && to - from === end - start ? { start: from, end: to, text: escaped } : undefined;
  }

  private outerSpan(offset: number): Span {
    for (const run of this.runs) {
      const isPlain = run.end - run.start === run.text.length;
      if (offset < run.text.length) return isPlain ? { start: run.start + offset, end: run.start + offset + 1 } : run;
      offset -= run.text.length;
    }
    const end = this.runs.at(-1)?.end ?? 0;
    return { start: end, end };
  }
}
