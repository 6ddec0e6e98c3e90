import { listed } from '../../diff/phrases.js';
import { ANY, selectorsOf } from '../../queries/promql/syntax.js';
import type { Clash } from '../algebra/series.js';
import type { Outcome } from '../evaluator.js';
import { picksName } from '../inputs/names.js';
import { blame, isNoticed, sourcesOf } from './causes.js';
import type { Evidence, RuleDiagnoses } from './evidence.js';
import { focusWithin, WHOLE_RESULT } from './label-usage.js';
import { hasAppeared } from './lost-inputs.js';

const WORDS: Readonly<Record<Clash['kind'], readonly [note: string, reason: string]>> = {
  'many-to-many': [
    'many-to-many match now',
    'the side of a join that must be unique now has several series for one key',
  ],
  'many-to-one': ['many-to-one match now', 'a one-to-one join now finds several series for one key'],
  'same-labels': ['gives duplicate series now', 'several series now come out with the same labels'],
  scalar: ['gives NaN now', 'scalar() now gets several series and gives NaN'],
};

/** The places where Prometheus now refuses a query that it used to answer. */
export function newErrors(outcome: Outcome, rules: RuleDiagnoses): Evidence[] {
  if (outcome.before === outcome.after) return [];
  const inner = outcome.children.flatMap((child) => newErrors(child, rules));
  const { expr, before, after } = outcome;
  if (inner.length > 0 || !after.clash || outcome.children.some(hasAppeared)) return inner;

  const pinned = pinnedLabels(outcome);
  const apart = (clash: Clash | undefined): string[] => clash?.labels.filter((label) => !pinned.has(label)) ?? [];
  const labels = apart(after.clash);
  if (labels.length <= apart(before.clash).length) return [];
  const [note, reason] = WORDS[after.clash.kind];
  const sources = outcome.children.flatMap((child) => sourcesOf(child, focusWithin(expr, WHOLE_RESULT)));
  return [
    {
      kind: after.clash.kind === 'scalar' ? 'lost-input' : 'error',
      mark: { span: expr.type === 'binary' ? expr.operatorSpan : expr.span, note },
      reason: `${reason}, apart only by ${listed(labels.map((label) => (label === '__name__' ? 'their names' : label)))}`,
      ...blame(sources, isNoticed, rules),
    },
  ];
}

/** The labels that a variable holds to one value at a time, though we read all its values at once. */
function pinnedLabels({ expr }: Outcome): Set<string> {
  return new Set(
    selectorsOf(expr).flatMap((selector) => [
      ...(picksName(selector) ? ['__name__'] : []),
      ...selector.matchers
        .filter(({ operator, value }) => operator === '=' && value.text.includes(ANY))
        .map(({ label }) => label.text),
    ]),
  );
}
