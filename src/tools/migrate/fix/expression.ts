import { ANY, labelArguments } from '../../queries/promql/syntax.js';
import type { Aggregation, Binary, Call, Expr, Selector, Token } from '../../queries/promql/syntax.js';
import { nameToken, selectedNames } from '../selection.js';
import { addFallback, fallbacksIn } from './both-names.js';
import type { Draft } from './draft.js';
import type { SafeRenames } from './safe-renames.js';
import {
  doubtAbout,
  FOREIGN,
  newNames,
  NO_RESULT_LABELS,
  restricted,
  union,
  withLabel,
  type ResultLabels,
} from './result-labels.js';
import { metricScope, rewriteName, rewriteValue } from './selectors.js';

export interface RewriteContext {
  readonly moves: SafeRenames;
  readonly bothNames: boolean;
  /** The name under which the query's result is stored, if it is a recording rule. */
  readonly records?: string;
  /** The labels of what recording rules store under a name, if any does. */
  recorded(name: string): ResultLabels | undefined;
}

const KEEP_SERIES = /^(topk|bottomk|limitk|limit_ratio)$/;
const WITHOUT_LABELS = ['scalar', 'vector', 'time'];
const ANY_VALUE = /^\^?\(?\.[*+]\)?\$?$/;

/** Drafts the edits that make an expression follow the moves, and gives the labels of its result. */
export function rewriteExpression(expr: Expr, draft: Draft, context: RewriteContext): ResultLabels {
  const fallbacks = new Set(fallbacksIn(expr, (name) => context.moves.of(name)?.name));
  return new Rewriter(draft, context, fallbacks).visit(expr);
}

/** Carries each label's fate from the selectors up the tree, since one name may mean different labels in one query. */
class Rewriter {
  constructor(
    private readonly draft: Draft,
    private readonly context: RewriteContext,
    private readonly fallbacks: ReadonlySet<Selector>,
  ) {}

  visit(expr: Expr, parent?: Expr): ResultLabels {
    switch (expr.type) {
      case 'selector':
        return this.fallbacks.has(expr) ? NO_RESULT_LABELS : this.selector(expr, parent);
      case 'aggregation':
        return this.aggregation(expr);
      case 'binary':
        return this.binary(expr);
      case 'call':
        return this.call(expr);
      case 'negation':
      case 'subquery':
        return this.visit(expr.operand, expr);
      default:
        return NO_RESULT_LABELS;
    }
  }

  private selector(selector: Selector, parent: Expr | undefined): ResultLabels {
    const { draft, context } = this;
    const { moves, bothNames } = context;
    const names = selectedNames(selector, moves.oldNames);
    const recorded = context.recorded(nameToken(selector)?.text ?? '');
    const own = names.map((name) => metricScope(moves, name));
    const scope = own.length === 0 ? (recorded ?? FOREIGN) : union(own);
    const to = rewriteName(draft, selector, names, moves);
    if (to !== undefined && to === context.records) {
      draft.object(`It records ${to}, which is now served, and would read itself. Remove the rule.`);
    }
    if (to !== undefined && bothNames) {
      const sameLabels = names.every((name) => moves.of(name)?.sameLabels);
      if (!sameLabels)
        draft.caveats.add(`It reads only ${to}: the labels changed too, so both names could count twice.`);
      else if (!addFallback(draft, selector, parent))
        draft.caveats.add(`It reads only ${to}: PromQL allows no fallback here.`);
    }
    for (const matcher of selector.matchers) {
      const label = matcher.label.text;
      if (label === '__name__') continue;
      this.follow([matcher.label], scope);
      rewriteValue(draft, matcher, names, moves, bothNames && to === undefined);
      if (
        own.length === 0 &&
        !matcher.value.text.includes(ANY) &&
        scope.fates(label).some(({ respelled }) => respelled)
      ) {
        draft.object(`It selects by ${label}, whose values were respelled in what its recording rule reads.`);
      }
    }
    return scope;
  }

  private aggregation(expr: Aggregation): ResultLabels {
    const { operator, parameter, operand, grouping } = expr;
    if (parameter) this.visit(parameter, expr);
    const scope = this.visit(operand, expr);
    const listed = this.follow(grouping?.labels ?? [], scope);
    if (KEEP_SERIES.test(operator)) return scope;
    const kept = restricted(scope, (label) => listed(label) === (grouping?.keyword !== 'without'));
    return parameter?.type === 'string' ? withLabel(kept, parameter.value.text, parameter.value.text) : kept;
  }

  private binary(expr: Binary): ResultLabels {
    const { operator, matching, group } = expr;
    const [left, right] = [this.visit(expr.left, expr), this.visit(expr.right, expr)];
    const both = union([left, right]);
    const listed = this.follow(matching?.labels ?? [], both);
    const matched = (label: string): boolean => listed(label) === (matching?.keyword === 'on');
    const split = both.moved.find(
      (label) =>
        matched(label) && both.fates(label).length > 1 && left.fates(label).length * right.fates(label).length > 0,
    );
    if (split !== undefined) this.draft.object(`It joins on ${split}, which changed on one side only.`);
    if (operator === 'and' || operator === 'unless') return left;
    if (!group) return operator === 'or' || !matching ? both : restricted(left, matched);
    const [many, one] = group.keyword === 'group_left' ? [left, right] : [right, left];
    const copied = this.follow(group.labels, one);
    return union([restricted(many, (label) => !copied(label)), restricted(one, copied)]);
  }

  private call(call: Call): ResultLabels {
    const { draft, context } = this;
    const everything = call.name === 'label_values' && call.args.length === 1;
    const scope = union(
      everything
        ? [...context.moves.oldNames].map((name) => metricScope(context.moves, name))
        : call.args.map((arg) => this.visit(arg, call)),
    );
    const { reads, writes } = labelArguments(call);
    for (const token of reads) this.follow([token], scope);
    const pattern = call.name === 'label_replace' ? call.args[4] : undefined;
    const picky = pattern?.type === 'string' && !ANY_VALUE.test(pattern.value.text);
    const misread = reads.find(({ text }) => picky && scope.fates(text).some(({ respelled }) => respelled));
    if (misread) draft.object(`Its label_replace has a regex on ${misread.text}, whose values were respelled.`);
    if (!writes) return WITHOUT_LABELS.includes(call.name) ? NO_RESULT_LABELS : scope;

    const clash = scope.moved.find((label) => label !== writes.text && newNames(scope, label).includes(writes.text));
    // Reading the label too shows that the query was written for the new name.
    if (clash !== undefined && !reads.some(({ text }) => text === writes.text))
      draft.object(`It sets the label ${writes.text}, which is what ${clash} is called now.`);
    // Overwriting a label must go on overwriting it.
    this.follow([writes], scope);
    return withLabel(scope, writes.text, newNames(scope, writes.text)[0] ?? writes.text);
  }

  /** Renames the labels of a list, and gives a test for the old names in it. */
  private follow(tokens: readonly Token[], scope: ResultLabels): (label: string) => boolean {
    const listed = new Set(tokens.map(({ text }) => text));
    for (const token of tokens) {
      const [name] = newNames(scope, token.text);
      const doubt = doubtAbout(scope, token.text);
      if (doubt !== undefined) this.draft.object(doubt);
      // A list that names both already serves both pages.
      else if (name !== undefined) this.draft.respell(token, listed.has(name) ? token.text : name);
    }
    return (label) => listed.has(label);
  }
}
