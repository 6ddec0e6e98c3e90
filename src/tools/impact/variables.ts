import { ANY, type Call, type Expr, type Token } from '../queries/promql/syntax.js';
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

/**
 * Rewrites the short forms of a variable's query as `label_values(selector, label)`. Grafana's `label_values(label)`
 * and `metrics(regex)` have no selector, and Perses keeps the label in a separate field.
 */
export function asLabelValues(form: Expr, { templates }: Query): Expr {
  const { span } = form;
  const token = (text: string): Token => ({ text, span, quote: '', variable: false });
  const valuesOf = (series: Expr, label: Token): Call => {
    return { type: 'call', span, name: 'label_values', args: [series, { type: 'string', span, value: label }] };
  };
  const having = (label: Token, pattern: string): Call => {
    const matchers = [{ span, label, operator: '=~', value: token(pattern) }] as const;
    return valuesOf({ type: 'selector', span, matchers, window: '' }, label);
  };

  const [first] = form.type === 'call' ? form.args : [];
  if (form.type === 'call' && first?.type === 'string') {
    return form.name === 'metrics'
      ? having(token('__name__'), `.*(?:${first.value.text}).*`)
      : having(first.value, ANY);
  }
  const listed = templates[0]?.labels[0]?.name;
  return listed === undefined ? form : valuesOf(form, token(listed));
}
