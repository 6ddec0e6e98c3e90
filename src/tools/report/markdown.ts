import { positionText } from '../../model/errors.js';
import { excerptLines } from './excerpt.js';
import { fold, foldedQueries, remediesOf, tally } from './folding.js';
import { focusedOn, outlineOf, type Cause } from './outline.js';
import { printable } from './printable.js';
import type { Report, ReportedChange, ReportedQuery } from './report.js';
import * as say from './wording.js';

/** GitHub refuses a comment of more than 65,536 characters. */
const MOST_BYTES = 60_000;
const LONGEST_TEXT = 500;

/** A comment for a pull request. Its lists are shortened until it fits, and it always says what was left out. */
export function renderMarkdown(report: Report): string {
  for (let most = 40; ; most = Math.floor(most / 2)) {
    const page = `${blocksOf(report, most).join('\n\n')}\n`;
    if (most === 0 || Buffer.byteLength(page) <= MOST_BYTES) return page;
  }
}

function blocksOf(report: Report, most: number): string[] {
  const { causes, unexplained, unknown, others } = outlineOf(report);
  const [shown, folded] = fold(causes, most);
  const queries = (members: readonly ReportedQuery[]): string => queryList(members, Math.min(most, 5), report);
  const remedies = remediesOf(causes).map(({ goal, action, isCode }) => `- ${goal}: ${(isCode ? code : text)(action)}`);
  const othersTitle = report.queries.length > 0 ? 'affecting no query' : 'below the failing level or accepted';
  return [
    `## ${report.ok ? '✅' : '❌'} prombridge: ${say.headlineOf(report)}`,
    `${code(report.old)} → ${code(report.new)}: **${say.totalsOf(report)}**`,
    remedies.join('\n'),
    ...shown.map((cause, index) =>
      causeBlock(cause, queries(cause.queries.map((query) => focusedOn(cause.change, query))), index < 3),
    ),
    folded.length > 0
      ? `… and ${say.count(folded.length, 'more change')}: ${tally(folded.map(({ change }) => change.id))}.`
      : '',
    details(
      `${say.count(unexplained.length, 'query')} affected with no change on the page`,
      queries(unexplained),
      true,
    ),
    details(`${say.count(unknown.length, 'query')} could not be judged`, queries(unknown)),
    details(`${say.count(others.length, 'change')} ${othersTitle}`, list(others, most, changeItem)),
    list(report.notices, most, ({ message }) => `⚠️ ${text(message)}`),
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
    .map((line) => `> ${text(line)}`);
  return details(summary, [...explanation, queryText].join('\n\n'), open && fails);
}

function changeItem(change: ReportedChange): string {
  const accepted = change.accepted ? ` (${text(say.acceptanceOf(change.accepted))})` : '';
  return `${code(change.id)} ${text(change.message)}${accepted}`;
}

function queryList(queries: readonly ReportedQuery[], most: number, report: Report): string {
  const [shown, folded] = fold(queries, most);
  const items = shown.map((query) => {
    const said = query.marks.length > 0 ? ` ${say.effectText(query)}` : `: ${query.message}`;
    const words = [say.ownerOf(query) + said, ...say.asidesOf(query, report)].map(text).join('; ');
    const excerpt = excerptLines(query, 100).slice(0, 8).map(entities).join('\n');
    return `${code(positionText(query))} ${words}${excerpt && `\n<pre>\n${excerpt}\n</pre>`}`;
  });
  return [...items, ...(folded.length > 0 ? [text(`… ${foldedQueries(folded)}`)] : [])].join('\n\n');
}

function list<Item>(items: readonly Item[], most: number, show: (item: Item) => string): string {
  const [shown, folded] = fold(items, most);
  const lines = [...shown.map(show), ...(folded.length > 0 ? [`… and ${folded.length} more`] : [])];
  return lines.map((line) => `- ${line}`).join('\n');
}

function details(summary: string, body: string, open = false): string {
  return body && `<details${open ? ' open' : ''}><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}

/** Users' text in a paragraph: it makes no markup, link, mention or issue reference. */
function text(raw: string): string {
  return entities(raw)
    .replace(/[\\`*[\]|~$!]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\S)|(?<=www)\./gi, '\\$&')
    .replace(/[@#](?=\w)/g, '$&&#8288;');
}

function code(raw: string): string {
  const shown = shorten(raw);
  return /^[^`<>&]+$/.test(shown) ? `\`${shown}\`` : `<code>${text(raw)}</code>`;
}

/** Users' text inside an HTML block, where Markdown is not read. */
function entities(raw: string): string {
  return shorten(raw).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function shorten(raw: string): string {
  return printable(raw.length > LONGEST_TEXT ? `${raw.slice(0, LONGEST_TEXT)}…` : raw);
}
