import { groupBy } from '../../../model/grouping.js';
import {
  childrenOf,
  nameToken,
  selectorsOf,
  type Binary,
  type Expr,
  type Selector,
} from '../../queries/promql/syntax.js';
import { isAbsence } from './operand.js';
import type { Successor, Successors } from './successors.js';

/** The selectors that are a fallback for their own successor, as `x` is in `x_total or x`. They must stay as they are. */
export function fallbacksIn(expr: Expr, successors: Successors): Selector[] {
  const inner = childrenOf(expr).flatMap((child) => fallbacksIn(child, successors));
  if (!isAlternation(expr)) return inner;
  const beside = (own: Expr, other: Expr): Selector[] => {
    const byName = groupBy(selectorsOf(other), (selector) => [nameToken(selector)?.text]);
    return selectorsOf(own).filter((old) =>
      successors.of(nameToken(old)?.text ?? '').some((successor) => {
        const { before, after = before } = successor.lineage;
        return after !== before && byName.get(after)?.some((next) => readsTheSame(old, next, successor));
      }),
    );
  };
  return [...inner, ...beside(expr.left, expr.right), ...beside(expr.right, expr.left)];
}

/** Two selectors that ask for different label values are two parts of a query, and not an old and a new form. */
function readsTheSame(old: Selector, next: Selector, successor: Successor): boolean {
  const valuesOf = ({ matchers }: Selector, label: string): string =>
    matchers.flatMap((matcher) => (matcher.label.text === label ? matcher.value.text : [])).join();
  const { before, after } = successor.lineage.subsets;
  const isComparable = (label: string): boolean =>
    label !== '__name__' && !Object.hasOwn(before.labels, label) && !successor.lineage.replacedValues.has(label);
  return (
    Object.entries(after.labels).every(([label, value]) => valuesOf(next, label) === value) &&
    old.matchers.every(
      ({ label: { text } }) => !isComparable(text) || ['', valuesOf(old, text)].includes(valuesOf(next, text)),
    )
  );
}

export function isAlternation(expr: Expr): expr is Binary {
  return expr.type === 'binary' && (expr.operator === 'or' || (expr.operator === 'and' && testsAbsence(expr)));
}

/** Whether every selector of the expression is read by `absent` or `absent_over_time`. */
function testsAbsence(expr: Expr): boolean {
  return isAbsence(expr) || (expr.type !== 'selector' && childrenOf(expr).every(testsAbsence));
}
