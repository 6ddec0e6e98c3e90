import { type Expr, labelArguments, type Token } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { hasLabel } from '../algebra/digests.js';
import type { Evaluation } from '../evaluator.js';
import { attribute, collectEvidence, concerns, differs, differingInputsOf } from './causes.js';
import type { Attribution, Evidence, RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';

const NOTE = 'this label is gone';

/** Finds the labels that a query groups, joins or relabels by, and that its data no longer has. */
export function lostLabels(evaluation: Evaluation, rules: RuleDiagnoses): Evidence[] {
  if (!differs(evaluation)) return [];
  const own = labelUses(evaluation.expr, evaluation.children).flatMap(({ tokens, operands, verb }) =>
    tokens.flatMap(({ text: label, span }): Evidence[] => {
      const cause = lossOf(
        label,
        operands,
        tokens.map(({ text }) => text),
        rules,
      );
      const reason = `the label ${label}, which it ${verb}, is gone`;
      return cause ? [{ kind: 'lost-label', label, mark: { span, note: NOTE }, reason, ...cause }] : [];
    }),
  );
  return [...evaluation.children.flatMap((child) => lostLabels(child, rules)), ...own];
}

/** Finds the labels that a legend, an alert's text or another part of a dashboard names, and that are gone. */
export function lostTemplateLabels({ templates }: Query, root: Evaluation, rules: RuleDiagnoses): Evidence[] {
  return templates.flatMap((template) => {
    const { kind, labels, siblings = [], usedBy, cosmetic } = template;
    if (cosmetic) return [];
    // Grafana adds an ad hoc filter to each selector, so it matters even if the result does not show the label.
    const operands = kind === 'filter' ? selectorsIn(root) : [root];
    const alongside = [...labels.map(({ name }) => name), ...siblings];
    return labels.flatMap(({ name: label, span }): Evidence[] => {
      const cause = lossOf(label, operands, alongside, rules);
      if (!cause) return [];
      const reason = `the label ${label}, which ${usedBy === undefined ? 'it prints' : `${usedBy} uses`}, is gone`;
      const note = usedBy === undefined ? NOTE : `gone, but ${usedBy} uses it`;
      return [{ kind: 'lost-template-label', label, mark: { span, template, note }, reason, ...cause }];
    });
  });
}

function selectorsIn(evaluation: Evaluation): Evaluation[] {
  return evaluation.selection ? [evaluation] : evaluation.children.flatMap(selectorsIn);
}

/** Finds the negative matchers on a label that is gone. They now match every series. */
export function lostFilters(root: Evaluation, rules: RuleDiagnoses): Evidence[] {
  return collectEvidence(root, (evaluation) => lostFiltersOf(evaluation, rules));
}

function lostFiltersOf(evaluation: Evaluation, rules: RuleDiagnoses): Evidence[] | undefined {
  const { expr, selection } = evaluation;
  if (expr.type !== 'selector' || !selection?.filters.some(({ operator }) => operator.startsWith('!')))
    return undefined;
  const names = selection.filters.map(({ label }) => label);
  return expr.matchers.flatMap(({ label: { text: label }, operator, value, span }): Evidence[] => {
    const excludes = operator.startsWith('!') && value.text !== '' && names.includes(label);
    const cause = excludes && lossOf(label, [evaluation], names, rules);
    const mark = { span, note: 'excludes nothing now' };
    return cause
      ? [{ kind: 'lost-filter', label, mark, reason: `the label ${label}, which it filters by, is gone`, ...cause }]
      : [];
  });
}

/** Returns why an operand lost the label. There is no loss if the label's new name is in the `alongside` list. */
function lossOf(
  label: string,
  operands: readonly Evaluation[],
  alongside: readonly string[],
  rules: RuleDiagnoses,
): Attribution | undefined {
  const sources = operands
    .filter(
      ({ before, after }) =>
        after.series.length > 0 && before !== after && hasLabel(before.series, label) && !hasLabel(after.series, label),
    )
    .flatMap((operand) => differingInputsOf(operand, WHOLE_RESULT));
  if (sources.length === 0) return undefined;
  const cause = attribute(sources, (change) => concerns(change, label), rules);
  const isReady = cause.causes.some(
    (change) => concerns(change, label) && change.to !== undefined && alongside.includes(change.to),
  );
  return isReady ? undefined : cause;
}

interface LabelUse {
  readonly tokens: readonly Token[];
  readonly operands: readonly Evaluation[];
  readonly verb: string;
}

function labelUses(expr: Expr, operands: readonly Evaluation[]): LabelUse[] {
  if (expr.type === 'aggregation' && expr.grouping?.keyword === 'by')
    return [{ tokens: expr.grouping.labels, operands, verb: 'groups by' }];
  if (expr.type === 'call' && !expr.name.startsWith('sort'))
    return [{ tokens: labelArguments(expr).reads, operands, verb: 'reads' }];
  if (expr.type !== 'binary') return [];
  const { matching, group } = expr;
  return [
    { tokens: matching?.keyword === 'on' ? matching.labels : [], operands, verb: 'joins on' },
    {
      tokens: group?.labels ?? [],
      operands: group?.keyword === 'group_left' ? operands.slice(1) : operands.slice(0, 1),
      verb: 'copies',
    },
  ];
}
