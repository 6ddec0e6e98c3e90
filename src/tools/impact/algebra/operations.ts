import { ANY, type Expr, type LabelList, type Selector } from '../../queries/promql/syntax.js';
import { aggregate } from './aggregations.js';
import { evaluateBinary } from './binary.js';
import { constant, fingerprintOf, multiply, subtract } from './fingerprint.js';
import { call, type OperationContext } from './functions.js';
import { ALWAYS } from './presence.js';
import { mapDistinct, UNKNOWN_LABELS, seriesOf, type ExprValue, withValue } from './series.js';

const NOTHING: ExprValue = { series: [] };

/** Evaluates an operation on one side, given the results of its operands on that side. */
export function evaluateOperation(
  expr: Exclude<Expr, Selector>,
  args: readonly ExprValue[],
  context: OperationContext,
): ExprValue {
  const { sets } = context;
  const [first = NOTHING, second = NOTHING] = args;
  switch (expr.type) {
    case 'number': {
      const known = Number(expr.text.replace(/inf/i, 'Infinity'));
      // A duration or a variable has no known numeric value.
      const series = Number.isNaN(known)
        ? seriesOf(sets.empty, fingerprintOf(expr.text))
        : seriesOf(sets.empty, constant(known), ALWAYS, 0, known);
      return { series: [series], scalar: true };
    }
    case 'string':
      return { series: [seriesOf(sets.empty, fingerprintOf(expr.value.text))], scalar: true };
    case 'hole':
      return { series: [seriesOf(sets.empty, fingerprintOf(ANY), ALWAYS, UNKNOWN_LABELS)], scalar: true };
    case 'negation': {
      const negated = mapDistinct(first.series, (one) =>
        withValue(one, subtract(0, one.value), one.known && -one.known),
      );
      return { ...negated, scalar: first.scalar };
    }
    case 'subquery': {
      const salt = fingerprintOf(expr.window);
      return { series: first.series.map((one) => ({ ...one, value: multiply(one.value, salt), known: undefined })) };
    }
    case 'aggregation':
      return aggregate(expr, args, sets);
    case 'binary':
      return evaluateBinary(expr, first, second, sets);
    case 'call':
      return call(expr, args, context);
  }
}

/** Returns a cache key for everything that an operation depends on, other than its operands. */
export function modifiersOf(expr: Exclude<Expr, Selector>): string {
  const list = (labels?: LabelList): string =>
    labels ? `${labels.keyword}\0${labels.labels.map(({ text }) => text).join('\0')}` : '';
  switch (expr.type) {
    case 'number':
      return expr.text;
    case 'string':
      return expr.value.text;
    case 'subquery':
      return expr.window;
    case 'aggregation':
      return `${expr.operator} ${list(expr.grouping)}`;
    case 'binary':
      return `${expr.operator} ${String(expr.bool)} ${expr.fill ?? ''} ${list(expr.matching)} ${list(expr.group)}`;
    case 'call':
      return expr.name;
    default:
      return '';
  }
}
