import { groupBy } from '../../../model/grouping.js';
import { positionText } from '../../../model/errors.js';
import { markedTexts } from '../excerpt.js';
import { fold, foldedQueries } from '../folding.js';
import { markup, type Markup } from '../markup.js';
import { focusedOn, type Cause } from '../outline.js';
import type { Report, ReportedChange, ReportedMark, ReportedQuery } from '../report.js';
import * as say from '../wording.js';

const MOST_QUERIES = 2;

/** What a click on a tile shows of one query. */
export function queryDetails(query: ReportedQuery, report: Report): Markup {
  const causes = query.causes.flatMap((index) => report.changes[index] ?? []);
  return markup`<article class="${query.verdict}">
<p><span class="verdict"><b>${query.verdict}</b></span> <code class="place">${positionText(query)}</code></p>
${marked(query)}<p>${query.message}</p>
${say.asidesOf(query, report).map((aside) => markup`<p class="quiet">${aside}</p>`)}
${causes.map((change) => markup`<div class="because">${because(change, query)}</div>`)}
</article>`;
}

export function causeList(causes: readonly Cause[]): Markup[] {
  return causes.map((cause, index) => {
    const { change, queries, fails } = cause;
    const [shown, folded] = fold(queries, MOST_QUERIES);
    const about = say.summaryOf(cause) + (change.accepted ? ', accepted' : '');
    return markup`<details class="cause ${fails ? 'broken' : 'changed'}" data-item${index === 0 && markup` open`}>
<summary><code>${say.titleOf(change)}</code> <span class="quiet">${about}</span></summary>
${say.explanationOf(cause).map((line) => markup`<p>${line}</p>`)}
${shown.map((query) => markup`<p>${say.ownerOf(query)} <b>${say.effectText(query)}</b></p>${marked(focusedOn(change, query))}`)}
${folded.length > 0 && markup`<p class="quiet">… ${foldedQueries(folded)}</p><p hidden>${folded.map(({ owner }) => `${owner} `)}</p>`}
${!change.accepted && remedies(change)}
</details>\n`;
  });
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
  const unsaid = !query.message.includes(change.message) && markup`<p>${change.message}</p>`;
  return markup`<code><b>${say.titleOf(change)}</b></code> <span class="quiet">${say.kindOf(change)}</span>${unsaid}${remedies(change)}`;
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
