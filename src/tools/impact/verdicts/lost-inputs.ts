import { ANY, type Selector } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import { sameSeries } from '../algebra/digests.js';
import { isComparison } from '../algebra/operators.js';
import { groupSeries, OPTIONAL } from '../algebra/series.js';
import type { Evaluation } from '../evaluator.js';
import { matchesAnySeries } from '../inputs/filters.js';
import { picksName } from '../inputs/names.js';
import type { SelectedInput } from '../inputs/select.js';
import {
  attribute,
  changesSelection,
  differs,
  isNoticed,
  partsOf,
  type SelectedMetric,
  differingInputsOf,
} from './causes.js';
import type { Evidence, RuleDiagnoses } from './evidence.js';
import { type LabelUsage, usageWithin, WHOLE_RESULT } from './label-usage.js';

/** The faults of a rule that leave it with wrong data, and so break its readers too. */
const PASSED_ON: readonly Evidence['kind'][] = ['lost-input', 'lost-filter', 'old-unit'];

export function isEmptied({ before, after }: Evaluation): boolean {
  return before.series.length > 0 && after.series.length === 0;
}

export function hasAppeared({ before, after }: Evaluation): boolean {
  return before.series.length === 0 && after.series.length > 0;
}

/** Finds the selectors and joins that returned data and now return none, even if `or vector(0)` or the like hides it. */
export class LostInputs {
  /** If the query is empty on both sides, no loss shows in its result. Then every subexpression is searched. */
  private readonly everywhere: boolean;

  constructor(
    private readonly root: Evaluation,
    private readonly rules: RuleDiagnoses,
  ) {
    this.everywhere = root.before.series.length + root.after.series.length === 0;
  }

  find(evaluation = this.root, usage = WHOLE_RESULT): Evidence[] {
    const { expr, children } = evaluation;
    if (!this.everywhere && !differs(evaluation)) return [];
    if (expr.type === 'selector') return this.inSelector(evaluation, expr, usage);
    // In `old or new`, one side is meant to take over from the other.
    const handedOver =
      expr.type === 'binary' &&
      expr.operator === 'or' &&
      children.some((child) => hasAppeared(child) && partsOf(child).some(gained));
    const inner = children
      .filter((child) => !(handedOver && isEmptied(child)))
      .flatMap((child) => this.find(child, usageWithin(expr, usage)));
    return inner.length > 0 || children.some(isEmptied) ? inner : this.inOperation(evaluation);
  }

  private inSelector(selector: Evaluation, expr: Selector, usage: LabelUsage): Evidence[] {
    const sources = partsOf(selector).map((part) => ({ selector, part, usage }));
    const lost = this.withoutRenames(
      sources.filter(({ part }) => isLost(part, selector)),
      selector,
    );
    const [first] = lost;
    const isAlertOverview = sources[0]?.part.input.rule?.kind === 'alert' && !selectsBy(expr, 'alertname');
    const needsEach = !picksName(expr) && !isAlertOverview && (expr.name !== undefined || selectsBy(expr, '__name__'));
    if (!first || !(needsEach || isEmptied(selector))) return isAlertOverview ? [] : this.inherited(sources, expr);

    const { span, subject } = failingPartOf(first, expr);
    const partly = selector.after.series.length > 0;
    const note = partly ? `no longer matches ${first.part.input.name}` : 'matches nothing now';
    const reason = partly
      ? `${first.part.input.name} is no longer among the series that it reads`
      : `${subject} matches nothing now`;
    return [{ kind: 'lost-input', mark: { span, note }, reason, ...attribute(lost, changesSelection, this.rules) }];
  }

  /** An input is not lost if the query is prepared for its rename, and reads the same data under the other name. */
  private withoutRenames(lost: SelectedMetric[], selector: Evaluation): SelectedMetric[] {
    if (lost.length === 0 || partsOf(selector).some(gained)) return [];
    if (isEmptied(this.root)) return lost;
    const stillRead = partsOf(this.root).filter(({ after }) => after.length > 0);
    const byOrigin = groupSeries(stillRead, ({ input }) => input.origin);
    return lost.filter(
      ({ part: { input } }) =>
        input.rule ?? !byOrigin.get(input.origin)?.some((other) => other.input.name !== input.name),
    );
  }

