import type { Query } from '../query.js';
import type { Expr, Matcher, Selector, Token } from './syntax.js';

/**
 * The forms of a query, each also as Grafana sends it while the dashboard's ad hoc filters are set. A viewer may clear
 * the filters, so the plain forms stay. An added matcher has its selector's span: judge these forms, never edit them.
 */
export function withAdHocFilters(forms: readonly Expr[], { templates }: Query): readonly Expr[] {
  const filters = templates.flatMap(({ source, matcher }) => (matcher ? [{ label: source.text, ...matcher }] : []));
  if (filters.length === 0) return forms;
  const filtered = (selector: Selector): Selector => {
    const { span } = selector;
    const token = (text: string): Token => ({ text, span, quote: '', variable: true });
    const added = filters.map(({ label, operator, value }): Matcher => {
      return { span, label: token(label), operator, value: token(value) };
    });
    return { ...selector, matchers: [...selector.matchers, ...added] };
  };
  return [...forms, ...forms.map((form) => mapSelectors(form, filtered))];
}

function mapSelectors(expr: Expr, change: (selector: Selector) => Selector): Expr {
  const map = (child: Expr): Expr => mapSelectors(child, change);
  switch (expr.type) {
    case 'selector':
      return change(expr);
    case 'call':
      return { ...expr, args: expr.args.map(map) };
    case 'aggregation':
      return { ...expr, parameter: expr.parameter && map(expr.parameter), operand: map(expr.operand) };
    case 'binary':
      return { ...expr, left: map(expr.left), right: map(expr.right) };
    case 'negation':
    case 'subquery':
      return { ...expr, operand: map(expr.operand) };
    default:
      return expr;
  }
}
