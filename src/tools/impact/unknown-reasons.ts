import { ANY, childrenOf, type Expr } from '../queries/promql/syntax.js';
import type { Span } from '../queries/query.js';
import type { Filters } from './inputs/filters.js';

const ONLY_VARIABLES = new RegExp(`^${ANY}+$`);

/** Why a query cannot be judged. */
export interface UnknownReason {
  readonly problem: string;
  readonly span?: Span;
}

/** What keeps a query that parses from being judged. `anyChange` says whether a metric that it hides could matter. */
export function unknownReasonOf(
  expr: Expr,
  filters: Filters,
  anyChange: boolean,
  parent?: Expr,
): UnknownReason | undefined {
  const { span } = expr;
  const standsForVector =
    expr.type === 'hole' && parent?.type !== 'binary' && (!parent || childrenOf(parent).length === 1);
  if (anyChange && (standsForVector || (expr.type === 'selector' && ONLY_VARIABLES.test(expr.name?.text ?? '')))) {
    return { problem: 'a variable gives the whole name of a metric, so it may read any', span };
  }
  if (expr.type === 'selector') {
    const invalid = expr.matchers.find(
      (matcher) => matcher.operator.endsWith('~') && !matcher.value.variable && filters.of(matcher).invalid,
    );
    if (invalid) return { problem: 'Prometheus does not accept its regular expression', span: invalid.value.span };
    const isNameless = !expr.name && expr.matchers.every(({ label }) => label.text !== '__name__');
    if (isNameless && expr.window.includes('['))
      return { problem: 'it takes a range of no named metric, as LogQL does', span };
  }
  for (const child of childrenOf(expr)) {
    const obstacle = unknownReasonOf(child, filters, anyChange, expr);
    if (obstacle) return obstacle;
  }
  return undefined;
}
