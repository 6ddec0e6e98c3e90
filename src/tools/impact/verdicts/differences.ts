import type { ChangeId } from '../../diff/findings.js';
import { listed, plural } from '../../diff/phrases.js';
import { isNeverEmpty, resultLabelNames, sameLabelSets } from '../algebra/digests.js';
import { groupSeries } from '../algebra/series.js';
import type { Evaluation } from '../evaluator.js';
import { isAboutOccurrence } from '../inputs/synthetic-series.js';
import { addsUp, attribute, isNoticed, differingInputsOf } from './causes.js';
import { languageChanges } from './errors.js';
import type { Attribution, Evidence, ResultChange, RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';
import { hasAppeared } from './lost-inputs.js';

export function resultChangeOf(root: Evaluation): ResultChange {
  const [before, after] = [root.before.series, root.after.series];
  if (after.length === 0) return 'emptied';
  if (isNeverEmpty(after) && !isNeverEmpty(before)) return 'always';
  if (hasAppeared(root)) return 'appeared';
  if (!sameLabelSets(before, after)) return 'other-series';
  return differingInputsOf(root, WHOLE_RESULT).some(({ part, usage }) => usage.summed && !addsUp(part))
    ? 'unproven'
    : 'other-values';
}

/** Returns one piece of evidence for each selector whose difference reaches the result. */
export function differences(root: Evaluation, resultChange: ResultChange, rules: RuleDiagnoses): Evidence[] {
  const bySelector = groupSeries(differingInputsOf(root, WHOLE_RESULT), ({ selector }) => selector);
  const found = Array.from(bySelector, ([{ expr, before, after }, sources]) => {
    const isExplained = sources.some(
      (source) => source.part.input.rule ?? source.part.input.changes.some((change) => isNoticed(change, source)),
    );
    const span = (expr.type === 'selector' ? expr.name?.span : undefined) ?? expr.span;
    const note = sameLabelSets(before.series, after.series) ? 'is not the same data now' : 'matches other series now';
    const cause = attribute(sources, resultChange === 'empty-for-now' ? isAboutOccurrence : isNoticed, rules);
    const reason = reasonFor(root, resultChange, cause);
    return { isExplained, evidence: { kind: 'difference', mark: { span, note }, reason, ...cause } as const };
  });
  const ofUpgrade = languageChanges(root, 'different');
  const explained = found.filter(({ isExplained }) => isExplained);
  return [
    ...ofUpgrade,
    ...(ofUpgrade.length + explained.length > 0 ? explained : found).map(({ evidence }) => evidence),
  ];
}

const REASONS: Partial<Record<ResultChange, string>> = {
  emptied: 'no series passes it now',
  'empty-for-now': 'the series that it needs are missing, but may just not have occurred yet',
  satisfied: 'the series that it reported as absent exist now',
  appeared: 'it returned nothing before',
  unproven: 'it sums over a label that only one side has, and these series may not add up to the same value',
};

const REASONS_FOR_VALUES: Partial<Record<ChangeId, string>> = {
  'type-changed': 'it treats a gauge as a counter',
  'unit-changed': 'its values are in another unit now',
};

/** The reason states no number of series. The expositions show one target, and some of our series are synthetic. */
function reasonFor({ before, after }: Evaluation, resultChange: ResultChange, { causes }: Attribution): string {
  const reason = REASONS[resultChange];
  if (reason !== undefined) return reason;
  if (causes.length > 0 && causes.every(isAboutOccurrence)) return 'some of the series that it reads came or went';
  if (before.series.length === 0) return 'it returned nothing before';
  if (resultChange === 'other-values') {
    const [main] = causes;
    return (main && REASONS_FOR_VALUES[main.id]) ?? 'its values come from other series now';
  }
  const [old, now] = [resultLabelNames(before.series), resultLabelNames(after.series)];
  const moves = [
    ['gain', [...now].filter((name) => !old.has(name))] as const,
    ['lose', [...old].filter((name) => !now.has(name))] as const,
  ]
    .filter(([, names]) => names.length > 0)
    .map(([verb, names]) => `${verb} the ${plural(names.length, 'label')} ${listed(names.sort())}`);
  return moves.length > 0 ? `its series ${moves.join(' and ')}` : 'its series have other names or label values now';
}
