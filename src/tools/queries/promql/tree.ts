import type { Span } from '../query.js';
import { type Filled, PLACEHOLDER } from './filling.js';
import type { GrammarNode } from './grammar.js';
import { unquote } from './strings.js';
import type { Aggregation, Binary, Expr, LabelList, Matcher, Selector, Token } from './syntax.js';
import { ANY } from './syntax.js';

/** Text that is not PromQL. The span refers to the query as written. */
export class NotPromQL extends Error {
  constructor(
    message: string,
    readonly span: Span,
  ) {
    super(message);
  }
}

export function tokenAt(filled: Filled, from: number, to: number): Token {
  const written = filled.text.slice(from, to);
  const quote = '"\'`'.includes(written.charAt(0)) ? written.charAt(0) : '';
  const variable = filled.holdsVariable(from, to);
  const text = quote === '' ? written : unquote(written);
  const span = filled.writtenSpan(from, to);
  if (quote !== '' && (written.length < 2 || !written.endsWith(quote)))
    throw new NotPromQL('a string is not closed', span);
  return { text: variable ? text.replaceAll(PLACEHOLDER, ANY) : text, span, quote, variable };
}

/** Turns the grammar's concrete tree into ours. */
export class TreeBuilder {
  constructor(
    private readonly filled: Filled,
    private readonly offsets: readonly number[],
  ) {}

  expr(node: GrammarNode): Expr {
    const { parts } = node;
    const [first = node, second = node] = parts;
    const span = this.span(node);
    switch (node.name) {
      case 'VectorSelector':
        return this.text(node) === PLACEHOLDER ? { type: 'hole', span } : this.selector(node, parts);
      case 'FunctionCall':
        return { type: 'call', span, name: this.text(first), args: this.arguments(second) };
      case 'AggregateExpr':
        return this.aggregation(node, parts);
      case 'BinaryExpr':
        return this.binary(node, parts);
      case 'UnaryExpr':
        return this.text(first) === '-' ? { type: 'negation', span, operand: this.expr(second) } : this.expr(second);
      case 'NumberDurationLiteral':
        return { type: 'number', span, text: this.text(node) };
      case 'StringLiteral':
        return { type: 'string', span, value: this.token(node) };
      case 'PromQL':
      case 'ParenExpr':
        return this.expr(first);
      case 'SubqueryExpr':
        return { type: 'subquery', span, operand: this.expr(first), window: this.after(first, node) };
      default:
        return this.windowed(this.expr(first), this.after(first, node));
    }
  }

  /** Adds a range, `offset`, `@` or the like to the operand that it follows. */
  private windowed(operand: Expr, window: string): Expr {
    switch (operand.type) {
      case 'selector':
      case 'subquery':
        return { ...operand, window: operand.window + window };
      // The grammar lets a modifier take the whole of `a + b`, where Prometheus gives it to `b`.
      case 'binary':
        return { ...operand, right: this.windowed(operand.right, window) };
      case 'negation':
        return { ...operand, operand: this.windowed(operand.operand, window) };
      case 'hole':
        return operand;
      default:
        throw new NotPromQL('only a selector or a subquery takes a range, an offset or @', operand.span);
    }
  }

  private selector(node: GrammarNode, parts: readonly GrammarNode[]): Selector {
    let name: Token | undefined;
    const matchers: Matcher[] = [];
    if (parts[0]?.name === 'Identifier') name = this.token(parts[0]);
    for (const part of parts.at(-1)?.parts ?? []) {
      const [label, operator, value] = part.name.endsWith('Matcher') ? part.parts : [];
      if (!label || !operator || !value) name = this.token(part);
      else {
        matchers.push({
          span: this.span(part),
          label: this.token(label),
          operator: this.text(operator) as Matcher['operator'],
          value: this.token(value),
        });
      }
    }
    return { type: 'selector', span: this.span(node), name, matchers, window: '' };
  }

  private aggregation(node: GrammarNode, parts: readonly GrammarNode[]): Aggregation {
    const span = this.span(node);
    const operator = this.text(parts[0] ?? node).toLowerCase();
    const args = this.arguments(parts.find(({ name }) => name === 'FunctionCallBody') ?? node);
    const expected = /^(?:topk|bottomk|quantile|count_values|limit)/.test(operator) ? 2 : 1;
    const operand = args.at(-1);
    if (!operand || args.length !== expected) {
      throw new NotPromQL(`${operator} takes ${expected === 1 ? 'one argument' : 'two arguments'}`, span);
    }
    const modifier = parts.find(({ name }) => name === 'AggregateModifier');
    const [grouping] = modifier ? this.labelLists<'by' | 'without'>(modifier) : [];
    return { type: 'aggregation', span, operator, parameter: expected === 2 ? args[0] : undefined, operand, grouping };
  }

  private binary(node: GrammarNode, parts: readonly GrammarNode[]): Binary {
    const [left = node, operator = node] = parts;
    const clause = parts.find(({ name }) => name === 'MatchingModifierClause');
    const [matching, group] = clause ? this.labelLists(clause) : [];
    const fills = parts.find(({ name }) => name === 'FillModifier')?.parts ?? [];
    const side = fills.length === 1 ? /Left|Right/.exec(fills[0]?.name ?? '')?.[0] : undefined;
    return {
      type: 'binary',
      span: this.span(node),
      operator: this.text(operator).toLowerCase(),
      operatorSpan: this.span(operator),
      left: this.expr(left),
      right: this.expr(parts.at(-1) ?? node),
      bool: parts.some(({ name }) => name === 'BoolModifier'),
      matching: matching as Binary['matching'],
      group: group as Binary['group'],
      fill: fills.length === 0 ? undefined : ((side?.toLowerCase() ?? 'both') as Binary['fill']),
    };
  }

  /** Reads keywords, each with the labels that follow it. */
  private labelLists<Keyword extends string>(node: GrammarNode): LabelList<Keyword>[] {
    const lists: { keyword: Keyword; labels: Token[] }[] = [];
    for (const part of node.parts) {
      const list = lists.at(-1);
      if (part.name === 'GroupingLabels' && list) list.labels = part.parts.map((label) => this.token(label));
      else lists.push({ keyword: this.text(part).toLowerCase() as Keyword, labels: [] });
    }
    return lists;
  }

  private arguments(body: GrammarNode): Expr[] {
    return body.parts.map((part) => this.expr(part));
  }

  private after(operand: GrammarNode, node: GrammarNode): string {
    return this.filled.text.slice(this.at(operand.to), this.at(node.to));
  }

  private text({ from, to }: GrammarNode): string {
    return this.filled.text.slice(this.at(from), this.at(to));
  }

  private span({ from, to }: GrammarNode): Span {
    return this.filled.writtenSpan(this.at(from), this.at(to));
  }

  private token({ from, to }: GrammarNode): Token {
    return tokenAt(this.filled, this.at(from), this.at(to));
  }

  private at(end: number): number {
    return this.offsets[end] ?? 0;
  }
}
