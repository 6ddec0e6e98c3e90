import type { Binary } from '../../queries/promql/syntax.js';
import type { LabelSource } from './missing-labels.js';
import { isSure, type QueryFault } from './query-fault.js';

/** What is known about an expression's result without any sample values. An absent field is unknown. */
export interface PossibleResult {
  /** Empty unless the result, or a part that it needs, cannot exist. */
  readonly faults: readonly QueryFault[];
  readonly source?: LabelSource;
  /** The value of an expression that reads no series, such as `60 * 5` or `vector(0)`. */
  readonly constant?: number;
  /** It is the result of `absent`, which has a series exactly when its operand has none. */
  readonly isAbsence?: true;
  /** For bucket series: the highest finite bound. */
  readonly topBucket?: Ceiling;
  /** For a quantile of a histogram: the highest value that it can have. */
  readonly ceiling?: Ceiling;
}

export interface Ceiling {
  readonly value: number;
  readonly metric: string;
  /** The histogram's top bucket. `value` differs from it when the query multiplies the quantile. */
  readonly bound: string;
}

export const UNKNOWN_RESULT: PossibleResult = { faults: [] };

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};
const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '==': '==' };

export function resultOfBinary(expr: Binary, left: PossibleResult, right: PossibleResult): PossibleResult {
  const { operator, group, fill } = expr;
  if (operator === 'or' || fill) return { faults: faultsOfAlternatives(left, right) };
  if (operator === 'unless') return left;
  // `absent(new_name) and absent(old_name)` is a fallback too: it works while one of the names is served.
  if (operator === 'and' && left.isAbsence && right.isAbsence)
    return { ...left, faults: faultsOfAlternatives(left, right) };
  const faults = [...left.faults, ...right.faults];
  if (operator === 'and') return { ...left, faults };
  const calculate = ARITHMETIC[operator];
  if (left.constant !== undefined && right.constant !== undefined) {
    return { faults, constant: calculate?.(left.constant, right.constant) };
  }
  const isMirrored = left.constant !== undefined;
  const [{ source, ceiling }, { constant }] = isMirrored ? [right, left] : [left, right];
  if (constant === undefined) return { faults, source: group ? undefined : right.source && source };
  if (!ceiling || expr.bool) return { faults, source };
  if (calculate) {
    const keepsOrder =
      operator === '+' || (operator === '-' ? !isMirrored : constant > 0 && (operator === '*' || !isMirrored));
    return {
      faults,
      source,
      ceiling: keepsOrder ? { ...ceiling, value: calculate(ceiling.value, constant) } : undefined,
    };
  }
  const comparison = isMirrored ? MIRRORED[operator] : operator;
  const isOutOfReach =
    comparison === '>'
      ? constant >= ceiling.value
      : ['>=', '=='].includes(comparison ?? '') && constant > ceiling.value;
  return { faults: isOutOfReach ? [...faults, thresholdFault(expr, isMirrored, ceiling)] : faults, source };
}

/** `old_name or new_name` works while one side does. `x or vector(0)` says that the author expects `x` to be absent. */
function faultsOfAlternatives(left: PossibleResult, right: PossibleResult): readonly QueryFault[] {
  if (left.faults.length > 0 && right.faults.length > 0) return [...left.faults, ...right.faults];
  return right.constant === undefined ? [] : left.faults.filter(isSure);
}

function thresholdFault(expr: Binary, isMirrored: boolean, { metric, bound }: Ceiling): QueryFault {
  return {
    reason: 'threshold-too-high',
    confidence: 'sure',
    message: `The threshold cannot be passed: a quantile of ${metric} is at most ${bound}, its top bucket.`,
    nearest: bound,
    metric,
    span: (isMirrored ? expr.left : expr.right).span,
  };
}
