import { findQueries } from '../../../src/tools/queries/find-queries.js';

export const inText = (text: string, path = 'rules.yml', options?) => findQueries([{ path, text }], options);

export const inJson = (document, options?) => inText(JSON.stringify(document, undefined, 2), 'dashboard.json', options);

/** The query of a dashboard's only panel. */
export function panelQuery(expr: string, variables = [], target = {}) {
  const queries = inJson({
    panels: [{ title: 'Panel', targets: [{ expr, ...target }] }],
    templating: { list: variables },
  });
  return queries.find(({ kind }) => kind === 'panel');
}

export function textAt(text: string, { line, column }) {
  return text.split(/\r\n?|\n/)[line - 1].slice(column - 1);
}
