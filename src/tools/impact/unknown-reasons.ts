import { ANY, childrenOf, type Expr } from '../queries/promql/syntax.js';
import type { Span } from '../queries/query.js';
import type { LabelFilters } from './inputs/filters.js';

const ONLY_VARIABLES = new RegExp(`^${ANY}+$`);

/** Why a query cannot be judged. */
export interface UnknownReason {
  readonly problem: string;
  readonly span?: Span;
  /** Prometheus rejects the query, so it was broken before the change too. */
  readonly isRejected?: true;
}

/**
 * Says why a query cannot be judged although it parses.
 * A metric name that is hidden in a variable only matters if there is `anyChange`.
 */
export function unknownReasonOf(
  expr: Expr,
  filters: LabelFilters,
  anyChange: boolean,
  parent?: Expr,
): UnknownReason | undefined {
  const { span } = expr;
  const standsForVector =
    expr.type === 'hole' && parent?.type !== 'binary' && (!parent || childrenOf(parent).length === 1);
  if (anyChange && (standsForVector || (expr.type === 'selector' && ONLY_VARIABLES.test(expr.name?.text ?? '')))) {
    return { problem: 'the whole metric name is a variable, so it may read any metric', span };
  }
  if (expr.type === 'selector') {
    const invalid = expr.matchers.find(
      (matcher) => matcher.operator.endsWith('~') && !matcher.value.variable && filters.of(matcher).invalid,
    );
    if (invalid)
      return {
        problem: 'Prometheus does not accept its regular expression',
        span: invalid.value.span,
        isRejected: true,
      };
    const isNameless = !expr.name && expr.matchers.every(({ label }) => label.text !== '__name__');
    if (isNameless && expr.window.includes('['))
      return { problem: 'it has a range selector without a metric name, so it may be LogQL', span };
  }
  for (const child of childrenOf(expr)) {
    const unknownReason = unknownReasonOf(child, filters, anyChange, expr);
    if (unknownReason) return unknownReason;
  }
  return undefined;
}
