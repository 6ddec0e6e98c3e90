import { groupBy } from '../../model/grouping.js';
import { appendicesOf, transientAppendix } from './appendices.js';
import { asShown, deadDeclarationLines, deadHeading, doubtsAbout } from './dead-wording.js';
import { remediesOf, tally } from './folding.js';
import { outlineOf, type Cause, type Outline } from './outline.js';
import { defuseCiCommands, printable } from './printable.js';
import { searchedQueries } from './report-input.js';
import type { GateResult, Report, ReportedChange } from './report.js';
import { TextPrinter, type Block, type TextOptions } from './text-printer.js';
import { filesLine, totalsOf } from './totals.js';
import * as say from './wording.js';

export type { TextOptions };

/** How many items each list shows before it is folded. */
const MOST = {
  detailedCauses: 6,
  causesPerKind: 5,
  queries: 3,
  unknown: 3,
  failing: 25,
  oldDead: 5,
  others: 15,
  perKind: 3,
};

export function renderText(report: Report, options: TextOptions = {}): string {
  return defuseCiCommands(new TextReport(report, options).render());
}

class TextReport {
  private readonly print: TextPrinter;

  constructor(
    private readonly report: Report,
    private readonly options: TextOptions,
  ) {
    this.print = new TextPrinter(report, options);
  }

  render(): string {
    const { print, report } = this;
    const { causes, unexplained, dead, unknown, transient, others } = outlineOf(report);
    const mostUnknown = MOST.unknown + Math.min(unknown.filter(({ fails }) => fails).length, MOST.failing);
    const blocks = [
      ...this.causes(causes),
      report.changes.length === 0 && report.queries.length > 0 && report.command !== 'audit' ? ['No changes'] : [],
      print.section('Affected although no metric changed', print.queries(unexplained, MOST.queries)),
      ...this.dead(dead, causes.length > 0),
      print.section(`Could not judge ${say.count(unknown.length, 'query')}`, print.queries(unknown, mostUnknown)),
      print.section(this.othersHeading(causes.length > 0), this.others(others, causes.length > 0)),
      ...[...transientAppendix(transient), ...appendicesOf(report)].map((appendix) => print.appendix(appendix)),
      report.notices.map(({ message }) => `${print.colors.yellow('⚠')} ${printable(message)}`),
      causes.length > 1 ? print.section('What to do', this.remedies(causes)) : [],
      this.totals(),
    ];
    return `${blocks.flatMap((block) => (block.length > 0 ? block.join('\n') : [])).join('\n\n')}\n`;
  }

  /** The worst causes in detail, and then each kind of change in short, so that many of one kind hide no other. */
  private causes(causes: readonly Cause[]): Block[] {
    const isRanked = causes.length === 1 || causes.some(({ queries }) => queries.length > 0);
    const [detailed, rest] = isRanked ? this.print.fold(causes, MOST.detailedCauses) : [[], causes];
    const kinds = [...groupBy(rest, ({ change }) => [change.id])].map(([id, members]) => {
      const [shown, folded] = this.print.fold(members, MOST.causesPerKind);
      const lines = shown.flatMap((cause) => (isRanked ? this.heading(cause) : this.introduction(cause)));
      const more = `  … and ${say.count(folded.length, 'more change')}: ${id}`;
      return folded.length > 0 ? [...lines, this.print.colors.dim(more)] : lines;
    });
    const blocks = detailed.flatMap((cause) => [
      this.introduction(cause),
      this.print.queries(cause.queries, MOST.queries, cause.change),
      causes.length === 1 ? this.remedies(causes) : [],
    ]);
    return [...blocks, ...(isRanked ? [kinds.flat()] : kinds)];
  }

  private heading(cause: Cause): string {
    const { bold, dim } = this.print.colors;
    const sign = this.sign({ fails: cause.fails, accepted: cause.change.accepted });
    return `${sign} ${bold(printable(say.titleOf(cause.change)))}   ${dim(say.summaryOf(cause))}`;
  }

