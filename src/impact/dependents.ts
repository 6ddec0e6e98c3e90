import { variablesIn } from '../queries/promql/variables.js';
import type { Query } from '../queries/query.js';

/** The titles of the panels that use a variable, directly or through other variables. */
export function dependentPanels(variable: Query, queries: readonly Query[]): string[] {
  const neighbours = queries
    .filter(({ dashboard }) => dashboard === variable.dashboard)
    .map((query) => ({ query, uses: variablesIn(query.expr) }));
  const names = new Set([variable.owner]);
  for (const name of names) {
    for (const { query, uses } of neighbours)
      if (query.kind === 'variable' && uses.includes(name)) names.add(query.owner);
  }
  const panels = neighbours.filter(({ uses }) => uses.some((name) => names.has(name))).map(({ query }) => query.panel);
  return [...new Set(panels)].flatMap((panel) => panel?.title ?? []);
}
