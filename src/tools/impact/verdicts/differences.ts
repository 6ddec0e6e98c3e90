import { listed, plural } from '../../diff/phrases.js';
import { ALWAYS } from '../algebra/presence.js';
import { OPTIONAL, type ResultSeries, sameSeries, seriesOf } from '../algebra/series.js';
import type { Evaluation } from '../evaluator.js';
import { labelNamesOf } from '../inputs/input.js';
import { attribute, isNoticed, type SelectedMetric, sourcesOf } from './causes.js';
import type { Evidence, RuleDiagnoses, ResultChange } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';
import { hasAppeared, isEmptied } from './lost-inputs.js';

export function resultChangeOf(root: Evaluation): ResultChange {
  const [before, after] = [root.before.series, root.after.series];
  if (isEmptied(root) || after.length === 0) return 'emptied';
  if (after.some(isAlwaysPresent) && !before.some(isAlwaysPresent)) return 'always';
  if (hasAppeared(root)) return 'appeared';
  return before.length === after.length && sameSeries(labelsOnly(before), labelsOnly(after))
    ? 'other-values'
    : 'other-series';
}

function isAlwaysPresent({ presence }: ResultSeries): boolean {
  return presence === ALWAYS;
}

function labelsOnly(series: readonly ResultSeries[]): ResultSeries[] {
  return series.map(({ name, set }) => ({ ...seriesOf(set, 0), name }));
}

/** One finding for each selector whose difference reaches the result. */
export function differences(root: Evaluation, resultChange: ResultChange, rules: RuleDiagnoses): Evidence[] {
  const sources = sourcesOf(root, WHOLE_RESULT);
  const reason = describe(root, resultChange);
  const evidence = [...new Set(sources.map(({ selector }) => selector))].map((selector) => {
    const own = sources.filter((source) => source.selector === selector);
    const noticed = own.some(
      (source) => source.part.input.rule ?? source.part.input.changes.some((change) => isNoticed(change, source)),
    );
    const { expr } = selector;
    const mark = { span: (expr.type === 'selector' ? expr.name?.span : undefined) ?? expr.span, note: noteOn(own) };
    return { noticed, finding: { kind: 'difference', mark, reason, ...attribute(own, isNoticed, rules) } as const };
  });
  const telling = evidence.filter(({ noticed }) => noticed);
  return (telling.length > 0 ? telling : evidence).map(({ finding }) => finding);
}

function noteOn(sources: readonly SelectedMetric[]): string {
  const count = (side: 'before' | 'after'): number =>
    sources[0]?.selector[side].series.filter((one) => side === 'before' || !isCarriedOver(one)).length ?? 0;
  const [before, after] = [count('before'), count('after')];
  return before === after ? 'matches other series now' : `matches ${after} series, not ${before}`;
}

function isCarriedOver({ presence, flags }: ResultSeries): boolean {
  return presence !== ALWAYS && (flags & OPTIONAL) !== 0;
}

function describe({ before, after }: Evaluation, resultChange: ResultChange): string {
  if (resultChange === 'emptied') return 'no series passes it now';
  if (resultChange === 'satisfied') return 'the series that it found missing are there now';
  if (before.series.length === 0) return 'it returned nothing before';
  if (resultChange === 'other-values') return 'its values come from other series now';
  const [old, now] = [labelNamesOf(before.series), labelNamesOf(after.series)];
  const moves = [
    ['gain', [...now].filter((name) => !old.has(name))] as const,
    ['lose', [...old].filter((name) => !now.has(name))] as const,
  ]
    .filter(([, names]) => names.length > 0)
    .map(([verb, names]) => `${verb} the ${plural(names.length, 'label')} ${listed(names.sort())}`);
  if (moves.length > 0) return `its series ${moves.join(' and ')}`;
  const [had, has] = [before.series.length, after.series.filter((one) => !isCarriedOver(one)).length];
  return had === has
    ? 'its series have other names or label values now'
    : `it returns ${has} series where it returned ${had}`;
}
