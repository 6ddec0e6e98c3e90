import { type Expr, labelArguments, type Token } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { hasLabel } from '../algebra/series.js';
import type { Evaluation } from '../evaluator.js';
import type { Mark } from '../query-impact.js';
import { attribute, concerns, differs, sourcesOf } from './causes.js';
import type { Attribution, Evidence, RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';

const NOTE = 'this label is gone';

/** The labels that a query groups, joins or relabels by, and that its data no longer has. */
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

/** The labels that a legend or an alert's text prints, and that the result no longer has. */
export function lostPrintedLabels({ templates }: Query, root: Evaluation, rules: RuleDiagnoses): Evidence[] {
  return templates.flatMap((template) =>
    template.labels.flatMap(({ name: label, span }): Evidence[] => {
      const cause = lossOf(
        label,
        [root],
        template.labels.map(({ name }) => name),
        rules,
      );
      const mark: Mark = { span, template, note: NOTE };
      return cause
        ? [
            {
              kind: 'lost-printed-label',
              label,
              mark,
              reason: `the label ${label}, which it prints, is gone`,
              ...cause,
            },
          ]
        : [];
    }),
  );
}

/** Finds the negative matchers on a label that is gone. They now match every series. */
export function lostFilters(evaluation: Evaluation, rules: RuleDiagnoses): Evidence[] {
  const { expr, selection, children } = evaluation;
  if (evaluation.before === evaluation.after) return [];
  if (expr.type !== 'selector' || !selection) return children.flatMap((child) => lostFilters(child, rules));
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
    .flatMap((operand) => sourcesOf(operand, WHOLE_RESULT));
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
