import { childrenOf, type Expr } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import type { LabelFilters } from '../inputs/filters.js';
import type { QueryFault } from './query-fault.js';
import type { MetricReader } from './query-readers.js';

const STRINGS_AND_COMMENTS = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`|#.*/g;
const RANGES = /\[[^[\]]*\]/g;
const TEMPLATE_SYNTAX = /[$%]|\{\{|\[\]/;
const METRIC_NAME = /\w_\w|\bup\b/;
const NEEDS_RANGE = /^(?:i?rate|increase|i?delta|deriv|changes|resets|predict_linear|\w+_over_time)$/;

/**
 * The fault of a query that Prometheus refuses. Text that does not parse may be another query language or an
 * unrendered template, so it counts only if it names a metric of this service, or names any metric and has brackets
 * that do not match.
 */
export function invalidQueryFault(
  { query, parsed, metrics }: MetricReader,
  filters: LabelFilters,
): QueryFault | undefined {
  const namesOwnMetric = metrics.length > 0;
  if (parsed.forms) {
    const faults = namesOwnMetric ? parsed.forms.map((form) => refusedPart(form, filters)) : [];
    return faults.every(Boolean) ? faults[0] : undefined;
  }
  const code = query.expr.replace(STRINGS_AND_COMMENTS, '');
  const mayBeTemplate = TEMPLATE_SYNTAX.test(code.replace(RANGES, (range) => (range[1] === '[' ? '$' : '')));
  if (!parsed.invalid || !parsed.span || query.kind === 'embedded' || mayBeTemplate) return undefined;
  const count = (bracket: string): number => code.split(bracket).length;
  const isUnbalanced = count('(') !== count(')') || count('{') !== count('}') || count('[') !== count(']');
  if (!namesOwnMetric && !(isUnbalanced && METRIC_NAME.test(code))) return undefined;
  const problem = parsed.problem.replace(/^it is not PromQL: /, '');
  return invalid(problem, parsed.span, isUnbalanced ? 'sure' : 'likely');
}

/** What the grammar accepts and Prometheus does not. */
function refusedPart(expr: Expr, filters: LabelFilters): QueryFault | undefined {
  if (expr.type === 'selector') {
    const matcher = expr.matchers.find(
      (each) => !each.value.variable && each.operator.endsWith('~') && filters.of(each).invalid,
    );
    return matcher && invalid('the regular expression is not valid RE2', matcher.value.span, 'sure');
  }
  if (expr.type === 'call' && NEEDS_RANGE.test(expr.name) && expr.args.length === 1) {
    const [operand] = expr.args;
    // Only likely, because MetricsQL fills in a missing range.
    if (operand?.type === 'selector' && !operand.name?.variable && !operand.window.includes('['))
      return invalid(`${expr.name} needs a range, such as [5m]`, operand.span, 'likely');
  }
  return childrenOf(expr)
    .map((child) => refusedPart(child, filters))
    .find(Boolean);
}

function invalid(problem: string, span: Span, confidence: QueryFault['confidence']): QueryFault {
  return {
    reason: 'invalid',
    confidence,
    message: `Prometheus refuses this query: ${problem.replace(/(?<!\?)$/, '.')}`,
    span,
  };
}
