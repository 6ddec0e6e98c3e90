import { listed } from '../../diff/phrases.js';
import { ANY, selectorsOf } from '../../queries/promql/syntax.js';
import type { Collision } from '../algebra/series.js';
import type { Evaluation } from '../evaluator.js';
import { picksName } from '../inputs/names.js';
import type { LanguageChange } from '../upgrade.js';
import { attribute, collectEvidence, isNoticed, differingInputsOf } from './causes.js';
import type { Evidence, RuleDiagnoses } from './evidence.js';
import { usageWithin, WHOLE_RESULT } from './label-usage.js';
import { hasAppeared } from './lost-inputs.js';

const WORDS: Readonly<Record<Collision['kind'], readonly [note: string, reason: string]>> = {
  'many-to-many': [
    'many-to-many match now',
    'the side of a join that must be unique now has several series for one key',
  ],
  'many-to-one': ['many-to-one match now', 'a one-to-one join now finds several series for one key'],
  'same-labels': ['gives duplicate series now', 'several series now come out with the same labels'],
  scalar: ['gives NaN now', 'scalar() now gets several series and gives NaN'],
};

const KINDS = { error: 'error', empty: 'lost-input', different: 'difference' } as const;

/** Finds the places where the upgrade to Prometheus 3 changes the meaning of a query, with the given result. */
export function languageChanges(root: Evaluation, result: LanguageChange['result']): Evidence[] {
  return collectEvidence(root, ({ expr: { span }, languageChange }) => {
    if (languageChange?.result !== result) return undefined;
    const { note, reason } = languageChange;
    return [{ kind: KINDS[result], mark: { span, note }, reason, causes: [], chain: [] }];
  });
}

/** Finds the places where Prometheus now returns an error for a query that worked before. */
export function newErrors(evaluation: Evaluation, rules: RuleDiagnoses): Evidence[] {
  if (evaluation.before === evaluation.after) return [];
  const inner = evaluation.children.flatMap((child) => newErrors(child, rules));
  const { expr, before, after } = evaluation;
  if (inner.length > 0 || !after.collision || evaluation.children.some(hasAppeared)) return inner;

  const pinned = pinnedLabels(evaluation);
  const differing = (collision: Collision | undefined): string[] =>
    collision?.labels.filter((label) => !pinned.has(label)) ?? [];
  const labels = differing(after.collision);
  if (labels.length <= differing(before.collision).length) return [];
  const [note, reason] = WORDS[after.collision.kind];
  const sources = evaluation.children.flatMap((child) => differingInputsOf(child, usageWithin(expr, WHOLE_RESULT)));
  return [
    {
      kind: after.collision.kind === 'scalar' ? 'lost-input' : 'error',
      mark: { span: expr.type === 'binary' ? expr.operatorSpan : expr.span, note },
      reason: `${reason}, which differ only in ${listed(labels.map((label) => (label === '__name__' ? 'their names' : label)))}`,
      ...attribute(sources, isNoticed, rules),
    },
  ];
}

/** The labels that a variable limits to one value. We evaluate all values at once, so they cause no real collision. */
function pinnedLabels({ expr }: Evaluation): Set<string> {
  return new Set(
    selectorsOf(expr).flatMap((selector) => [
      ...(picksName(selector) ? ['__name__'] : []),
      ...selector.matchers
        .filter(({ operator, value }) => operator === '=' && value.text.includes(ANY))
        .map(({ label }) => label.text),
    ]),
  );
}
