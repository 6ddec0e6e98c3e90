import type { Change } from '../diff/change.js';
import type { Diff } from '../diff/version-diff.js';
import { type Assessment, Assessor, type JudgeOptions } from './assessor.js';
import { isAboutOccurrence } from './inputs/synthetic-series.js';
import type { Query, QueryImpact } from './query-impact.js';
import { dependentPanels } from './variables.js';
import { mergeAttributions } from './verdicts/evidence.js';
import { effectOf, messageOf, unknownMessage } from './verdicts/wording.js';

export type { JudgeOptions };

/**
 * Says what a diff does to each query, in the order given. Rules among the queries feed the others. If the diff covers
 * several Prometheus versions, or variables give a query several forms, the worst verdict counts.
 * docs/verdicts.md explains the method.
 */
export function judgeQueries(queries: readonly Query[], diff: Diff, options: JudgeOptions = {}): QueryImpact[] {
  if (diff.views.length === 0) return [];
  const assessor = new Assessor(queries, diff, options);
  const indexes = new Map(diff.changes.map((change, index) => [change, index]));
  return queries.map((query) => impactOf(query, assessor.assess(query), indexes, queries));
}

function impactOf(
  query: Query,
  assessment: Assessment,
  indexes: ReadonlyMap<Change, number>,
  queries: readonly Query[],
): QueryImpact {
  const { verdict, resultChange, evidence, unknownReason, prometheus, removals = [], lostLabels = [] } = assessment;
  const { causes, chain } = mergeAttributions(evidence);
  const stillHasData = resultChange === 'other-series' || resultChange === 'other-values';
  const isIncidental = evidence.every((one) => one.causes.length > 0 && one.causes.every(isAboutOccurrence));
  return {
    query,
    verdict,
    effect: effectOf(query, assessment),
    message: unknownReason ? unknownMessage(unknownReason.problem, removals) : messageOf(query, assessment, prometheus),
    causes: [...causes, ...removals].flatMap((change) => indexes.get(change) ?? []).sort((a, b) => a - b),
    marks: unknownReason?.span
      ? [{ span: unknownReason.span, note: 'cannot be judged' }]
      : evidence.map(({ mark }) => mark),
    chain,
    prometheus,
    countsTwice: evidence[0]?.kind === 'counts-twice',
    incidental: verdict === 'changed' && stillHasData && isIncidental,
    namesRemoved: removals.length > 0,
    lostLabels: lostLabels.flatMap(({ label, cause }) => {
      const index = indexes.get(cause);
      return index === undefined ? [] : [{ label, cause: index }];
    }),
    dependents: query.kind === 'variable' && evidence.length > 0 ? dependentPanels(query, queries) : [],
  };
}
