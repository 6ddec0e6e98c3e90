import { ANY, type Selector } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import { isComparison } from '../algebra/operators.js';
import { OPTIONAL } from '../algebra/series.js';
import type { Evaluation } from '../evaluator.js';
import { filterTable } from '../inputs/filters.js';
import { picksName } from '../inputs/names.js';
import type { SelectedInput } from '../inputs/select.js';
import { attribute, differs, isNoticed, changesSelection, type SelectedMetric, sourcesOf } from './causes.js';
import type { Evidence, RuleDiagnoses } from './evidence.js';
import { type LabelUsage, usageWithin, WHOLE_RESULT } from './label-usage.js';

export function isEmptied({ before, after }: Evaluation): boolean {
  return before.series.length > 0 && after.series.length === 0;
}

export function hasAppeared({ before, after }: Evaluation): boolean {
  return before.series.length === 0 && after.series.length > 0;
}

export function partsOf(evaluation: Evaluation): SelectedInput[] {
  return evaluation.selection ? [...evaluation.selection.parts] : evaluation.children.flatMap(partsOf);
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
    const sources = (selector.selection?.parts ?? []).map((part) => ({ selector, part, usage }));
    const readsEach =
      !picksName(expr) && (expr.name !== undefined || expr.matchers.some(({ label }) => label.text === '__name__'));
    const lost = sources.filter(({ part }) => isLost(part, selector) && !this.isReadElsewhere(part, selector));
    const [first] = lost;
    if (!first || !(readsEach || isEmptied(selector))) return sources.flatMap((source) => this.inherited(source, expr));

    const { span, subject } = failingPartOf(first, expr);
    const partly = selector.after.series.length > 0;
    const note = partly ? `no longer matches ${first.part.input.name}` : 'matches nothing now';
    const reason = partly
      ? `${first.part.input.name} is no longer among the series that it reads`
      : `${subject} matches nothing now`;
    return [{ kind: 'lost-input', mark: { span, note }, reason, ...attribute(lost, changesSelection, this.rules) }];
  }

  /** Whether the query is prepared for the rename, because it also reads the same data under the other name. */
  private isReadElsewhere({ input }: SelectedInput, { selection }: Evaluation): boolean {
    return partsOf(this.root).some((other) => {
      if (other.after.length === 0 || other.input === input) return false;
      const takesOver = gained(other) && selection?.parts.includes(other) === true;
      return (
        takesOver || (other.input.origin === input.origin && other.input.name !== input.name && !isEmptied(this.root))
      );
    });
  }

  /** If a recording rule silently lost an input, so has every query that reads it. */
  private inherited(source: SelectedMetric, expr: Selector): Evidence[] {
    const { rule, name } = source.part.input;
    if (!rule || sourcesOf(source.selector, source.usage).every(({ part }) => part !== source.part)) return [];
    if (!this.rules(rule)?.evidence.some(({ kind }) => kind === 'lost-input' || kind === 'lost-filter')) return [];
    const mark = { span: expr.name?.span ?? expr.span, note: 'its rule has lost an input' };
    return [
      {
        kind: 'lost-input',
        mark,
        reason: `the rule that records ${name} has lost an input`,
        ...attribute([source], isNoticed, this.rules),
      },
    ];
  }

  private inOperation(evaluation: Evaluation): Evidence[] {
    const { expr, children } = evaluation;
    const found = (span: Span, note: string, reason: string): Evidence[] => {
      const sources = children.flatMap((child) => sourcesOf(child, usageWithin(expr, WHOLE_RESULT)));
      return [{ kind: 'lost-input', mark: { span, note }, reason, ...attribute(sources, isNoticed, this.rules) }];
    };
    if (expr.type === 'call' && expr.name.startsWith('histogram_') && isEmptied(evaluation)) {
      return found(expr.span, 'finds no buckets now', `${expr.name} finds no buckets now`);
    }
    if (expr.type !== 'binary' || !stoppedMatching(expr.operator, evaluation)) return [];
    const reason = `the two sides of ${expr.operator} no longer have the same labels`;
    return found(expr.operatorSpan, 'the two sides no longer match', reason);
  }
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
  // Two known numbers may fail a comparison although their labels match.
  const byValue = isComparison(operator) && [...left.series, ...right.series].every(({ known }) => known !== undefined);
  return isEmptied(evaluation) && !byValue;
}

export function gained({ before, after }: SelectedInput): boolean {
  return before.length === 0 && after.length > 0;
}

/** Returns the first matcher that no series passes any more, or else the metric name. */
function failingPartOf({ selector, part }: SelectedMetric, expr: Selector): { span: Span; subject: string } {
  const { name, tables } = part.input;
  const { before, after } = tables;
  const failing = selector.selection?.filters.filter(
    (filter) => after?.series.length && filterTable(after, [filter]).length === 0,
  );
  const filter = failing?.find((each) => before && filterTable(before, [each]).length > 0) ?? failing?.[0];
  const matcher = expr.matchers.find(({ label, value }) => label.text === filter?.label && value.text === filter.text);
  if (!matcher) return { span: expr.name?.span ?? expr.span, subject: name };
  const value = JSON.stringify(matcher.value.text.replaceAll(ANY, '…'));
  return { span: matcher.span, subject: `${name}{${matcher.label.text}${matcher.operator}${value}}` };
}
