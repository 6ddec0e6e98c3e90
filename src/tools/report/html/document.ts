import { createHash } from 'node:crypto';
import { appendicesOf, transientAppendix } from '../appendices.js';
import { Markup, markup } from '../markup.js';
import { outlineOf } from '../outline.js';
import type { Report } from '../report.js';
import { filesLine, headlineOf, sourceNamesOf, totalsOf } from '../totals.js';
import { count } from '../wording.js';
import { boards } from './boards.js';
import { appendixList, causeList, deadList, otherChanges, stateOf, TILE_STATES } from './details.js';
import { SCRIPT } from './script.js';
import { STYLE } from './style.js';

/** One HTML file that needs no other. Its content security policy lets it load nothing and run only its own script. */
export function renderHtml(report: Report): string {
  const outline = outlineOf(report);
  const hasQueries = report.queries.length > 0;
  const { command = 'diff' } = report;
  const sources = sourceNamesOf(report).map((source, index) => markup`${index > 0 && ' → '}<code>${source}</code>`);
  const hash = createHash('sha256').update(SCRIPT).digest('base64');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>${headlineOf(report)} · prombridge</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1><span class="outcome ${report.ok ? 'unaffected' : 'broken'}">${report.ok ? 'Passes' : 'Fails'}</span> ${headlineOf(report)}</h1>
<p>prombridge ${command} ${sources} <small>${filesLine(report.files)}</small></p>
</header>
<form role="search">
<input type="search" id="filter" aria-label="Filter" aria-keyshortcuts="/" placeholder="Filter by title, metric or query   /">
${hasQueries ? verdictFilter(report) : markup`<span>${totalsOf(report)}</span>`}
<output id="matches" for="filter"></output>
${hasQueries && markup`<a class="skip" href="#boards">Skip to the panels</a>`}
</form>
<main class="${hasQueries && 'with-boards'}">
<aside aria-label="Changes">
${report.notices.map(({ message }) => markup`<p class="notice changed">${message}</p>`)}
${outline.causes.length > 0 && markup`<h2>${count(outline.causes.length, 'cause')} <small>most harmful first</small></h2>`}
${causeList(outline.causes)}
${deadList(outline.dead, report)}
${otherChanges(outline.others, hasQueries)}
${report.changes.length === 0 && command !== 'audit' && markup`<section><h2>No changes</h2><p>Prometheus stores the same series from both sources.</p></section>`}
${appendixList([...transientAppendix(outline.transient), ...appendicesOf(report)])}
</aside>
${hasQueries && markup`<div id="boards" tabindex="-1">${boards(report)}</div>`}
</main>
<dialog aria-labelledby="details-title">
<form method="dialog"><h2 id="details-title"></h2><button>Close</button></form>
<div id="details"></div>
</dialog>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}

function verdictFilter({ queries, command }: Report): Markup {
  const boxes = TILE_STATES.map((verdict) => {
    const { length } = queries.filter((query) => stateOf(query) === verdict);
    if (length === 0 && (verdict === 'dead' || command === 'audit')) return false;
    const box = markup`<input type="checkbox" value="${verdict}" checked${length === 0 && markup` disabled`}>`;
    return markup`<label class="${verdict}">${box} <b>${length}</b> ${verdict}</label>`;
  });
  return markup`<fieldset aria-label="Queries by verdict">${boxes}</fieldset>`;
}
