import { type Expr, labelArguments, type LabelList } from '../../queries/promql/syntax.js';
import { PICKS_SERIES } from '../algebra/aggregations.js';
import { LINEAR } from '../algebra/functions.js';

/** What the rest of a query can notice about one of its parts. It tells a change that matters from a bystander. */
export interface LabelUsage {
  /** Whether a label's name and spelling reach the result, or decide a join. */
  sees(label: string): boolean;
  /** Labels out of sight are summed away, so a split or a merge by them goes unnoticed. */
  readonly summed: boolean;
}

export const WHOLE_RESULT: LabelUsage = { sees: () => true, summed: false };

/** The focus on the operands of `expr`, given that on `expr` itself. */
export function focusWithin(expr: Expr, outer: LabelUsage): LabelUsage {
  switch (expr.type) {
    case 'aggregation': {
      if (PICKS_SERIES.has(expr.operator)) return { ...outer, summed: false };
      const grouped = (label: string): boolean => (expr.grouping ? covers(expr.grouping, label) : false);
      const sees = (label: string): boolean => grouped(label) && (outer.sees(label) || !outer.summed);
      return { sees, summed: expr.operator === 'sum' };
    }
    case 'binary': {
      const { left, right, matching, group, operator } = expr;
      if (left.type === 'number' || right.type === 'number')
        return { ...outer, summed: outer.summed && '*/'.includes(operator) };
      const joins = (label: string): boolean => (matching ? covers(matching, label) : true);
      return {
        sees: (label) => joins(label) || ((group !== undefined || /^[a-z]/.test(operator)) && outer.sees(label)),
        summed: false,
      };
    }
    case 'call': {
      const { reads } = labelArguments(expr);
      const named = (label: string): boolean => reads.some(({ text }) => text === label);
      if (expr.name === 'label_values' || expr.name.startsWith('absent')) return { sees: named, summed: true };
      return {
        sees: (label) => named(label) || outer.sees(label),
        summed: outer.summed && (LINEAR.has(expr.name) || reads.length > 0),
      };
    }
    default:
      return outer;
  }
}

function covers({ keyword, labels }: LabelList, label: string): boolean {
  return labels.some(({ text }) => text === label) === (keyword === 'by' || keyword === 'on');
}