  /** If a rule silently lost an input, so has every query that reads it. */
  private inherited(sources: readonly SelectedMetric[], expr: Selector): Evidence[] {
    const affected = sources.filter(({ part: { input, before, after } }) => {
      const evidence = input.rule ? (this.rules(input.rule)?.evidence ?? []) : [];
      return evidence.some(({ kind }) => PASSED_ON.includes(kind)) && !sameSeries(before, after);
    });
    const [first] = affected;
    if (!first) return [];
    const mark = { span: expr.name?.span ?? expr.span, note: 'its rule is broken' };
    const reason = `the rule that writes ${first.part.input.name} is broken`;
    return [{ kind: 'lost-input', mark, reason, ...attribute(affected, isNoticed, this.rules) }];
  }

  private inOperation(evaluation: Evaluation): Evidence[] {
    const { expr, children } = evaluation;
    const found = (span: Span, note: string, reason: string): Evidence[] => {
      const sources = children.flatMap((child) => differingInputsOf(child, usageWithin(expr, WHOLE_RESULT)));
      return [{ kind: 'lost-input', mark: { span, note }, reason, ...attribute(sources, isNoticed, this.rules) }];
    };
    if (expr.type === 'call' && expr.name.startsWith('histogram_') && isEmptied(evaluation)) {
      return found(expr.span, 'finds no buckets now', `${expr.name} finds no buckets now`);
    }
    if (expr.type !== 'binary') return [];
    if (evaluation.lostExternalPartner) {
      const reason = `one side of ${expr.operator} has other labels now, and the other side is assumed to be unchanged`;
      return found(expr.operatorSpan, 'the two sides no longer match', reason);
    }
    if (!stoppedMatching(expr.operator, evaluation)) return [];
    const reason = `the two sides of ${expr.operator} no longer have the same labels`;
    return found(expr.operatorSpan, 'the two sides no longer match', reason);
  }
}

function selectsBy({ matchers }: Selector, name: string): boolean {
  return matchers.some(
    ({ label, operator }) => label.text === name && (name === '__name__' || operator.startsWith('=')),
  );
}

/** A removed name counts as lost even if the selector matched none of its series. */
function isLost({ input: { tables }, before, after }: SelectedInput, selector: Evaluation): boolean {
  if (before.length > 0) return after.length === 0;
  return tables.before !== undefined && tables.after === undefined && selector.before.series.length === 0;
}

function stoppedMatching(operator: string, evaluation: Evaluation): boolean {
  const [left, right] = evaluation.children.map(({ after }) => after);
  if (!left || !right || left.scalar || right.scalar) return false;
  if (operator === 'unless') {
    const mayRecur = right.series.some(({ flags }) => flags & OPTIONAL);
    const keepsAll = evaluation.after.series.length === left.series.length;
    return hasAppeared(evaluation) && !evaluation.children.some(hasAppeared) && keepsAll && !mayRecur;
  }
  if (!isEmptied(evaluation)) return false;
  // Two known numbers may fail a comparison although their labels match.
  return !isComparison(operator) || [...left.series, ...right.series].some(({ known }) => known === undefined);
}

/** Whether a selector matches series of this input only on the new side. */
export function gained({ before, after }: SelectedInput): boolean {
  return before.length === 0 && after.length > 0;
}

/** Returns the first matcher that no series passes any more, or else the metric name. */
function failingPartOf({ selector, part }: SelectedMetric, expr: Selector): { span: Span; subject: string } {
  const { name, tables } = part.input;
  const { before, after } = tables;
  const failing = selector.selection?.filters.filter(
    (filter) => after?.series.length && !matchesAnySeries(after, filter),
  );
  const filter = failing?.find((each) => before && matchesAnySeries(before, each)) ?? failing?.[0];
  const matcher = expr.matchers.find(({ label, value }) => label.text === filter?.label && value.text === filter.text);
  if (!matcher) return { span: expr.name?.span ?? expr.span, subject: name };
  const value = JSON.stringify(matcher.value.text.replaceAll(ANY, '…'));
  return { span: matcher.span, subject: `${name}{${matcher.label.text}${matcher.operator}${value}}` };
}
