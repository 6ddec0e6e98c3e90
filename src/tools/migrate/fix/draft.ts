import { isLegacyLabelName } from '../../../model/names.js';
import type { Token } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import type { Edit } from '../../io/documents/source-text.js';

/** The edits of one query's text, and what stands against them. */
export class Draft {
  /** The first reason why the query cannot be rewritten safely. */
  objection: string | undefined;
  /** What the user should know of a rewrite that is made. */
  readonly caveats = new Set<string>();
  private readonly editsBySpan = new Map<string, Edit>();

  constructor(readonly text: string) {}

  get edits(): Edit[] {
    const edits = [...this.editsBySpan.values()].filter((edit) => edit.text !== this.written(edit));
    return edits.sort((a, b) => a.start - b.start || a.end - b.end);
  }

  object(reason: string): void {
    this.objection ??= reason;
  }

  written({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** Keeping a text counts as an edit too, since each way of filling in the variables must come to the same. */
  edit(span: Span, text: string): void {
    const key = `${span.start}:${span.end}`;
    if ((this.editsBySpan.get(key)?.text ?? text) !== text) {
      this.object(`What ${this.written(span)} must become depends on a variable.`);
    }
    this.editsBySpan.set(key, { start: span.start, end: span.end, text });
  }

  /** Puts another name or value in a token's place, in the same quotes. */
  respell(token: Token, text: string): void {
    if (token.variable) {
      if (text !== token.text)
        this.object(`${this.written(token.span)} is a variable, whose value must become ${text}.`);
    } else if (text === token.text) this.edit(token.span, this.written(token.span));
    else this.edit(token.span, token.quote === '' && isLegacyLabelName(text) ? text : quoted(text, token.quote));
  }
}

/** A PromQL string literal, in the given quotes where they can hold the text. */
export function quoted(text: string, quote: string): string {
  if (quote === '`' && !text.includes('`')) return `\`${text}\``;
  const literal = JSON.stringify(text);
  return quote === "'" && !/['"]/.test(text) ? `'${literal.slice(1, -1)}'` : literal;
}