  private introduction(cause: Cause): Block {
    return [this.heading(cause), ...say.explanationOf(cause).map((line) => `  ${printable(line)}`)];
  }

  /** Queries that were dead before the change get little room, unless this is an audit. */
  private dead(groups: Outline['dead'], afterCauses: boolean): Block[] {
    const isAudit = this.report.command === 'audit';
    const failing = groups.filter(([first]) => isAudit || first?.fails).length;
    const [shown, folded] = this.print.fold(
      groups,
      Math.min(failing, MOST.failing) || (afterCauses ? 1 : MOST.oldDead),
    );
    const blocks = shown.map((group) => {
      const [first] = group.map(asShown);
      const most = isAudit || first?.fails ? MOST.queries : 1;
      if (!first) return [];
      const declared = deadDeclarationLines(first).map((line) => `  ${printable(line)}`);
      return [`${this.sign(first)} ${printable(first.message)}`, ...declared, ...this.print.queries(group, most)];
    });
    const more =
      folded.length > 0 ? [this.print.colors.dim(`… and ${say.count(folded.flat().length, 'more dead query')}`)] : [];
    return [
      this.print.section(deadHeading(groups, this.report), blocks[0] ?? []),
      ...blocks.slice(1),
      [...more, ...doubtsAbout(groups.flat())],
    ];
  }

  private othersHeading(afterCauses: boolean): string {
    if (searchedQueries(this.report, this.report.queries)) return 'Changes that affect no query';
    return afterCauses ? 'Other changes' : 'Changes';
  }

  /** When there are many changes, the least important are only counted. */
  private others(changes: readonly ReportedChange[], afterCauses: boolean): Block {
    const crowded = !this.options.all && changes.length > MOST.others;
    return [...groupBy(changes, ({ severity }) => [severity])].flatMap(([severity, members]) => {
      if (!crowded || members.length <= MOST.perKind || (!afterCauses && severity !== 'info')) {
        return [...groupBy(members, ({ id }) => [id]).values()].flatMap((group) => this.ofOneKind(group, crowded));
      }
      this.print.hasFolded = true;
      return `    ${this.sign({ fails: false }, severity === 'info')} ${tally(members.map(({ id }) => id))}`;
    });
  }

  private ofOneKind(changes: readonly ReportedChange[], crowded: boolean): Block {
    const { dim } = this.print.colors;
    const [shown, folded] = this.print.fold(changes, crowded ? MOST.perKind : MOST.others);
    const lines = shown.map((change) => {
      const what = say.isSelfExplanatory(change) ? say.titleOf(change) : change.message;
      const about = [say.kindOf(change), change.accepted && say.acceptanceOf(change.accepted)].filter(Boolean);
      return `    ${this.sign(change, change.severity === 'info')} ${printable(what)}   ${dim(printable(about.join(', ')))}`;
    });
    return folded[0] ? [...lines, `      ${dim(`… and ${folded.length} more ${folded[0].id}`)}`] : lines;
  }

  private sign({ fails, accepted }: Omit<GateResult, 'subject'>, isInfo = false): string {
    const { dim, red, yellow } = this.print.colors;
    return fails ? red('✖') : accepted ? dim('✔') : isInfo ? dim('·') : yellow('⚠');
  }

  private remedies(causes: readonly Cause[]): Block {
    const rows = remediesOf(causes).map((row) => ({ ...row, goal: `${row.goal}:` }));
    const width = Math.max(0, ...rows.map(({ goal }) => goal.length)) + 3;
    return rows.map(
      ({ goal, action, isCode }) =>
        `    ${goal.padEnd(width)}${(isCode ? this.print.colors.green : String)(printable(action))}`,
    );
  }

  private totals(): Block {
    const { bold, dim, green, red } = this.print.colors;
    const notes = [
      this.print.hasFolded ? 'Long lists are folded: --all shows everything.' : '',
      filesLine(this.report.files),
    ];
    return [...notes.filter(Boolean).map(dim), bold((this.report.ok ? green : red)(totalsOf(this.report)))];
  }
}
