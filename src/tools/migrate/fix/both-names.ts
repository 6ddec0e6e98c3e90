import { childrenOf, selectorsOf, type Binary, type Expr, type Selector } from '../../queries/promql/syntax.js';
import { nameToken } from '../selection.js';
import { isAbsence } from './operand.js';
import type { Successors } from './successors.js';

/** The selectors that are a fallback for their own successor, as `x` is in `x_total or x`. They must stay as they are. */
export function fallbacksIn(expr: Expr, successors: Successors): Selector[] {
  const inner = childrenOf(expr).flatMap((child) => fallbacksIn(child, successors));
  if (!isAlternation(expr)) return inner;
  const nameOf = (selector: Selector): string => nameToken(selector)?.text ?? '';
  const beside = (own: Expr, other: Expr): Selector[] => {
    const others = new Set(selectorsOf(other).map(nameOf));
    return selectorsOf(own).filter((selector) =>
      successors
        .of(nameOf(selector))
        .some(({ lineage }) => lineage.after !== lineage.before && others.has(lineage.after ?? ' ')),
    );
  };
  return [...inner, ...beside(expr.left, expr.right), ...beside(expr.right, expr.left)];
}

export function isAlternation(expr: Expr): expr is Binary {
  return expr.type === 'binary' && (expr.operator === 'or' || (expr.operator === 'and' && testsAbsence(expr)));
}

/** Whether every selector of the expression is read by `absent` or `absent_over_time`. */
function testsAbsence(expr: Expr): boolean {
  return isAbsence(expr) || (expr.type !== 'selector' && childrenOf(expr).every(testsAbsence));
}
