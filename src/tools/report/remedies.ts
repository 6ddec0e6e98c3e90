import type { Change } from '../diff/change.js';
import { FINDINGS, type ChangeId } from '../diff/findings.js';
import type { QueryImpact } from '../impact/query-impact.js';
import { groupBy } from '../../model/grouping.js';
import { searchedQueries, type ReportInput } from './report-input.js';
import type { Remedy } from './report.js';

const KEEP_NAME: Remedy = { goal: 'Keep the name', action: "new Registry({ naming: 'legacy' })", isCode: true };

/** What the user can do about each of `input.changes`, the least work first. A change that harms nothing gets nothing. */
export function remediesByChange(input: ReportInput): Remedy[][] {
  const { changes, judgements } = input;
  const hasQueries = searchedQueries(input, judgements);
  const impacts = groupBy(judgements, ({ causes }) => causes);
  const byMetric = groupBy(changes, ({ metric }) => [metric]);
  return changes.map((change, index) => {
    if (change.id === 'scrape-fails') return adviceFor(change.id);
    const harmed = (impacts.get(index) ?? []).filter((impact) => isHarmedBy(change, impact));
    const keep = namingApplies(change, input) ? [KEEP_NAME] : [];
    if (harmed.length === 0) return hasQueries ? [] : keep;
    if (!FINDINGS[change.id].fixable) return adviceFor(change.id);
    const obstacle = byMetric.get(change.metric)?.find(({ id }) => id === 'unit-changed');
    if (obstacle && change.label === undefined) return [...keep, ...adviceFor(obstacle.id)];
    if (!harmed.some(({ query, verdict }) => query.kind !== 'mention' && verdict !== 'unknown')) {
      return [...keep, advice('Edit by hand', 'fix rewrites only the queries that it can judge')];
    }
    if (change.confidence === 'likely') {
      return [
        ...keep,
        advice('Confirm the guess', 'declare it under "renames" in the configuration, and fix will apply it'),
      ];
    }
    return [...keep, { goal: 'Move queries', action: input.fixCommand, isCode: true }];
  });
}

/** A rename also changes the result of a query that already uses the new name, but that query needs no help. */
function isHarmedBy({ id, label }: Change, { verdict, query }: QueryImpact): boolean {
  if (verdict !== 'changed' || !FINDINGS[id].fixable) return verdict !== 'unaffected' && verdict !== 'unrelated';
  const texts = [query.expr, ...query.templates.map(({ source }) => source.text)];
  return (
    label !== undefined &&
    texts.some((text) => ` ${text} `.replace(/\W/g, ' ').includes(` ${label.replace(/\W/g, ' ')} `))
  );
}

/** The `naming` option only undoes the `_total` that this library adds to a counter. */
function namingApplies({ id, metric, to }: Change, { runtime, sources }: ReportInput): boolean {
  if (id !== 'metric-renamed' || to !== `${metric}_total` || runtime === 'other') return false;
  const family = sources?.after.families.find(({ name }) => name === to);
  const isRenamedInCode = sources?.after.declarations !== undefined && family?.origin === 'prom-client';
  return !isRenamedInCode && (family?.type ?? 'counter') === 'counter';
}

function adviceFor(id: ChangeId): Remedy[] {
  const given = FINDINGS[id].advice;
  return given ? [advice(...given)] : [];
}

function advice(goal: string, action: string): Remedy {
  return { goal, action, isCode: false };
}
