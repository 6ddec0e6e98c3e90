import { createColors } from 'picocolors';
import { positionText } from '../../model/errors.js';
import type { Appendix } from './appendices.js';
import { asShown } from './dead-wording.js';
import { excerptsOf } from './excerpt.js';
import { fold, QueryPicker } from './folding.js';
import { printable } from './printable.js';
import { placeOf, type Colors } from './query-lines.js';
import type { Report, ReportedChange, ReportedQuery } from './report.js';
import { effectText, needsMessage, notesOf } from './wording.js';

export interface TextOptions {
  /** Default: no colour. */
  readonly color?: boolean;
  /** Show long lists in full. */
  readonly all?: boolean;
  /** The columns that a query may take before it is cut. Default: 120. */
  readonly width?: number;
}

/** Lines that belong together. A blank line separates it from the next block. */
export type Block = string[];

/** Prints the queries and lists of one text report, and remembers whether it left anything out. */
export class TextPrinter {
  readonly colors: Colors;
  hasFolded = false;
  private readonly picker = new QueryPicker();

  constructor(
    private readonly report: Report,
    private readonly options: TextOptions,
  ) {
    this.colors = createColors(options.color ?? false);
  }

  fold<Item>(items: readonly Item[], most: number): [shown: Item[], folded: Item[]] {
    const parts = fold(items, this.options.all ? Infinity : most);
    this.hasFolded ||= parts[1].length > 0;
    return parts;
  }

  /** Nothing for no lines. */
  section(heading: string, lines: Block): Block {
    return lines.length > 0 ? [this.colors.bold(heading), ...lines] : [];
  }

  /** Copies of one query share one excerpt, unless the user asked to see everything. */
  queries(queries: readonly ReportedQuery[], most: number, cause?: ReportedChange): Block {
    const { shown, rest, isFolded } = this.picker.pick(queries, this.options.all ? Infinity : most);
    this.hasFolded ||= isFolded;
    const entries = shown
      .map(asShown)
      .map((query) => ({ heading: this.heading(query), details: this.details(query, cause) }));
    const lines = entries.flatMap(({ heading, details }, index) =>
      !this.options.all && entries[index + 1]?.details.join() === details.join() ? heading : [heading, ...details],
    );
    return rest === '' ? lines : [...lines, `    ${this.colors.dim(printable(rest))}`];
  }

  appendix({ heading, entries, shown: most }: Appendix): Block {
    const { cyan, dim } = this.colors;
    const [shown, folded] = this.fold(entries, most);
    const lines = shown.map(
      ({ text, position }) =>
        `    ${position ? `${cyan(printable(positionText(position)))}   ` : ''}${printable(text)}`,
    );
    return this.section(heading, folded.length > 0 ? [...lines, `    ${dim(`… and ${folded.length} more`)}`] : lines);
  }

  private heading(query: ReportedQuery): string {
    const effect = effectText(query) || (query.fails ? 'fails the run' : '');
    return `    ${placeOf(query, this.colors)}${effect && ` ${this.alarm(query, printable(effect))}`}`;
  }

  private details(query: ReportedQuery, cause?: ReportedChange): Block {
    const excerpts = excerptsOf(query, Math.max(40, (this.options.width ?? 120) - 6));
    const lines = [
      ...excerpts.flatMap(({ text, carets }) => [
        text,
        ...carets.map(({ row, note }) => this.alarm(query, `${row} ${note}`)),
      ]),
      ...(needsMessage(query) ? [printable(query.message)] : []),
      ...notesOf(query, this.report, cause).map((note) => this.colors.dim(printable(note))),
    ];
    return lines.map((line) => `      ${line}`);
  }

  private alarm({ fails }: ReportedQuery, text: string): string {
    return fails ? this.colors.red(text) : this.colors.yellow(text);
  }
}
