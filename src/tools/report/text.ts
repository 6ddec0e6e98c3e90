import { createColors } from 'picocolors';
import { groupBy } from '../../model/grouping.js';
import { positionText } from '../../model/errors.js';
import { excerptsOf } from './excerpt.js';
import { fold, foldedQueries, remediesOf, tally } from './folding.js';
import { focusedOn, outlineOf, type Cause } from './outline.js';
import { printable } from './printable.js';
import type { Report, ReportedChange, ReportedQuery } from './report.js';
import * as say from './wording.js';

export interface TextOptions {
  /** Default: none. */
  readonly color?: boolean;
  /** Fold no list. */
  readonly all?: boolean;
  /** The columns that a query may take before it is cut. Default: 120. */
  readonly width?: number;
}

/** How many items each list shows before it is folded. */
const MOST = { detailedCauses: 6, listedCauses: 15, queries: 3, unknown: 5, others: 15, perKind: 3 };

export function renderText(report: Report, options: TextOptions = {}): string {
  // A CI runner obeys a log line that looks like one of its commands.
  return new TextReport(report, options).render().replace(/^( *:)(?=:)|(##)(?=(?:vso)?\[)/gm, '$1$2\\');
}

/** Lines that stand together, with a blank line before the next. */
type Block = string[];

class TextReport {
  private readonly colors;
  private readonly seen = new Set<ReportedQuery>();
  private folded = false;

  constructor(
    private readonly report: Report,
    private readonly options: TextOptions,
  ) {
    this.colors = createColors(options.color ?? false);
  }

  render(): string {
    const { causes, unexplained, unknown, others } = outlineOf(this.report);
    const blocks = [
      ...this.causes(causes),
      this.report.changes.length === 0 && this.report.queries.length > 0 ? ['No changes'] : [],
      this.section('Affected with no change on the page', this.queries(unexplained)),
      this.section(`Could not judge ${say.count(unknown.length, 'query')}`, this.unknown(unknown)),
      this.section(this.othersHeading(causes.length > 0), this.others(others, causes.length > 0)),
      this.report.notices.map(({ message }) => `${this.colors.yellow('⚠')} ${printable(message)}`),
      causes.length > 1 ? this.section('What to do', this.remedies(causes)) : [],
      this.totals(),
    ];
    return `${blocks.flatMap((block) => (block.length > 0 ? block.join('\n') : [])).join('\n\n')}\n`;
  }

  private causes(causes: readonly Cause[]): Block[] {
    if (causes.length > 1 && causes.every(({ queries }) => queries.length === 0)) return this.causesByKind(causes);
    const [detailed, rest] = this.fold(causes, MOST.detailedCauses);
    const [listed, folded] = this.fold(rest, MOST.listedCauses);
    const more = `… and ${say.count(folded.length, 'more change')}: ${tally(folded.map(({ change }) => change.id))}`;
    const blocks = detailed.flatMap((cause) => [
      this.introduction(cause),
      this.queries(cause.queries, cause.change),
      causes.length === 1 ? this.remedies(causes) : [],
    ]);
    return [
      ...blocks,
      [...listed.map((cause) => this.heading(cause)), ...(folded.length > 0 ? [this.colors.dim(more)] : [])],
    ];
  }

  /** With no queries to rank them by, every kind gets its turn, so that a flood of one hides no other. */
  private causesByKind(causes: readonly Cause[]): Block[] {
    return [...groupBy(causes, ({ change }) => [change.id])].map(([id, members]) => {
      const [shown, folded] = this.fold(members, MOST.detailedCauses);
      const lines = shown.flatMap((cause) => this.introduction(cause));
      return folded.length > 0 ? [...lines, this.colors.dim(`  … and ${folded.length} more ${id}`)] : lines;
    });
  }

  private heading(cause: Cause): string {
    const { bold, dim, red, yellow } = this.colors;
    const sign = cause.fails ? red('✖') : cause.change.accepted ? dim('✔') : yellow('⚠');
    return `${sign} ${bold(printable(say.titleOf(cause.change)))}   ${dim(say.summaryOf(cause))}`;
  }

  private introduction(cause: Cause): Block {
    return [this.heading(cause), ...say.explanationOf(cause).map((line) => `  ${printable(line)}`)];
  }

  /** A query with several causes is listed under each, but behind those that the reader has not seen yet. */
  private queries(queries: readonly ReportedQuery[], change?: ReportedChange): Block {
    const unseenFirst = queries.toSorted((a, b) => Number(this.seen.has(a)) - Number(this.seen.has(b)));
    const [shown, folded] = this.fold(unseenFirst, MOST.queries);
    for (const query of shown) this.seen.add(query);
    return [...shown.flatMap((query) => this.query(change ? focusedOn(change, query) : query)), ...this.more(folded)];
  }

  private more(folded: readonly ReportedQuery[]): Block {
    return folded.length > 0 ? [`    ${this.colors.dim(printable(`… ${foldedQueries(folded)}`))}`] : [];
  }

  private query(query: ReportedQuery): Block {
    const { cyan, dim, red, yellow } = this.colors;
    const alarm = query.fails ? red : yellow;
    const heading = `    ${cyan(printable(positionText(query)))}   ${printable(say.ownerOf(query))} ${alarm(printable(say.effectText(query)))}`;
    const excerpts = excerptsOf(query, Math.max(40, (this.options.width ?? 120) - 6));
    const details = [
      ...excerpts.flatMap(({ text, carets }) => [text, ...carets.map(({ row, note }) => alarm(`${row} ${note}`))]),
      ...(query.marks.length === 0 ? [printable(query.message)] : []),
      ...say.asidesOf(query, this.report).map((aside) => dim(printable(aside))),
    ];
    return [heading.trimEnd(), ...details.map((line) => `      ${line}`)];
  }

  private unknown(queries: readonly ReportedQuery[]): Block {
    const { cyan } = this.colors;
    const [shown, folded] = this.fold(queries, queries.some(({ fails }) => fails) ? MOST.listedCauses : MOST.unknown);
    const lines = shown.flatMap((query) => [
      `    ${cyan(printable(positionText(query)))}   ${printable(say.ownerOf(query))}`,
      `      ${printable(query.message)}`,
    ]);
    return [...lines, ...this.more(folded)];
  }

  private othersHeading(afterCauses: boolean): string {
    if (this.report.queries.length > 0) return 'Changes that affect no query';
    return afterCauses ? 'Other changes' : 'Changes';
  }

  /** When there are many, those that matter least are only counted, so that they bury nothing. */
  private others(changes: readonly ReportedChange[], afterCauses: boolean): Block {
    const crowded = !this.options.all && changes.length > MOST.others;
    return [...groupBy(changes, ({ severity }) => [severity])].flatMap(([severity, members]) => {
      if (!crowded || members.length <= MOST.perKind || (!afterCauses && severity !== 'info')) {
        return [...groupBy(members, ({ id }) => [id]).values()].flatMap((group) => this.ofOneKind(group, crowded));
      }
      this.folded = true;
      return `    ${this.sign({ severity })} ${tally(members.map(({ id }) => id))}`;
    });
  }

  private ofOneKind(changes: readonly ReportedChange[], crowded: boolean): Block {
    const { dim } = this.colors;
    const [shown, folded] = this.fold(changes, crowded ? MOST.perKind : MOST.others);
    const lines = shown.map((change) => {
      const what = say.speaksForItself(change) ? say.titleOf(change) : change.message;
      const about = [say.kindOf(change), change.accepted && say.acceptanceOf(change.accepted)].filter(Boolean);
      return `    ${this.sign(change)} ${printable(what)}   ${dim(printable(about.join(', ')))}`;
    });
    return folded[0] ? [...lines, `      ${dim(`… and ${folded.length} more ${folded[0].id}`)}`] : lines;
  }

  private sign({ severity, accepted }: Pick<ReportedChange, 'severity' | 'accepted'>): string {
    return accepted ? this.colors.dim('✔') : severity === 'info' ? this.colors.dim('·') : this.colors.yellow('⚠');
  }

  private remedies(causes: readonly Cause[]): Block {
    const rows = remediesOf(causes).map((row) => ({ ...row, goal: `${row.goal}:` }));
    const width = Math.max(0, ...rows.map(({ goal }) => goal.length)) + 3;
    return rows.map(
      ({ goal, action, isCode }) =>
        `    ${goal.padEnd(width)}${(isCode ? this.colors.green : String)(printable(action))}`,
    );
  }

  private totals(): Block {
    const { bold, dim, green, red } = this.colors;
    const totals = bold((this.report.ok ? green : red)(say.totalsOf(this.report)));
    return this.folded ? [dim('Long lists are folded: --all shows everything.'), totals] : [totals];
  }

  private section(heading: string, lines: Block): Block {
    return lines.length > 0 ? [this.colors.bold(heading), ...lines] : [];
  }

  private fold<Item>(items: readonly Item[], most: number): [Item[], Item[]] {
    const parts = fold(items, this.options.all ? Infinity : most);
    this.folded ||= parts[1].length > 0;
    return parts;
  }
}
