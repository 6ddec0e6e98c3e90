import type { Span } from '../query.js';

/** Stands, inside a name or a string, where a variable may take any value. It is a private-use character. */
export const ANY = '\uE000';

/** A PromQL expression. Every span refers to the query as written, before its variables were filled in. */
export type Expr = Selector | Call | Aggregation | Binary | Negation | Subquery | NumberLiteral | StringLiteral | Hole;

/** A name or a string. */
export interface Token {
  /** Unquoted and unescaped, with variables filled in. */
  readonly text: string;
  /** With its quotes, if it has any. */
  readonly span: Span;
  /** `"`, `'`, a backtick, or empty. */
  readonly quote: string;
  /** A variable gave some or all of it, so it cannot be rewritten in place. */
  readonly variable: boolean;
}

/** Its span runs from the name to the closing brace: range, `offset` and `@` lie outside it. */
export interface Selector {
  readonly type: 'selector';
  readonly span: Span;
  /** Bare, or quoted within the braces. A matcher on `__name__` stays in `matchers`. */
  readonly name?: Token;
  readonly matchers: readonly Matcher[];
  /** Its range, `offset` and `@`, such as `[5m] offset 1h`. Empty for a plain instant selector. */
  readonly window: string;
}

export interface Matcher {
  readonly span: Span;
  readonly label: Token;
  readonly operator: '=' | '!=' | '=~' | '!~';
  readonly value: Token;
}

/** Also `label_values`, `label_names` and `metrics`, which Grafana's variables use. */
export interface Call {
  readonly type: 'call';
  readonly span: Span;
  readonly name: string;
  readonly args: readonly Expr[];
}

export interface Aggregation {
  readonly type: 'aggregation';
  readonly span: Span;
  /** In lower case. */
  readonly operator: string;
  readonly parameter?: Expr;
  readonly operand: Expr;
  readonly grouping?: LabelList<'by' | 'without'>;
}

/** The aggregations that return some of their input series unchanged. */
export const PICKS_SERIES: ReadonlySet<string> = new Set(['topk', 'bottomk', 'limitk', 'limit_ratio']);

export interface Binary {
  readonly type: 'binary';
  readonly span: Span;
  /** In lower case. */
  readonly operator: string;
  readonly operatorSpan: Span;
  readonly left: Expr;
  readonly right: Expr;
  readonly bool: boolean;
  readonly matching?: LabelList<'on' | 'ignoring'>;
  readonly group?: LabelList<'group_left' | 'group_right'>;
  /** The sides on which a `fill` modifier stands in for a missing series. */
  readonly fill?: 'left' | 'right' | 'both';
}

export interface LabelList<Keyword extends string = string> {
  readonly keyword: Keyword;
  readonly labels: readonly Token[];
}

export interface Negation {
  readonly type: 'negation';
  readonly span: Span;
  readonly operand: Expr;
}

export interface Subquery {
  readonly type: 'subquery';
  readonly span: Span;
  readonly operand: Expr;
  /** Its range, step, `offset` and `@`. */
  readonly window: string;
}

export interface NumberLiteral {
  readonly type: 'number';
  readonly span: Span;
  readonly text: string;
}

/** Also the bare label name in `label_values(selector, label)`. */
export interface StringLiteral {
  readonly type: 'string';
  readonly span: Span;
  readonly value: Token;
}

/** A variable of unknown value that stands for a whole operand, most often a threshold. */
export interface Hole {
  readonly type: 'hole';
  readonly span: Span;
}

export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.type) {
    case 'call':
      return expr.args;
    case 'aggregation':
      return expr.parameter ? [expr.parameter, expr.operand] : [expr.operand];
    case 'binary':
      return [expr.left, expr.right];
    case 'negation':
    case 'subquery':
      return [expr.operand];
    default:
      return [];
  }
}

export function selectorsOf(expr: Expr): Selector[] {
  return expr.type === 'selector' ? [expr] : childrenOf(expr).flatMap(selectorsOf);
}

/** The token that names the one metric that a selector reads, bare or as `__name__="x"`. */
export function nameToken({ name, matchers }: Selector): Token | undefined {
  const token = name ?? matchers.find(({ label, operator }) => label.text === '__name__' && operator === '=')?.value;
  return token?.text.includes(ANY) ? undefined : token;
}

/** The arguments of a call that name labels: those it reads from its operand, and the one it writes. */
export function labelArguments({ name, args }: Call): { reads: Token[]; writes?: Token } {
  const strings = args.flatMap((arg) => (arg.type === 'string' ? [arg.value] : []));
  switch (name) {
    case 'label_replace':
      return { writes: strings[0], reads: strings.slice(2, 3) };
    case 'label_join':
      return { writes: strings[0], reads: strings.slice(2) };
    case 'histogram_quantiles':
      return { writes: strings[0], reads: [] };
    case 'label_values':
    case 'sort_by_label':
    case 'sort_by_label_desc':
      return { reads: strings };
    default:
      return { reads: [] };
  }
}
