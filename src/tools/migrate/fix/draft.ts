import { isLegacyLabelName } from '../../../model/names.js';
import type { Token } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import { applyEdits, type Edit } from '../../io/documents/source-text.js';

/** The edits of one query's text, and the reasons not to make them. */
export class Draft {
  /** The first reason why the query cannot be rewritten safely. */
  objection: string | undefined;
  /** A reason that applies only if the query needs an edit. A query that needs none may already be right. */
  objectionToEdits: string | undefined;
  /** The query names a metric that is gone, and not as a fallback. */
  namesOld = false;
  /** What the user should know about a rewrite that is made. */
  readonly caveats = new Set<string>();
  private readonly editsBySpan = new Map<string, Edit>();
  private wrappers: (readonly [open: Edit, close: Edit])[] = [];
  private hasForm = false;

  constructor(readonly text: string) {}

  get edits(): Edit[] {
    const edits = [...this.editsBySpan.values()].filter((edit) => edit.text !== this.written(edit));
    // Inner wrappers are added first. Where two meet, the outer one must open first and close last.
    const { wrappers } = this;
    const all = [...wrappers.map(([open]) => open).reverse(), ...edits, ...wrappers.map(([, close]) => close)];
    return joinInsertions(all.sort((a, b) => a.start - b.start || a.end - b.end));
  }

  object(reason: string): void {
    this.objection ??= reason;
  }

  written({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** The text of a span with the edits that lie in it. */
  edited({ start, end }: Span): string {
    const inside = this.edits.filter((edit) => edit.start >= start && edit.end <= end);
    const shifted = inside.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
    return applyEdits(this.text.slice(start, end), shifted);
  }

  /** Puts text around a span, and around what was put there before. */
  wrap({ start, end }: Span, before: string, after: string): void {
    this.wrappers.push([
      { start, end: start, text: before },
      { start: end, end, text: after },
    ]);
  }

  /** Drafts one way to fill in the query's variables. Every way must put the same text around the same spans. */
  forForm<Result>(work: () => Result): Result {
    const earlier = this.wrappers;
    this.wrappers = [];
    const result = work();
    if (this.hasForm && JSON.stringify(earlier) !== JSON.stringify(this.wrappers)) {
      this.object('How it must be rewritten depends on a variable.');
    }
    this.hasForm = true;
    return result;
  }

  /** Keeping a text counts as an edit too, because every way to fill in the variables must give the same edits. */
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

/** Joins an insertion with the edit that it touches, so that no two edits are at the same offset. */
function joinInsertions(sorted: readonly Edit[]): Edit[] {
  const joined: Edit[] = [];
  for (const edit of sorted.filter(({ start, end, text }) => start < end || text !== '')) {
    const last = joined.at(-1);
    if (last?.end !== edit.start) joined.push(edit);
    else joined[joined.length - 1] = { start: last.start, end: edit.end, text: last.text + edit.text };
  }
  return joined;
}

/** A PromQL string literal, in the given quotes where they can hold the text. */
export function quoted(text: string, quote: string): string {
  if (quote === '`' && !text.includes('`')) return `\`${text}\``;
  const literal = JSON.stringify(text);
  return quote === "'" && !/['"]/.test(text) ? `'${literal.slice(1, -1)}'` : literal;
}
