import type { Side } from '../diff/version-diff.js';
import { childrenOf, type Expr, type Selector } from '../queries/promql/syntax.js';
import { type Fingerprint, fingerprintOf } from './algebra/fingerprint.js';
import type { OperationContext } from './algebra/functions.js';
import { operate, modifiersOf } from './algebra/operations.js';
import { ALWAYS } from './algebra/presence.js';
import type { ExprValue } from './algebra/series.js';
import type { LabelFilter, LabelFilters } from './inputs/filters.js';
import type { QueryInput, Sides } from './inputs/input.js';
import { picksName } from './inputs/names.js';
import { externalSeries, select, type SelectorResult } from './inputs/select.js';

/** The results of an expression and of its subexpressions, on the old side and on the new side. */
export interface Evaluation extends Sides<ExprValue> {
  readonly expr: Expr;
  readonly children: readonly Evaluation[];
  /** Only set for a selector. */
  readonly selection?: SelectorResult;
  /** Equal for expressions that must return the same. */
  readonly id: number;
}

/**
 * `in-doubt` lets any series be missing, `without-aliases` hides each metric's new second name, and `recorded` gives
 * a result that other queries can combine with other rules' results.
 */
export type EvaluationMode = 'plain' | 'may-be-missing' | 'without-aliases' | 'recorded';

export interface EvaluationContext extends OperationContext {
  readonly filters: LabelFilters;
  /** What a selector's name stands for, or a key for the name if it belongs to another service. */
  inputsOf(selector: Selector): readonly QueryInput[] | string;
}

type Result = Sides<ExprValue> & Pick<Evaluation, 'id' | 'selection'>;

/** Results are forgotten once they hold this many series, which bounds memory whatever the number of queries. */
const MOST_SERIES_KEPT = 1_000_000;

/** Works out queries on both sides at once. Each distinct subexpression costs once, and one side if both agree. */
export class Evaluator {
  private readonly results = new Map<string, Result>();
  private seriesKept = 0;
  private lastId = 0;

  constructor(private readonly environment: EvaluationContext) {}

  evaluate(expr: Expr, mode: EvaluationMode = 'plain'): Evaluation {
    // Within a query it only matters whether two scopes differ, so `[1m]` in one shares its work with `[5m]` in another.
    const scopes: string[] = [];
    const saltOf = (scope: string): Fingerprint => {
      if (mode === 'recorded') return scope === '' ? 0 : fingerprintOf(scope);
      return scopes.includes(scope) ? scopes.indexOf(scope) : scopes.push(scope) - 1;
    };
    const visit = (node: Expr): Evaluation => {
      const children = childrenOf(node).map(visit);
      const { before, after, selection, id } =
        node.type === 'selector' ? this.select(node, saltOf, mode) : this.operate(node, children);
      return { expr: node, children, before, after, selection, id };
    };
    return visit(expr);
  }

  private select(selector: Selector, saltOf: (scope: string) => Fingerprint, mode: EvaluationMode): Result {
    const { environment } = this;
    const named = environment.inputsOf(selector);
    const inputs = typeof named === 'string' ? [] : inView(named, selector, mode);
    const filters: LabelFilter[] = [];
    let key = '';
    let scope = selector.window;
    let guesses = '';
    for (const matcher of selector.matchers) {
      const filter = environment.filters.of(matcher);
      if (isOurs(filter.label, inputs, environment)) {
        filters.push(filter);
        key += filter.key;
      } else if (filter.label !== '__name__') {
        scope += filter.key;
        if (!environment.targetLabels.has(filter.label) && !filter.test('')) guesses += filter.key;
      }
    }
    if (typeof named === 'string') {
      return this.remember(`externalSeries ${named}${scope}`, () => externalSeries(named + scope, environment.sets));
    }
    // A label that is not known to be the target's may be on no series at all.
    const presence = guesses === '' ? ALWAYS : fingerprintOf(guesses);
    const request = { inputs, filters, salt: saltOf(scope), presence, mayBeMissing: mode === 'may-be-missing' };
    key = `${request.mayBeMissing ? '?' : '{'}${request.salt} ${presence} ${inputs.map(({ id }) => id).join()} ${key}`;
    return this.remember(key, () => {
      const selection = select(request, environment.sets);
      return { before: selection.before, after: selection.after, selection };
    });
  }

  private operate(expr: Exclude<Expr, Selector>, children: readonly Evaluation[]): Result {
    return this.remember(`${expr.type} ${children.map(({ id }) => id).join()} ${modifiersOf(expr)}`, () => {
      const on = (side: Side): ExprValue =>
        operate(
          expr,
          children.map((child) => child[side]),
          this.environment,
        );
      const before = on('before');
      return { before, after: children.every((child) => child.before === child.after) ? before : on('after') };
    });
  }

  private remember(key: string, compute: () => Omit<Result, 'id'>): Result {
    let result = this.results.get(key);
    if (result) return result;
    const { before, after, selection } = compute();
    result = { before, after, selection, id: ++this.lastId };
    this.seriesKept += before.series.length + after.series.length + 1;
    if (this.seriesKept > MOST_SERIES_KEPT) {
      this.results.clear();
      this.seriesKept = 0;
    }
    this.results.set(key, result);
    return result;
  }
}

/** A label that the metric has on neither side can only come from the target, and says nothing about the change. */
function isOurs(label: string, inputs: readonly QueryInput[], { targetLabels }: OperationContext): boolean {
  if (targetLabels.has(label)) return false;
  return inputs.some(
    ({ tables }) => tables.before?.labelNames.has(label) === true || tables.after?.labelNames.has(label),
  );
}

function inView(inputs: readonly QueryInput[], selector: Selector, mode: EvaluationMode): readonly QueryInput[] {
  if (mode === 'without-aliases') return inputs.filter(({ isAlias }) => !isAlias);
  if (!picksName(selector)) return inputs;
  return inputs.filter(({ isAlias, origin }) => !isAlias || !inputs.some(({ name }) => name === origin));
}
