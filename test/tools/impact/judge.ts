import { diffExpositions } from '../../../src/tools/diff/diff-expositions.js';
import { readText } from '../../../src/formats/read/index.js';
import { judgeQueries } from '../../../src/tools/impact/judge-queries.js';
import { inJson } from '../queries/read.js';

export const counter = (name: string, ...labelSets: string[]) =>
  `# TYPE ${name} counter\n${labelSets.map((labels) => `${name}{${labels}} 0\n`).join('')}`;

/** `samples` gives the value for each text of labels. */
export const metric = (type: string, name: string, samples: Record<string, number>, help = '') => {
  const lines = Object.entries(samples).map(([labels, value]) => `${name}{${labels}} ${value}\n`);
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}`;
};

export const histogram = (name: string, ...bounds: string[]) =>
  `# TYPE ${name} histogram\n${[...bounds, '+Inf'].map((le) => `${name}_bucket{le="${le}"} 0\n`).join('')}${name}_sum 0\n${name}_count 0\n`;

export const ROWS = ['route="/a",status="200"', 'route="/a",status="404"', 'route="/b",status="200"'];
export const JOBS = counter('jobs', ...ROWS);
export const RENAMED = [JOBS, counter('jobs_total', ...ROWS)];

/** Judges queries against two expositions, each as text or as an object. `why` lists each verdict's causes. */
export function judge(pages, queries, options = {}) {
  const [before, after] = pages.map((page) =>
    typeof page === 'string' ? { families: readText(page, { file: 'page' }) } : page,
  );
  const diff = diffExpositions(before, after, options);
  return judgeQueries(queries, diff, options).map((judgement) => ({
    ...judgement,
    why: judgement.causes.map((index) => diff.changes[index].id),
    marked: judgement.marks.map(({ span, template }) =>
      (template?.source.text ?? judgement.query.expr).slice(span.start, span.end),
    ),
  }));
}

export const judgeRules = (pages, rules, options?) => judge(pages, inJson({ groups: [{ rules }] }), options);

export const judgeAlert = (pages, expr: string, options?) => judgeRules(pages, [{ alert: 'A', expr }], options)[0];

export const judgePanels = (pages, targets, list = []) =>
  judge(
    pages,
    inJson({ panels: targets.map((target, i) => ({ title: `P${i}`, targets: [target] })), templating: { list } }),
  );
