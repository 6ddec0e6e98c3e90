import { childrenOf, selectorsOf, type Expr, type Selector } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import { nameToken } from '../selection.js';
import type { Draft } from './draft.js';

const ABSENCE = ['absent', 'absent_over_time'];
/** These look at the selector itself, not only at its values. */
const NEED_A_SELECTOR = [...ABSENCE, 'timestamp'];
/** These take nothing but a selector, or list what is there now. */
const TAKE_NO_EXPRESSION = ['label_values', 'label_names', 'info'];

/**
 * Adds the selector as it was written as a fallback: `rate(x[5m])` becomes `(rate(x_total[5m]) or rate(x[5m]))`.
 * `or` takes an old series only where no new one has the same labels, so nothing counts twice while both are served.
 * Gives false where PromQL has no such form.
 */
export function addFallback(draft: Draft, selector: Selector, parent: Expr | undefined): boolean {
  const call = parent?.type === 'call' ? parent : undefined;
  const ranged = selector.window.trimStart().startsWith('[');
  if (call && TAKE_NO_EXPRESSION.includes(call.name)) return false;
  let span: Span = { start: selector.span.start, end: selector.span.end + selector.window.length };
  if (call && (ranged || NEED_A_SELECTOR.includes(call.name))) {
    if (selectorsOf(call).length > 1) return false;
    span = call.span;
  } else if (selector.window.includes('[') || !draft.text.startsWith(selector.window, selector.span.end)) {
    return false;
  }
  const operator = call && ABSENCE.includes(call.name) ? 'and' : 'or';
  draft.edit({ start: span.start, end: span.start }, '(');
  draft.edit({ start: span.end, end: span.end }, ` ${operator} ${draft.written(span)})`);
  return true;
}

/** The selectors that stand as a fallback for, or beside, their own new name. They are meant to read the old one. */
export function fallbacksIn(expr: Expr, newNameOf: (name: string) => string | undefined): Selector[] {
  const inner = childrenOf(expr).flatMap((child) => fallbacksIn(child, newNameOf));
  if (expr.type !== 'binary' || !(expr.operator === 'or' || (expr.operator === 'and' && isAbsence(expr.left))))
    return inner;
  const nameOf = (selector: Selector): string => nameToken(selector)?.text ?? '';
  const beside = (own: Expr, other: Expr): Selector[] => {
    const others = new Set(selectorsOf(other).map(nameOf));
    return selectorsOf(own).filter((selector) => {
      const to = newNameOf(nameOf(selector));
      return to !== undefined && to !== nameOf(selector) && others.has(to);
    });
  };
  return [...inner, ...beside(expr.left, expr.right), ...beside(expr.right, expr.left)];
}

function isAbsence(expr: Expr): boolean {
  return expr.type === 'call' && ABSENCE.includes(expr.name);
}
