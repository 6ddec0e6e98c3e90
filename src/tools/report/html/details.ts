import type { Verdict } from '../../impact/query-impact.js';
import { groupBy } from '../../../model/grouping.js';
import { positionText } from '../../../model/errors.js';
import { entryLine, type Appendix } from '../appendices.js';
import { asShown, deadDeclarationLines, deadHeading, doubtsAbout } from '../dead-wording.js';
import { markedTexts } from '../excerpt.js';
import { QueryPicker } from '../folding.js';
import { markup, type Markup } from '../markup.js';
import { isShownAsDead, type Cause } from '../outline.js';
import type { Report, ReportedChange, ReportedMark, ReportedQuery } from '../report.js';
import * as say from '../wording.js';

const MOST_QUERIES = 2;

/** What a tile is coloured and filtered by. */
export type TileState = Verdict | 'dead';

/** Worst first. */
export const TILE_STATES: readonly TileState[] = ['broken', 'dead', 'changed', 'unknown', 'unaffected', 'unrelated'];

export function stateOf(query: ReportedQuery): TileState {
  return isShownAsDead(query) ? 'dead' : query.verdict;
}

/** What a click on a tile shows of one query. */
export function queryDetails(reported: ReportedQuery, report: Report): Markup {
  const query = asShown(reported);
  const unguarded = query.unguarded?.map((name) => `unguarded: the source lacks ${name}`) ?? [];
  const causes = query.causes.flatMap((index) => report.changes[index] ?? []);
  return markup`<article class="${stateOf(query)}">
<p><span class="verdict"><b>${stateOf(query)}</b></span> <code class="place">${positionText(query)}</code></p>
${marked(query)}<p>${query.message}</p>
${[...say.notesOf(query, report), ...deadDeclarationLines(query), ...doubtsAbout([query]), ...unguarded].map((note) => markup`<p class="quiet">${note}</p>`)}
${causes.map((change) => markup`<div class="because">${because(change, query)}</div>`)}
</article>`;
}

export function causeList(causes: readonly Cause[]): Markup[] {
  const picker = new QueryPicker();
  return causes.map((cause, index) => {
    const { change, queries, fails } = cause;
    const about = say.summaryOf(cause) + (change.accepted ? ', accepted' : '');
    return markup`<details class="cause ${fails ? 'broken' : 'changed'}" data-item${index === 0 && markup` open`}>
<summary><code>${say.titleOf(change)}</code> <span class="quiet">${about}</span></summary>
${say.explanationOf(cause).map((line) => markup`<p>${line}</p>`)}
${examples(queries, picker)}
${!change.accepted && remedies(change)}
</details>\n`;
  });
}

export function deadList(groups: readonly (readonly ReportedQuery[])[], report: Report): Markup | false {
  const picker = new QueryPicker();
  const items = groups.map((group, index) => {
    const queries = group.map(asShown);
    return markup`<details class="cause dead" data-item${index === 0 && markup` open`}>
<summary>${queries[0]?.message} <span class="quiet">${say.count(queries.length, 'query')}</span></summary>
${examples(queries, picker)}
</details>\n`;
  });
  return groups.length > 0 && markup`<section data-group><h2>${deadHeading(groups, report)}</h2>${items}</section>`;
}

export function appendixList(appendices: readonly Appendix[]): Markup | false {
  const lists = appendices.map(({ heading, entries }) => {
    const items = entries.map((entry) => markup`<li data-item>${entryLine(entry)}</li>`);
    return markup`<details class="cause" data-group><summary>${heading}</summary><ul>${items}</ul></details>\n`;
  });
  return lists.length > 0 && markup`<section data-group><h2>Good to know</h2>${lists}</section>`;
}

/** The first few queries. The names of all are there too, hidden, so that the filter finds them. */
function examples(queries: readonly ReportedQuery[], picker: QueryPicker): Markup {
  const { shown, rest } = picker.pick(queries, MOST_QUERIES);
  return markup`${shown.map((query) => markup`<p>${say.ownerOf(query)} <b>${say.effectText(query)}</b></p>${marked(query)}`)}
${rest !== '' && markup`<p class="quiet">${rest}</p><p hidden>${queries.map(({ owner }) => `${owner} `)}</p>`}`;
}

export function otherChanges(changes: readonly ReportedChange[], hasQueries: boolean): Markup | false {
  const groups = [...groupBy(changes, ({ id }) => [id])].map(([id, members]) => {
    const items = members.map(
      ({ message, accepted }) => markup`<li data-item>${message}${accepted && ` (${say.acceptanceOf(accepted)})`}</li>`,
    );
    return markup`<details class="cause" data-group><summary>${id} <span class="quiet">${say.count(members.length, 'change')}</span></summary><ul>${items}</ul></details>\n`;
  });
  const heading = hasQueries ? 'Changes that affect no query' : 'Changes that pass';
  return changes.length > 0 && markup`<section data-group><h2>${heading}</h2>${groups}</section>`;
}

function because(change: ReportedChange, query: ReportedQuery): Markup {
  const message = !query.message.includes(change.message) && markup`<p>${change.message}</p>`;
  return markup`<code><b>${say.titleOf(change)}</b></code> <span class="quiet">${say.kindOf(change)}</span>${message}${say.declarationLines(change).map((line) => markup`<p class="quiet">${line}</p>`)}${remedies(change)}`;
}

function remedies({ remedies, accepted }: ReportedChange): Markup | false {
  if (accepted) return markup`<p class="quiet">${say.acceptanceOf(accepted)}</p>`;
  const rows = remedies.map(
    ({ goal, action, isCode }) => markup`<dt>${goal}</dt><dd>${isCode ? markup`<code>${action}</code>` : action}</dd>`,
  );
  return rows.length > 0 && markup`<dl>${rows}</dl>`;
}

function marked(query: ReportedQuery): Markup[] {
  return markedTexts(query).map(({ text, marks }) => {
    const notes = [...new Set(marks.map(({ note }) => note))].join('; ');
    return markup`<pre>${highlighted(text, marks)}${notes !== '' && markup`<span class="note">${notes}</span>`}</pre>`;
  });
}

function highlighted(text: string, marks: readonly ReportedMark[]): (Markup | string)[] {
  const cuts = [...new Set([0, ...marks.flatMap(({ start, end }) => [start, end]), text.length])].sort((a, b) => a - b);
  return cuts.slice(0, -1).map((cut, index) => {
    const piece = text.slice(cut, cuts[index + 1]);
    return marks.some(({ start, end }) => start <= cut && cut < end) ? markup`<mark>${piece}</mark>` : piece;
  });
}
