import { groupBy } from '../../../model/grouping.js';
import type { Dashboard, Panel } from '../../impact/query-impact.js';
import { asShown } from '../dead-wording.js';
import { markup, type Markup } from '../markup.js';
import type { Report, ReportedQuery } from '../report.js';
import { effectText } from '../wording.js';
import { queryDetails, stateOf, TILE_STATES, type TileState } from './details.js';

/** A panel is drawn much shorter than in Grafana, because it holds two lines of text and no graph. */
const PIXELS_PER_UNIT = 7;
const TALLEST_UNITS = 12;

const KIND_HEADINGS = {
  alert: 'Alerts',
  record: 'Recording rules',
  variable: 'Variables',
  annotation: 'Annotations',
  panel: 'Panels',
  embedded: 'Queries',
  relabel: 'Keep and drop lists',
  mention: 'Mentions',
};

/** Each dashboard as its grid and each rule file as a list of tiles, the most affected first. */
export function boards(report: Report): Markup[] {
  return [...groupBy(report.queries, ({ dashboard, file }) => [dashboard ?? file])]
    .sort(([, a], [, b]) => TILE_STATES.indexOf(worstOf(a)) - TILE_STATES.indexOf(worstOf(b)))
    .map(([key, queries]) => {
      const dashboard = typeof key === 'number' ? report.dashboards[key] : undefined;
      const loose = groupBy(
        queries.filter(({ panel }) => panel === undefined),
        ({ kind }) => [kind],
      );
      const lists = [...loose].map(([kind, members]) =>
        group(
          KIND_HEADINGS[kind],
          markup`<div class="tiles">${members.map((query) => tile(query.owner, [query], report))}</div>`,
        ),
      );
      const heading = dashboard
        ? markup`${dashboard.title || 'Untitled dashboard'} <small>${dashboard.file}</small>`
        : key;
      return markup`<section class="board" data-group><h2>${heading}</h2>${lists}${dashboard && rows(dashboard, queries, report)}</section>\n`;
    });
}

function rows({ panels }: Dashboard, queries: readonly ReportedQuery[], report: Report): Markup[] {
  const byPanel = groupBy(queries, ({ panel }) => [panel === undefined ? undefined : panels[panel]]);
  let row: Panel | undefined;
  const placed = panels
    .toSorted((a, b) => a.grid.y - b.grid.y || a.grid.x - b.grid.x)
    .map((panel) => ({ panel, row: (row = panel.type === 'row' ? panel : row) }))
    .filter(({ panel }) => panel.type !== 'row' || byPanel.has(panel));
  return [...groupBy(placed, (each) => [each.row])].map(([heading, members]) => {
    const cells = members.map(({ panel }) => panel);
    return group(
      heading?.title ?? 'Panels',
      grid(cells, (panel, style) => tile(panel.title, byPanel.get(panel) ?? [], report, style)),
    );
  });
}

/** Only the heights at which a panel starts or ends become grid lines, so that a row can grow to fit its titles. */
function grid(panels: readonly Panel[], draw: (panel: Panel, style: string) => Markup): Markup {
  const edges = [...new Set(panels.flatMap(({ grid: { y, h } }) => [y, y + h]))].sort((a, b) => a - b);
  const lines = new Map(edges.map((edge, index) => [edge, index + 1]));
  const heights = edges
    .slice(1)
    .map((edge, index) => Math.min(edge - (edges[index] ?? 0), TALLEST_UNITS) * PIXELS_PER_UNIT);
  const tiles = panels.map((panel) => {
    const { x, y, w, h } = panel.grid;
    return draw(panel, `grid-area:${lines.get(y) ?? 1}/${x + 1}/${lines.get(y + h) ?? 1}/${x + w + 1}`);
  });
  return markup`<div class="grid" style="grid-template-rows:${heights.map((height) => `minmax(${height}px,auto)`).join(' ')}">${tiles}</div>`;
}

function group(heading: string, content: Markup): Markup {
  return markup`<section data-group>${heading !== '' && markup`<h3>${heading}</h3>`}${content}</section>\n`;
}

function tile(title: string, queries: readonly ReportedQuery[], report: Report, style = ''): Markup {
  const name = markup`<span class="name">${title || 'Untitled'}</span>`;
  if (queries.length === 0)
    return markup`<div class="tile" style="${style}">${name}<span class="verdict">no PromQL</span></div>`;
  const verdict = worstOf(queries);
  const worst = queries.filter((query) => stateOf(query) === verdict);
  const notes = [
    worst.length < queries.length ? `${worst.length} of ${queries.length} queries` : worst[0] && noteOf(worst[0]),
    worst.every(({ accepted }) => accepted) && 'accepted',
  ];
  const sorted = queries.toSorted((a, b) => TILE_STATES.indexOf(stateOf(a)) - TILE_STATES.indexOf(stateOf(b)));
  const verdicts = [...new Set(sorted.map((query) => stateOf(query)))].join(' ');
  return markup`<button class="tile ${verdict}" style="${style}" aria-haspopup="dialog" data-item data-verdicts="${verdicts}">${name}
<span class="verdict"><b>${verdict}</b> <span>${notes.filter(Boolean).join(', ')}</span></span>
<template>${sorted.map((query) => queryDetails(query, report))}</template></button>\n`;
}

function noteOf(query: ReportedQuery): string {
  return stateOf(query) === 'dead' ? (asShown(query).marks[0]?.note.split(';')[0] ?? '') : effectText(query);
}

function worstOf(queries: readonly ReportedQuery[]): TileState {
  return TILE_STATES.find((verdict) => queries.some((query) => stateOf(query) === verdict)) ?? 'unrelated';
}
