import { positionText } from '../../model/errors.js';
import { appendicesOf, entryLine, transientAppendix } from './appendices.js';
import { asShown, deadDeclarationLines, deadHeading, doubtsAbout } from './dead-wording.js';
import { excerptLines } from './excerpt.js';
import { fold, QueryPicker, remediesOf, tally } from './folding.js';
import { outlineOf, type Cause } from './outline.js';
import { code, details, entities, markdownText } from './markdown-syntax.js';
import type { Report, ReportedChange, ReportedQuery } from './report.js';
import { searchedQueries } from './report-input.js';
import { filesLine, headlineOf, sourceNamesOf, totalsOf } from './totals.js';
import * as say from './wording.js';

/** GitHub refuses a comment of more than 65,536 characters. */
const MOST_BYTES = 60_000;

/** A comment for a pull request. Its lists are shortened until it fits, and it always says what was left out. */
export function renderMarkdown(report: Report): string {
  for (let most = 40; ; most = Math.floor(most / 2)) {
    const comment = `${blocksOf(report, most).join('\n\n')}\n`;
    if (most === 0 || Buffer.byteLength(comment) <= MOST_BYTES) return comment;
  }
}

function blocksOf(report: Report, most: number): string[] {
  const { causes, unexplained, dead, unknown, transient, others } = outlineOf(report);
  const [shown, folded] = fold(causes, most);
  const picker = new QueryPicker();
  const queries = (members: readonly ReportedQuery[], cause?: ReportedChange): string => {
    const picked = picker.pick(members, Math.min(most, 5));
    const items = picked.shown.map((query) => queryItem(asShown(query), report, cause));
    return [...items, markdownText(picked.rest)].filter(Boolean).join('\n\n');
  };
  const deadList = (): string => {
    const [groups, rest] = fold(dead, most);
    const items = groups.map((group) => {
      const reason = group.slice(0, 1).flatMap((first) => [asShown(first).message, ...deadDeclarationLines(first)]);
      return `> ${markdownText(reason.join(' '))}\n\n${queries(group)}`;
    });
    return [
      ...items,
      ...(rest.length > 0 ? [`… and ${rest.flat().length} more`] : []),
      ...doubtsAbout(dead.flat()),
    ].join('\n\n');
  };
  const remedies = remediesOf(causes).map(
    ({ goal, action, isCode }) => `- ${goal}: ${(isCode ? code : markdownText)(action)}`,
  );
  const othersTitle = searchedQueries(report, report.queries)
    ? 'affecting no query'
    : 'below the failing level or accepted';
  return [
    `## ${report.ok ? '✅' : '❌'} prombridge: ${headlineOf(report)}`,
    `${sourceNamesOf(report).map(code).join(' → ')}: **${totalsOf(report)}**`,
    remedies.join('\n'),
    ...shown.map((cause, index) => causeBlock(cause, queries(cause.queries, cause.change), index < 3)),
    folded.length > 0
      ? `… and ${say.count(folded.length, 'more change')}: ${tally(folded.map(({ change }) => change.id))}.`
      : '',
    details(
      `${say.count(unexplained.length, 'query')} affected although no metric changed`,
      queries(unexplained),
      true,
    ),
    details(
      deadHeading(dead, report),
      deadList(),
      dead.flat().some(({ fails }) => fails),
    ),
    details(
      `${say.count(unknown.length, 'query')} could not be judged`,
      queries(unknown),
      unknown.some(({ fails }) => fails),
    ),
    details(`${say.count(others.length, 'change')} ${othersTitle}`, list(others, most, changeItem)),
    ...[...transientAppendix(transient), ...appendicesOf(report)].map(({ heading, entries }) =>
      details(
        heading,
        list(entries, most, (entry) => markdownText(entryLine(entry))),
      ),
    ),
    list(report.notices, most, ({ message }) => `⚠️ ${markdownText(message)}`),
    filesLine(report.files),
  ].filter(Boolean);
}

function causeBlock(cause: Cause, queryText: string, open: boolean): string {
  const { change, queries, fails } = cause;
  const sign = fails ? '❌' : change.accepted ? '☑️' : '⚠️';
  if (queries.length === 0) return `${sign} ${changeItem(change)}`;
  const summary = `${sign} <code>${entities(say.titleOf(change))}</code> ${say.summaryOf(cause)}`;
  const explanation = say
    .explanationOf(cause)
    .slice(0, 5)
    .map((line) => `> ${markdownText(line)}`);
  return details(summary, [...explanation, queryText].join('\n\n'), open && fails);
}

function changeItem(change: ReportedChange): string {
  const accepted = change.accepted ? ` (${markdownText(say.acceptanceOf(change.accepted))})` : '';
  return `${code(change.id)} ${[change.message, ...say.declarationLines(change)].map(markdownText).join(' ')}${accepted}`;
}

function queryItem(query: ReportedQuery, report: Report, cause?: ReportedChange): string {
  const said = say.needsMessage(query) ? `: ${query.message}` : ` ${say.effectText(query)}`;
  const words = [say.ownerOf(query) + said, ...say.notesOf(query, report, cause)].map(markdownText).join('; ');
  const excerpt = excerptLines(query, 100).slice(0, 8).map(entities).join('\n');
  return `${code(positionText(query))} ${words}${excerpt && `\n<pre>\n${excerpt}\n</pre>`}`;
}

function list<Item>(items: readonly Item[], most: number, show: (item: Item) => string): string {
  const [shown, folded] = fold(items, most);
  const lines = [...shown.map(show), ...(folded.length > 0 ? [`… and ${folded.length} more`] : [])];
  return lines.map((line) => `- ${line}`).join('\n');
}
