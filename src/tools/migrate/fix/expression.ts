import { labelArguments, PICKS_SERIES } from '../../queries/promql/syntax.js';
import type { Aggregation, Binary, Call, Expr, LabelList, Selector } from '../../queries/promql/syntax.js';
import { fallbacksIn } from './both-names.js';
import type { Draft } from './draft.js';
import { undoFactor } from './operand.js';
import {
  changedLabels,
  exceptLabels,
  hasRescaledBuckets,
  isRespelled,
  mappingsOf,
  newNames,
  NO_RESULT_LABELS,
  onlyLabels,
  union,
  withLabel,
  type ResultLabels,
} from './result-labels.js';
import { rewriteSelector, type RewriteContext } from './rewrite-selector.js';
import { rewriteLabels } from './selectors.js';

const WITHOUT_LABELS = ['scalar', 'vector', 'time'];
const ANY_VALUE = /^\^?\(?\.[*+]\)?\$?$/;

export interface ExpressionLabels {
  readonly result: ResultLabels;
  /** The labels of each of its selectors. */
  readonly selected: readonly ResultLabels[];
}

/** Drafts the edits that make an expression give its old result from the new metrics. */
export function rewriteExpression(expr: Expr, draft: Draft, context: RewriteContext): ExpressionLabels {
  const rewriter = new Rewriter(draft, context, new Set(fallbacksIn(expr, context.successors)));
  return { result: rewriter.visit(expr), selected: rewriter.selected };
}

/** A label that a query or a rule sets must not overwrite one that was renamed to the same name. */
export function checkSetLabel(draft: Draft, name: string, scope: ResultLabels): void {
  const clash = changedLabels(scope).find((label) => label !== name && newNames(scope, label).includes(name));
  if (clash !== undefined) draft.object(`It sets the label ${name}, which is what ${clash} is called now.`);
}

/** Carries each label's mapping from the selectors up the tree, because one name may mean different labels in a query. */
class Rewriter {
  readonly selected: ResultLabels[] = [];
  /** The node that is being visited, then the nodes around it up to the root. */
  private readonly path: Expr[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly context: RewriteContext,
    private readonly fallbacks: ReadonlySet<Selector>,
  ) {}

  visit(expr: Expr): ResultLabels {
    this.path.unshift(expr);
    const labels = this.labelsOf(expr);
    this.path.shift();
    if (expr.type === 'selector') this.selected.push(labels);
    return labels;
  }

  private labelsOf(expr: Expr): ResultLabels {
    switch (expr.type) {
      case 'selector':
        return this.fallbacks.has(expr) ? NO_RESULT_LABELS : rewriteSelector(this.draft, expr, this.path, this.context);
      case 'aggregation':
        return this.aggregation(expr);
      case 'binary':
        return this.binary(expr);
      case 'call':
        return this.call(expr);
      case 'negation':
      case 'subquery':
        return this.visit(expr.operand);
      default:
        return NO_RESULT_LABELS;
    }
  }

  private aggregation({ operator, parameter, operand, grouping }: Aggregation): ResultLabels {
    if (parameter) this.visit(parameter);
    const scope = this.visit(operand);
    const listed = this.follow(grouping, scope);
    if (PICKS_SERIES.has(operator)) return scope;
    const kept = (grouping?.keyword === 'without' ? exceptLabels : onlyLabels)(scope, listed);
    if (parameter?.type !== 'string') return kept;
    checkSetLabel(this.draft, parameter.value.text, kept);
    return withLabel(kept, parameter.value.text);
  }

  private binary(expr: Binary): ResultLabels {
    const { operator, matching, group } = expr;
    const [left, right] = [this.visit(expr.left), this.visit(expr.right)];
    const both = union([left, right]);
    const listed = this.follow(matching, both);
    const matched = (scope: ResultLabels): ResultLabels =>
      (matching?.keyword === 'on' ? onlyLabels : exceptLabels)(scope, listed);
    const split = changedLabels(matched(both)).find(
      (label) =>
        mappingsOf(both, label).length > 1 && [left, right].every((side) => mappingsOf(side, label).length > 0),
    );
    if (split !== undefined) this.draft.object(`It joins on ${split}, which changed on one side only.`);
    if (operator === 'and' || operator === 'unless') return left;
    if (!group) return operator === 'or' || !matching ? both : matched(left);
    const [many, one] = group.keyword === 'group_left' ? [left, right] : [right, left];
    const copied = this.follow(group, one);
    return union([exceptLabels(many, copied), onlyLabels(one, copied)]);
  }

  private call(call: Call): ResultLabels {
    const { draft } = this;
    const { successors } = this.context;
    const everything = call.name === 'label_values' && call.args.length === 1;
    let scope = union(
      everything
        ? [...successors.oldNames].flatMap((name) => successors.of(name).map(({ labels }) => labels))
        : call.args.map((arg) => this.visit(arg)),
    );
    if (call.name.startsWith('histogram_') && hasRescaledBuckets(scope)) scope = this.rescaleQuantile(call, scope);
    const { reads, writes } = labelArguments(call);
    for (const token of reads) rewriteLabels(draft, [token], scope);
    const pattern = call.name === 'label_replace' ? call.args[4] : undefined;
    const isSelective = pattern?.type === 'string' && !ANY_VALUE.test(pattern.value.text);
    const misread = reads.find(({ text }) => isSelective && isRespelled(scope, text));
    if (misread) draft.object(`Its label_replace has a regex on ${misread.text}, whose values were respelled.`);
    if (!writes) return WITHOUT_LABELS.includes(call.name) ? NO_RESULT_LABELS : scope;

    // A query that also reads the label was written for the new name.
    if (!reads.some(({ text }) => text === writes.text)) checkSetLabel(draft, writes.text, scope);
    // A call that overwrote a label must still overwrite it.
    rewriteLabels(draft, [writes], scope);
    return withLabel(scope, writes.text, newNames(scope, writes.text)[0]);
  }

  /** A quantile is in the unit of the bucket bounds, so it is converted back as a whole. */
  private rescaleQuantile({ name, span }: Call, scope: ResultLabels): ResultLabels {
    const [factor = 1, ...others] = new Set(mappingsOf(scope, 'le').map((mapping) => mapping.factor ?? 1));
    if (others.length > 0) this.draft.object('It combines buckets whose unit changed with others.');
    else if (name.startsWith('histogram_quantile')) undoFactor(this.draft, span, this.path, factor);
    else this.draft.object(`The unit changed, so the bounds in its ${name} must be converted by hand.`);
    return exceptLabels(scope, ['le']);
  }

  /** Renames the labels of a list, and returns their old names. */
  private follow(list: LabelList | undefined, scope: ResultLabels): string[] {
    rewriteLabels(this.draft, list?.labels ?? [], scope);
    return list?.labels.map(({ text }) => text) ?? [];
  }
}
