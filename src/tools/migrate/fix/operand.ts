import { selectorsOf, type Call, type Expr, type Selector } from '../../queries/promql/syntax.js';
import type { Query, Span } from '../../queries/query.js';
import type { Draft } from './draft.js';

const ABSENCE = ['absent', 'absent_over_time'];
/** These look at the selector itself, not only at its values. */
const NEED_A_SELECTOR = [...ABSENCE, 'timestamp'];
/** These list the labels of a selector's series, and take no other expression. */
const LISTINGS = ['label_values', 'label_names'];

/** How a function's result grows with the values that it reads: 0 for not at all, 1 in proportion, 2 by the square. */
const POWERS: readonly (readonly [RegExp, number])[] = [
  [/^(?:absent|timestamp|changes|resets|label_values|label_names|(?:absent|present|count|ts_of_\w+)_over_time)$/, 0],
  [/^(?:i?rate|increase|i?delta|deriv|predict_linear|holt_winters|double_exponential_smoothing)$/, 1],
  [/^(?:avg|min|max|sum|quantile|stddev|mad|first|last)_over_time$/, 1],
  [/^stdvar_over_time$/, 2],
];

/** The smallest instant vector that contains a selector: `x offset 1h` itself, or `rate(x[5m])` for a range. */
export interface Operand {
  /** The function that reads the selector directly. */
  readonly call: Call | undefined;
  /** Absent where PromQL allows no other expression in its place. */
  readonly span: Span | undefined;
  /** The operand's node, then the nodes around it up to the root. */
  readonly path: readonly Expr[];
}

/** One selector, in the query that is being rewritten. */
export interface SelectorSite {
  readonly query: Query;
  readonly selector: Selector;
  readonly operand: Operand;
}

/** `path` holds the selector, then the nodes around it up to the root. */
export function operandOf(draft: Draft, selector: Selector, path: readonly Expr[]): Operand {
  const parent = path[1]?.type === 'call' ? path[1] : undefined;
  const { window, span } = selector;
  if (parent && LISTINGS.includes(parent.name)) return { call: parent, span: undefined, path };
  if (parent && (window.trimStart().startsWith('[') || NEED_A_SELECTOR.includes(parent.name))) {
    return { call: parent, span: selectorsOf(parent).length === 1 ? parent.span : undefined, path: path.slice(1) };
  }
  const isPlain = !window.includes('[') && draft.text.startsWith(window, span.end) && parent?.name !== 'info';
  return { call: undefined, span: isPlain ? { start: span.start, end: span.end + window.length } : undefined, path };
}

export function isAbsence(expr: Expr | undefined): boolean {
  return expr?.type === 'call' && ABSENCE.includes(expr.name);
}

export function isListing(expr: Expr | undefined): boolean {
  return expr?.type === 'call' && LISTINGS.includes(expr.name);
}

/** By how much an operand's result changes when the values change by `factor`. `undefined` for an unknown function. */
export function resultFactor({ call }: Operand, factor: number): number | undefined {
  const power = call ? POWERS.find(([names]) => names.test(call.name))?.[1] : 1;
  return factor === 1 ? 1 : power === undefined ? undefined : factor ** power;
}

/** The arithmetic that turns a new value back into the old one: ` * 1000` for a factor of 0.001. */
export function undoing(factor: number): string {
  if (factor === 1) return '';
  const rounded = (value: number): number => Number(value.toPrecision(12));
  return factor < 1 ? ` * ${rounded(1 / factor)}` : ` / ${rounded(factor)}`;
}

/** Converts an expression back to the old unit. `path` holds its node, then the nodes around it. */
export function undoFactor(draft: Draft, span: Span, [node, parent]: readonly Expr[], factor: number): void {
  const arithmetic = undoing(factor);
  if (arithmetic === '') return;
  if (parent?.type !== 'binary') {
    const binds = parent?.type === 'negation' || parent?.type === 'subquery';
    draft.wrap(span, binds ? '(' : '', binds ? `${arithmetic})` : arithmetic);
    return;
  }
  // `x_ms / 1000` already converts to the new unit, so it becomes plain `x_seconds`.
  const rest = { start: span.end, end: parent.span.end };
  const opposite = arithmetic.replace(/ (.) /, (_, operator) => (operator === '*' ? '/' : '*'));
  if (parent.left === node && draft.written(rest).replace(/\s/g, '') === opposite) {
    draft.edit(rest, '');
    return;
  }
  const binds = parent.operator === '^' || (parent.right === node && /^(?:[*/%]|atan2)$/.test(parent.operator));
  draft.wrap(span, binds ? '(' : '', binds ? `${arithmetic})` : arithmetic);
}
