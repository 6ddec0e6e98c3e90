import { labelArguments, PICKS_SERIES, type Expr, type LabelList } from '../../queries/promql/syntax.js';
import { LINEAR } from '../algebra/functions.js';

/** How a query uses the labels of one subexpression. It separates the changes that matter from those that do not. */
export interface LabelUsage {
  /** Whether the label appears in the result or is used in a join. */
  uses(label: string): boolean;
  /** The unused labels are summed away, so splitting or merging series by them has no effect. */
  readonly summed: boolean;
}

export const WHOLE_RESULT: LabelUsage = { uses: () => true, summed: false };

/** Returns the label usage of the operands of `expr`, given the usage of `expr` itself. */
export function usageWithin(expr: Expr, outer: LabelUsage): LabelUsage {
  switch (expr.type) {
    case 'aggregation': {
      if (PICKS_SERIES.has(expr.operator)) return { ...outer, summed: false };
      const grouped = (label: string): boolean => (expr.grouping ? covers(expr.grouping, label) : false);
      const uses = (label: string): boolean => grouped(label) && (outer.uses(label) || !outer.summed);
      return { uses, summed: expr.operator === 'sum' };
    }
    case 'binary': {
      const { left, right, matching, group, operator } = expr;
      if (left.type === 'number' || right.type === 'number')
        return { ...outer, summed: outer.summed && '*/'.includes(operator) };
      const joins = (label: string): boolean => (matching ? covers(matching, label) : true);
      return {
        uses: (label) => joins(label) || ((group !== undefined || /^[a-z]/.test(operator)) && outer.uses(label)),
        summed: false,
      };
    }
    case 'call': {
      const { reads } = labelArguments(expr);
      const named = (label: string): boolean => reads.some(({ text }) => text === label);
      if (expr.name === 'label_values' || expr.name.startsWith('absent')) return { uses: named, summed: true };
      return {
        uses: (label) => named(label) || outer.uses(label),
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
