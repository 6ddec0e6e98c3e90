import type { Side } from '../diff/view.js';
import { ANY, childrenOf, type Expr, type LabelList, type Selector } from '../queries/promql/syntax.js';
import { aggregate } from './algebra/aggregations.js';
import { combine } from './algebra/binary.js';
import { constant, fingerprintOf, multiply, subtract } from './algebra/fingerprint.js';
import { call, type Context } from './algebra/functions.js';
import { SURE } from './algebra/presence.js';
import { mapDistinct, OPEN, seriesOf, type Value, withValue } from './algebra/series.js';
import type { Filters } from './inputs/filters.js';
import type { Input, Sides } from './inputs/input.js';
import { picksName } from './inputs/names.js';
import { select, type Selection } from './inputs/select.js';

/** What an expression and each of its parts return, before and after. */
export interface Outcome extends Sides<Value> {
  readonly expr: Expr;
  readonly children: readonly Outcome[];
  /** For a selector. */
  readonly selection?: Selection;
  /** Equal for expressions that must return the same. */
  readonly id: number;
}

/** `in-doubt` lets any series be missing. `without-aliases` hides each metric's new second name. */
export type Mode = 'plain' | 'in-doubt' | 'without-aliases';

export interface Environment extends Context {
  readonly filters: Filters;
  inputsOf(selector: Selector): { readonly key: string; readonly inputs: readonly Input[] };
}

type Result = Sides<Value> & Pick<Outcome, 'id' | 'selection'>;

/** Results are forgotten once they hold this many series, which bounds memory whatever the number of queries. */
const MOST_SERIES_KEPT = 1_000_000;

/** Works out queries on both sides at once. Each distinct subexpression costs once, and one side if both agree. */
export class Evaluator {
  readonly #results = new Map<string, Result>();
  #seriesKept = 0;
  #lastId = 0;

  constructor(private readonly environment: Environment) {}

  evaluate(expr: Expr, mode: Mode = 'plain'): Outcome {
    // Only whether two windows of a query differ matters, so `[1m]` in one query shares its work with `[5m]` in another.
    const windows: string[] = [];
    const numberOf = (window: string): number =>
      windows.includes(window) ? windows.indexOf(window) : windows.push(window) - 1;
    const visit = (node: Expr): Outcome => {
      const children = childrenOf(node).map(visit);
      const { before, after, selection, id } =
        node.type === 'selector' ? this.#select(node, numberOf(node.window), mode) : this.#operate(node, children);
      return { expr: node, children, before, after, selection, id };
    };
    return visit(expr);
  }

  #select(selector: Selector, window: number, mode: Mode): Result {
    const { environment } = this;
    const { key: names, inputs: all } = environment.inputsOf(selector);
    const hidesAliases = mode === 'without-aliases' || picksName(selector);
    const inputs = hidesAliases
      ? all.filter(
          ({ isAlias, origin }) => !isAlias || (mode !== 'without-aliases' && !all.some(({ name }) => name === origin)),
        )
      : all;
    const filters = selector.matchers
      .filter(({ label }) => label.text !== '__name__')
      .map((matcher) => environment.filters.of(matcher));
    const inDoubt = mode === 'in-doubt';
    const key = `${inDoubt ? '?' : '{'}${window} ${all.length === 0 ? names : inputs.map(({ id }) => id).join()} ${filters.map((filter) => filter.key).join('')}`;
    return this.#remember(key, () => {
      if (inputs.length === 0 && all.length > 0) return { before: NOTHING, after: NOTHING };
      const selection = select({ names, inputs, filters, window, inDoubt }, environment);
      return { before: selection.before, after: selection.after, selection };
    });
  }

  #operate(expr: Exclude<Expr, Selector>, children: readonly Outcome[]): Result {
    return this.#remember(`${expr.type} ${children.map(({ id }) => id).join()} ${settingsOf(expr)}`, () => {
      const on = (side: Side): Value =>
        operate(
          expr,
          children.map((child) => child[side]),
          this.environment,
        );
      const before = on('before');
      return { before, after: children.every((child) => child.before === child.after) ? before : on('after') };
    });
  }

  #remember(key: string, compute: () => Omit<Result, 'id'>): Result {
    let result = this.#results.get(key);
    if (result) return result;
    const { before, after, selection } = compute();
    result = { before, after, selection, id: ++this.#lastId };
    this.#seriesKept += before.series.length + after.series.length + 1;
    if (this.#seriesKept > MOST_SERIES_KEPT) {
      this.#results.clear();
      this.#seriesKept = 0;
    }
    this.#results.set(key, result);
    return result;
  }
}

const NOTHING: Value = { series: [] };

function operate(expr: Exclude<Expr, Selector>, args: readonly Value[], context: Context): Value {
  const { sets } = context;
  const [first = NOTHING, second = NOTHING] = args;
  switch (expr.type) {
    case 'number': {
      const known = Number(expr.text.replace(/inf/i, 'Infinity'));
      // A duration or a variable's stand-in is no number that we could compare with.
      const series = Number.isNaN(known)
        ? seriesOf(sets.empty, fingerprintOf(expr.text))
        : seriesOf(sets.empty, constant(known), SURE, 0, known);
      return { series: [series], scalar: true };
    }
    case 'string':
      return { series: [seriesOf(sets.empty, fingerprintOf(expr.value.text))], scalar: true };
    case 'hole':
      return { series: [seriesOf(sets.empty, fingerprintOf(ANY), SURE, OPEN)], scalar: true };
    case 'negation': {
      const negated = mapDistinct(first.series, (one) =>
        withValue(one, subtract(0, one.value), one.known && -one.known),
      );
      return { ...negated, scalar: first.scalar };
    }
    case 'subquery': {
      const salt = fingerprintOf(expr.window);
      return { series: first.series.map((one) => ({ ...one, value: multiply(one.value, salt), known: undefined })) };
    }
    case 'aggregation':
      return aggregate(expr, args, sets);
    case 'binary':
      return combine(expr, first, second, sets);
    case 'call':
      return call(expr, args, context);
  }
}

/** All that an expression's result depends on, apart from its operands. */
function settingsOf(expr: Exclude<Expr, Selector>): string {
  const list = (labels?: LabelList): string =>
    labels ? `${labels.keyword}\0${labels.labels.map(({ text }) => text).join('\0')}` : '';
  switch (expr.type) {
    case 'number':
      return expr.text;
    case 'string':
      return expr.value.text;
    case 'subquery':
      return expr.window;
    case 'aggregation':
      return `${expr.operator} ${list(expr.grouping)}`;
    case 'binary':
      return `${expr.operator} ${String(expr.bool)} ${expr.fill ?? ''} ${list(expr.matching)} ${list(expr.group)}`;
    case 'call':
      return expr.name;
    default:
      return '';
  }
}
