import { ANY, type Selector } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import { isComparison } from '../algebra/operators.js';
import { OPTIONAL } from '../algebra/series.js';
import type { Outcome } from '../evaluator.js';
import { filterTable } from '../inputs/filters.js';
import { picksName } from '../inputs/names.js';
import type { Part } from '../inputs/select.js';
import { blame, differs, isNoticed, movesSelection, type SelectedMetric, sourcesOf } from './causes.js';
import type { Evidence, RuleDiagnoses } from './evidence.js';
import { type LabelUsage, focusWithin, WHOLE_RESULT } from './label-usage.js';

export function isEmptied({ before, after }: Outcome): boolean {
  return before.series.length > 0 && after.series.length === 0;
}

export function hasAppeared({ before, after }: Outcome): boolean {
  return before.series.length === 0 && after.series.length > 0;
}

export function partsOf(outcome: Outcome): Part[] {
  return outcome.selection ? [...outcome.selection.parts] : outcome.children.flatMap(partsOf);
}

/** Finds the selectors and joins that returned data and now return none, wherever the query hides it. */
export class LostInputs {
  /** A query that returns nothing on either side hides every loss, so all of it is searched. */
  private readonly everywhere: boolean;

  constructor(
    private readonly root: Outcome,
    private readonly rules: RuleDiagnoses,
  ) {
    this.everywhere = root.before.series.length + root.after.series.length === 0;
  }

  find(outcome = this.root, focus = WHOLE_RESULT): Evidence[] {
    const { expr, children } = outcome;
    if (!this.everywhere && !differs(outcome)) return [];
    if (expr.type === 'selector') return this.inSelector(outcome, expr, focus);
    // In `old or new`, one side is meant to take over from the other.
    const handedOver =
      expr.type === 'binary' &&
      expr.operator === 'or' &&
      children.some((child) => hasAppeared(child) && partsOf(child).some(gained));
    const inner = children
      .filter((child) => !(handedOver && isEmptied(child)))
      .flatMap((child) => this.find(child, focusWithin(expr, focus)));
    return inner.length > 0 || children.some(isEmptied) ? inner : this.inOperation(outcome);
  }

  private inSelector(selector: Outcome, expr: Selector, focus: LabelUsage): Evidence[] {
    const sources = (selector.selection?.parts ?? []).map((part) => ({ selector, part, focus }));
    const readsEach =
      !picksName(expr) && (expr.name !== undefined || expr.matchers.some(({ label }) => label.text === '__name__'));
    const lost = sources.filter(({ part }) => isLost(part, selector) && !this.isReadElsewhere(part, selector));
    const [first] = lost;
    if (!first || !(readsEach || isEmptied(selector))) return sources.flatMap((source) => this.inherited(source, expr));

    const { span, subject } = culpritOf(first, expr);
    const partly = selector.after.series.length > 0;
    const note = partly ? `no longer matches ${first.part.input.name}` : 'matches nothing now';
    const reason = partly
      ? `${first.part.input.name} is no longer among the series that it reads`
      : `${subject} matches nothing now`;
    return [{ kind: 'lost-input', mark: { span, note }, reason, ...blame(lost, movesSelection, this.rules) }];
  }

  /** The query was written for the move: it reads the same data under its other name. */
  private isReadElsewhere({ input }: Part, { selection }: Outcome): boolean {
    return partsOf(this.root).some((other) => {
      if (other.after.length === 0 || other.input === input) return false;
      const takesOver = gained(other) && selection?.parts.includes(other) === true;
      return (
        takesOver || (other.input.origin === input.origin && other.input.name !== input.name && !isEmptied(this.root))
      );
    });
  }

  /** A recording rule that lost an input in silence passes the loss on. */
  private inherited(source: SelectedMetric, expr: Selector): Evidence[] {
    const { rule, name } = source.part.input;
    if (!rule || sourcesOf(source.selector, source.focus).every(({ part }) => part !== source.part)) return [];
    if (!this.rules(rule)?.findings.some(({ kind }) => kind === 'lost-input' || kind === 'lost-filter')) return [];
    const mark = { span: expr.name?.span ?? expr.span, note: 'its rule has lost an input' };
    return [
      {
        kind: 'lost-input',
        mark,
        reason: `the rule that records ${name} has lost an input`,
        ...blame([source], isNoticed, this.rules),
      },
    ];
  }

  private inOperation(outcome: Outcome): Evidence[] {
    const { expr, children } = outcome;
    const found = (span: Span, note: string, reason: string): Evidence[] => {
      const sources = children.flatMap((child) => sourcesOf(child, focusWithin(expr, WHOLE_RESULT)));
      return [{ kind: 'lost-input', mark: { span, note }, reason, ...blame(sources, isNoticed, this.rules) }];
    };
    if (expr.type === 'call' && expr.name.startsWith('histogram_') && isEmptied(outcome)) {
      return found(expr.span, 'finds no buckets now', `${expr.name} finds no buckets now`);
    }
    if (expr.type !== 'binary' || !stoppedMatching(expr.operator, outcome)) return [];
    const reason = `the two sides of ${expr.operator} no longer have the same labels`;
    return found(expr.operatorSpan, 'the two sides no longer match', reason);
  }
}

/** A name that is gone is lost even to a selector that matched nothing under it. */
function isLost({ input: { tables }, before, after }: Part, selector: Outcome): boolean {
  if (before.length > 0) return after.length === 0;
  return tables.before !== undefined && tables.after === undefined && selector.before.series.length === 0;
}

function stoppedMatching(operator: string, outcome: Outcome): boolean {
  const [left, right] = outcome.children.map(({ after }) => after);
  if (!left || !right || left.scalar || right.scalar) return false;
  if (operator === 'unless') {
    const mayRecur = right.series.some(({ flags }) => flags & OPTIONAL);
    const keepsAll = outcome.after.series.length === left.series.length;
    return hasAppeared(outcome) && !outcome.children.some(hasAppeared) && keepsAll && !mayRecur;
  }
  // Two known numbers may fail a comparison although their labels match.
  const byValue = isComparison(operator) && [...left.series, ...right.series].every(({ known }) => known !== undefined);
  return isEmptied(outcome) && !byValue;
}

export function gained({ before, after }: Part): boolean {
  return before.length === 0 && after.length > 0;
}

/** The name, or else the first matcher that no series passes any more. */
function culpritOf({ selector, part }: SelectedMetric, expr: Selector): { span: Span; subject: string } {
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
