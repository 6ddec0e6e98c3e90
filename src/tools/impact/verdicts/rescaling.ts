import type { Binary } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import { divide, type Fingerprint, multiply } from '../algebra/fingerprint.js';
import { isComparison } from '../algebra/operators.js';
import type { Evaluation } from '../evaluator.js';
import { UNSCALED, type QueryInput, type Scale } from '../inputs/input.js';
import { attribute, collectEvidence, differingInputsOf } from './causes.js';
import type { Evidence, RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';

/** The factor of a value that is no multiple of its old value, such as `time() - x` after `x` changed its unit. */
const MIXED: Fingerprint = 0;

/** These count things or return a time, whatever the unit of their input. */
const UNITLESS =
  /^(?:count|group|count_values|absent|sgn|changes|resets|timestamp|histogram_count|(?:absent|count|present)_over_time)$/;

/** Finds the thresholds that are still in the old unit of a metric that changed its unit. */
export function outdatedThresholds(root: Evaluation, rules: RuleDiagnoses): Evidence[] {
  return collectEvidence(root, (evaluation) => {
    const span = outdatedThresholdIn(evaluation);
    if (!span) return undefined;
    const operands = evaluation.selection ? [evaluation] : evaluation.children;
    const sources = operands.flatMap((one) => differingInputsOf(one, WHOLE_RESULT));
    const cause = attribute(sources, ({ id }) => id === 'unit-changed', rules);
    return [
      {
        kind: 'old-unit',
        mark: { span, note: 'still in the old unit' },
        reason: 'the metric is in another unit now',
        ...cause,
      },
    ];
  });
}

function outdatedThresholdIn(evaluation: Evaluation): Span | undefined {
  const { expr, children } = evaluation;
  if (expr.type === 'selector') {
    const bound = expr.matchers.find(
      ({ label, operator, value }) => label.text === 'le' && operator.startsWith('=') && /\d/.test(value.text),
    );
    return bound && resultScale(evaluation).bounds !== 1 ? bound.span : undefined;
  }
  if (expr.type === 'call' && expr.name === 'histogram_fraction') {
    return children.some((child) => resultScale(child).bounds !== 1) ? expr.span : undefined;
  }
  if (expr.type !== 'binary' || !isComparison(expr.operator)) return undefined;
  if (children.some((child) => child.after.series.length === 0)) return undefined;
  if (commonFactor(children, children.map(resultScale)) !== MIXED) return undefined;
  return children.find((child) => child.after.scalar)?.expr.span ?? expr.operatorSpan;
}

/** Returns the factors by which a new unit multiplied the result of an expression. */
export function resultScale({ expr, before, after, selection, children }: Evaluation): Scale {
  if (before === after) return UNSCALED;
  if (selection) {
    // A query that reads only the new name was written for the new unit.
    const wasRead = ({ origin }: QueryInput): boolean =>
      selection.parts.some(({ input, before }) => input.origin === origin && before.length > 0);
    const scaled = selection.parts.find(
      ({ input, after }) => isScaled(input.scale) && after.length > 0 && wasRead(input),
    );
    return scaled?.input.scale ?? UNSCALED;
  }
  const scales = children.map(resultScale);
  const scale = scales.find(isScaled);
  if (!scale) return UNSCALED;
  if (expr.type === 'binary') return { values: binaryFactor(expr, children, scales), bounds: scale.bounds };
  const name = expr.type === 'call' ? expr.name : expr.type === 'aggregation' ? expr.operator : '';
  if (UNITLESS.test(name)) return UNSCALED;
  return name.startsWith('histogram_') ? { values: scale.bounds, bounds: 1 } : scale;
}

function binaryFactor(
  { operator, bool }: Binary,
  operands: readonly Evaluation[],
  scales: readonly Scale[],
): Fingerprint {
  const [left = 1, right = 1] = scales.map(({ values }) => values);
  if (operator === '*') return multiply(left, right);
  if (operator === '/') return right === MIXED ? MIXED : divide(left, right);
  if (operator === 'and' || operator === 'unless') return left;
  if (operator === 'or') return left === 1 ? right : left;
  if (isComparison(operator)) return bool ? 1 : operands[0]?.after.scalar ? right : left;
  return commonFactor(operands, scales);
}

/** Returns the factor that the operands share, or `MIXED`. Zero is the same in every unit. */
function commonFactor(operands: readonly Evaluation[], scales: readonly Scale[]): Fingerprint {
  const isZero = (index: number): boolean => operands[index]?.after.series[0]?.known === 0;
  const [first = 1, second = first] = scales.flatMap(({ values }, index) => (isZero(index) ? [] : [values]));
  return first === second ? first : MIXED;
}

function isScaled({ values, bounds }: Scale): boolean {
  return values !== 1 || bounds !== 1;
}
