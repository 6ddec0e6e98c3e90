import { quote } from '../../../model/errors.js';
import { DEFAULT_LIMITS, limitReason, type Limits } from '../../../model/limits.js';
import type { Query, Span } from '../query.js';
import { type Choice, Choices } from './choices.js';
import { Filled } from './filling.js';
import { parsePromQL } from './grammar.js';
import { maskHoles } from './holes.js';
import { nestsDeeperThan } from './nesting.js';
import { slotsOf } from './slots.js';
import type { Expr, Token } from './syntax.js';
import { NotPromQL, tokenAt, TreeBuilder } from './tree.js';

/** One tree for each way that the query's variables can shape it, or the reason why there is none. */
export type ParsedQuery =
  | { readonly forms: readonly Expr[]; readonly problem?: undefined }
  | {
      readonly forms?: undefined;
      readonly problem: string;
      readonly span?: Span;
      /** Set for a plain syntax error, as opposed to a template, another dialect or a limit. */
      readonly invalid?: true;
    };

const NO_CHOICE: Choice = new Map();
const VARIABLE_FUNCTION = /^\s*(label_values|label_names|metrics|query_result)\s*\(([^]*)\)\s*$/d;
const LAST_ARGUMENT = /(?:^|,)\s*([\w.]+|"[^"]*")\s*$/d;

export function parseQuery(query: Query, limits: Limits = DEFAULT_LIMITS): ParsedQuery {
  if (query.unreadable !== undefined) return { problem: query.unreadable };
  const text = maskHoles(query);
  const slots = slotsOf(text, query.variables);
  const attempt = (choice: Choice): Expr | NotPromQL => parseFilled(new Filled(text, slots, choice), query, limits);
  const forms: Expr[] = [];
  if (slots.length > 0) {
    const choices = new Choices(slots, query.variables);
    if (choices.count > limits.maxExpansions) {
      return {
        problem: limitReason('the number of ways to fill in its variables', 'maxExpansions', limits).slice(0, -1),
      };
    }
    for (const form of choices.all().map(attempt)) if (!(form instanceof NotPromQL)) forms.push(form);
    if (forms.length === choices.count) return { forms };
  }
  // A value that does not fit, such as a text box's prompt, says nothing about the values that will.
  const open = attempt(NO_CHOICE);
  if (!(open instanceof NotPromQL)) return { forms: [...forms, open] };
  if (forms.length > 0) return { forms };
  const isInvalid = text === query.expr && /^(?:it is not PromQL|a string is not closed)/.test(open.message);
  return { problem: open.message, span: open.span, ...(isInvalid && { invalid: true }) };
}

function parseFilled(filled: Filled, query: Query, limits: Limits): Expr | NotPromQL {
  if (nestsDeeperThan(filled.text, limits.maxQueryDepth)) {
    return new NotPromQL(limitReason('its nesting', 'maxQueryDepth', limits).slice(0, -1), { start: 0, end: 1 });
  }
  try {
    const isVariable = query.kind === 'variable' || (query.kind === 'embedded' && VARIABLE_FUNCTION.test(filled.text));
    return isVariable ? parseVariableQuery(filled, query) : parseRange(filled, 0, filled.text.length);
  } catch (error) {
    if (error instanceof NotPromQL) return error;
    // If the limit is raised far enough, the stack overflows first.
    if (error instanceof RangeError) return new NotPromQL('it is nested too deeply', { start: 0, end: 1 });
    throw error;
  }
}

/** Grafana's variables wrap PromQL in functions of their own; Perses names the label in another field. */
function parseVariableQuery(filled: Filled, { templates }: Query): Expr {
  const { text } = filled;
  const span = filled.writtenSpan(0, text.length);
  const call = (name: string, ...args: (Expr | Token)[]): Expr => {
    return {
      type: 'call',
      span,
      name,
      args: args.map((arg) => ('type' in arg ? arg : { type: 'string', span: arg.span, value: arg })),
    };
  };
  if (templates[0]?.source.text === text) return call('label_values', tokenAt(filled, 0, text.length));

  const match = VARIABLE_FUNCTION.exec(text);
  const [from = 0, to = text.length] = match?.indices?.[2] ?? [];
  const [, name, body = ''] = match ?? [];
  if (name === 'metrics') return call(name, tokenAt(filled, from, to));
  if (name === 'label_names' && body.trim() === '') return call(name);
  if (name === 'label_names')
    return call(name, /[{"]/.test(body) ? parseRange(filled, from, to) : containing(tokenAt(filled, from, to)));
  const label = name === 'label_values' ? LAST_ARGUMENT.exec(body) : null;
  if (!label) return parseRange(filled, from, to);
  const [start = 0, end = 0] = label.indices?.[1] ?? [];
  const selector = label.index > 0 ? [parseRange(filled, from, from + label.index)] : [];
  return call('label_values', ...selector, tokenAt(filled, from + start, from + end));
}

/** Grafana reads `label_names(x)` as the labels of `{__name__=~".*x.*"}`. */
function containing(part: Token): Expr {
  const { span } = part;
  const label = { text: '__name__', span, quote: '', variable: false };
  const value = { ...part, text: `.*${part.text.trim()}.*` };
  return { type: 'selector', span, window: '', matchers: [{ span, label, operator: '=~', value }] };
}

function parseRange(filled: Filled, from: number, to: number): Expr {
  const text = ' '.repeat(from) + filled.text.slice(from, to);
  const parse = parsePromQL(text);
  if (typeof parse === 'number') throw syntaxProblem(filled, text, parse);
  return new TreeBuilder(filled, parse.offsets).expr(parse.root);
}

function syntaxProblem(filled: Filled, text: string, offset: number): NotPromQL {
  const start = Math.min(offset + Math.max(text.slice(offset).search(/\S/), 0), text.trimEnd().length);
  const token = /^(?:\w+|\S)/.exec(text.slice(start))?.[0];
  const called = token === '(' ? /\w+(?=\s*$)/.exec(text.slice(Math.max(start - 100, 0), start))?.[0] : undefined;
  const span = filled.writtenSpan(token === undefined ? Math.max(start - 1, 0) : start, start + (token?.length ?? 0));
  if (token === '{' && text.includes('{{'))
    return new NotPromQL('it holds a template that must be rendered first', span);
  if (called !== undefined)
    return new NotPromQL(`PromQL has no function ${quote(called)}; is it another dialect?`, span);
  const found = token === undefined ? 'it ends too soon' : `${quote(token)} is not expected there`;
  return new NotPromQL(`it is not PromQL: ${found}`, span);
}
