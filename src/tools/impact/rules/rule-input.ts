import type { Query } from '../../queries/query.js';
import { resultLabelNames, sameSeries } from '../algebra/digests.js';
import type { LabelSets } from '../algebra/label-sets.js';
import { type ExprValue, mapDistinct } from '../algebra/series.js';
import type { Evaluation } from '../evaluator.js';
import { type InputSeries, type QueryInput, SeriesTable, type Sides, UNSCALED } from '../inputs/input.js';
import { externalSeries } from '../inputs/select.js';
import { isLabelLoss, partsOf } from '../verdicts/causes.js';
import type { Diagnosis } from '../verdicts/evidence.js';
import { resultScale } from '../verdicts/rescaling.js';
import { labelsSetBy } from './rule-labels.js';

/** Returns the series that a rule writes, as an input for the queries that read them. */
export function ruleInput(
  id: number,
  rule: Query,
  result: Evaluation,
  diagnosis: Diagnosis,
  sets: LabelSets,
): QueryInput {
  const fails = diagnosis.evidence[0]?.kind === 'error';
  // A result can differ only in series that are assumed. Such a difference must not reach the readers either.
  const after = fails ? { series: [] } : diagnosis.verdict === 'unaffected' ? result.before : result.after;
  const seenIn = diagnosis.resultChange === 'empty-for-now' ? 'old' : 'both';
  return {
    ...inputOf(id, rule, { before: result.before, after }, sets, seenIn),
    changes: [...new Set(partsOf(result).flatMap(({ input }) => input.changes.filter(isLabelLoss)))],
    scale: rule.kind === 'alert' ? UNSCALED : resultScale(result),
  };
}

/** The input for a rule that cannot be evaluated, or not yet. It is treated like a metric of another service. */
export function unevaluatedRuleInput(id: number, rule: Query, sets: LabelSets): QueryInput {
  return inputOf(id, rule, externalSeries(rule.owner, sets), sets, 'both');
}

function inputOf(
  id: number,
  rule: Query,
  results: Sides<ExprValue>,
  sets: LabelSets,
  newSeenIn: InputSeries['seenIn'],
): QueryInput {
  const isAlert = rule.kind === 'alert';
  const name = isAlert ? 'ALERTS' : rule.owner;
  const labels = labelsSetBy(rule);
  const tableOf = ({ series }: ExprValue, seenIn: InputSeries['seenIn']): SeriesTable => {
    const stored = mapDistinct(series, (one) => ({ ...one, name, set: sets.with(one.set, labels) })).series;
    const inputs = stored.map((one) => ({
      ...one,
      value: isAlert ? 1 : one.value,
      known: undefined,
      windowTerm: 0,
      seenIn,
    }));
    return new SeriesTable(inputs, resultLabelNames(stored));
  };
  const before = tableOf(results.before, 'both');
  const after = sameSeries(results.before.series, results.after.series) ? before : tableOf(results.after, newSeenIn);
  const unchanged = { isAlias: false, respelled: new Set<string>(), changes: [], scale: UNSCALED, changedReadings: [] };
  return { ...unchanged, id, name, origin: name, tables: { before, after }, rule };
}
