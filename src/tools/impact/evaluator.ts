import type { Expr, Selector } from '../queries/promql/syntax.js';
import { hasKnownValues, sameSeries } from './algebra/digests.js';
import { operandsOf } from './algebra/info.js';
import { evaluateOperation, modifiersOf } from './algebra/operations.js';
import { isComparison } from './algebra/operators.js';
import { type ExprValue, withOtherValue } from './algebra/series.js';
import { unmatchedOperand } from './external-joins.js';
import type { Reading, Sides } from './inputs/input.js';
import { InterchangeableValues } from './inputs/interchangeable-values.js';
import { externalSeries, select, type SelectedInput, type SelectorResult } from './inputs/select.js';
import { type EvaluationContext, type EvaluationOptions, SelectRequests } from './inputs/select-requests.js';
import { readingWithin } from './inputs/value-changes.js';
import { DOT_MATCHES_NEWLINE, type LanguageChange, languageChangeOf, NAMES_KEEP_DOTS } from './upgrade.js';

/** The results of an expression and of its subexpressions, on the old side and on the new side. */
export interface Evaluation extends Sides<ExprValue> {
  readonly expr: Expr;
  readonly children: readonly Evaluation[];
  /** Only set for a selector. */
  readonly selection?: SelectorResult;
  /** Set if a server upgrade changes the meaning of this very expression. */
  readonly languageChange?: LanguageChange;
  /** It is a join that no longer matches the series of another service. */
  readonly lostExternalPartner?: boolean;
  /** Equal for expressions that must return the same. */
  readonly id: number;
}

type Result = Omit<Evaluation, 'expr' | 'children'>;

/** The cache is cleared when it holds this many series, so memory does not grow with the number of queries. */
const MOST_SERIES_KEPT = 1_000_000;

const EMPTY: ExprValue = { series: [] };

/** Evaluates queries on both sides. Equal subexpressions are evaluated once, and so are sides with equal inputs. */
export class QueryEvaluator {
  private readonly results = new Map<string, Result>();
  private readonly interchangeable: InterchangeableValues;
  private seriesKept = 0;
  private lastId = 0;

  constructor(private readonly context: EvaluationContext) {
    this.interchangeable = new InterchangeableValues(context.sets, (selector) => {
      const inputs = context.inputsOf(selector);
      return typeof inputs === 'string' ? [] : inputs;
    });
  }

  evaluate(root: Expr, options: EvaluationOptions = {}): Evaluation {
    const requests = new SelectRequests(root, this.context, options, this.interchangeable);
    const thresholds: string[] = [];
    const visit = (expr: Expr, reading: Reading): Evaluation => {
      const inner = expr.type === 'call' ? readingWithin(expr.name, reading) : reading;
      const children = operandsOf(expr).map((operand) => visit(operand, inner));
      const operands = options.recorded ? children : this.withNumberedThreshold(expr, children, thresholds);
      const { before, after, selection, languageChange, lostExternalPartner, id } =
        expr.type === 'selector' ? this.select(expr, reading, requests) : this.operate(expr, operands, options);
      return { expr, children, before, after, selection, languageChange, lostExternalPartner, id };
    };
    return visit(root, 'value');
  }

  /**
   * If the compared values are unknown, it only matters whether two thresholds in one query differ. So they are
   * numbered, and `x > 5` in one query shares its result with `x > 9` in another.
   */
  private withNumberedThreshold(expr: Expr, children: readonly Evaluation[], seen: string[]): readonly Result[] {
    const [vector] = children;
    if (expr.type !== 'binary' || !isComparison(expr.operator) || expr.right.type !== 'number' || !vector)
      return children;
    if (hasKnownValues(vector.before.series) || hasKnownValues(vector.after.series)) return children;
    if (!seen.includes(expr.right.text)) seen.push(expr.right.text);
    return [vector, this.operate({ ...expr.right, text: `threshold ${seen.indexOf(expr.right.text)}` }, [], {})];
  }

  private select(selector: Selector, reading: Reading, requests: SelectRequests): Result {
    const { key, request } = requests.of(selector, reading);
    return this.cached(key, () => {
      if (!request) return externalSeries(key, this.context.sets);
      const selection = select(request, this.context.sets);
      // If a metric did not change but its series did, then the server spells their names differently.
      const isRespelled = ({ input, before, after }: SelectedInput): boolean =>
        !input.rule && input.changes.length === 0 && !sameSeries(before, after);
      const hasOtherNames = this.context.isUpgrade && selection.parts.some(isRespelled);
      const languageChange = request.oldFilters ? DOT_MATCHES_NEWLINE : hasOtherNames ? NAMES_KEEP_DOTS : undefined;
      return { before: selection.before, after: selection.after, selection, languageChange };
    });
  }

  private operate(expr: Exclude<Expr, Selector>, children: readonly Result[], options: EvaluationOptions): Result {
    const { context } = this;
    const languageChange = context.isUpgrade ? languageChangeOf(expr) : undefined;
    return this.cached(`${expr.type} ${children.map(({ id }) => id).join()} ${modifiersOf(expr)}`, () => {
      const before = evaluateOperation(
        expr,
        children.map((child) => child.before),
        context,
      );
      if (!languageChange && children.every((child) => child.before === child.after)) return { before, after: before };
      // With only the exposed series, a new version or pod would look like a new join key.
      const unmatched =
        expr.type === 'binary' && !options.exposedOnly ? unmatchedOperand(expr, children, context.sets) : undefined;
      const after = evaluateOperation(
        expr,
        children.map((child) => (child === unmatched ? EMPTY : child.after)),
        context,
      );
      if (!languageChange) return { before, after, lostExternalPartner: unmatched !== undefined };
      const series = languageChange.result === 'different' ? after.series.map(withOtherValue) : [];
      return { before, after: { series }, languageChange };
    });
  }

  private cached(key: string, compute: () => Omit<Result, 'id'>): Result {
    let result = this.results.get(key);
    if (result) return result;
    const { before, after, selection, languageChange, lostExternalPartner } = compute();
    result = { before, after, selection, languageChange, lostExternalPartner, id: ++this.lastId };
    this.seriesKept += before.series.length + after.series.length + 1;
    if (this.seriesKept > MOST_SERIES_KEPT) {
      this.results.clear();
      this.seriesKept = 0;
    }
    this.results.set(key, result);
    return result;
  }
}
