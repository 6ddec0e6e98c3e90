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
    if (FINDINGS[change.id].fatal) return adviceFor(change.id);
    const harmed = (impacts.get(index) ?? []).filter((impact) => isHarmedBy(change, impact));
    const keep = namingApplies(change, input) ? [KEEP_NAME] : [];
    if (harmed.length === 0) return hasQueries ? [] : keep;
    const unitChange = byMetric.get(change.metric)?.find(({ id }) => id === 'unit-changed');
    return [...keep, ...queryRemedies(change, unitChange, input)];
  });
}

function queryRemedies(
  change: Change,
  unitChange: Change | undefined,
  { rewritable, fixCommand }: ReportInput,
): Remedy[] {
  const { id, factor, confidence, label } = change;
  if (!FINDINGS[id].fixable && factor === undefined) return adviceFor(id);
  if (unitChange && unitChange.factor === undefined && label === undefined) return adviceFor(unitChange.id);
  if (confidence === 'likely')
    return [advice('Confirm the guess', 'declare it under "renames" in the configuration, and fix will apply it')];
  if (rewritable?.has(change) === false) return [advice('Edit by hand', 'no safe rewrite exists for what reads it')];
  return [{ goal: 'Move queries', action: fixCommand, isCode: true }];
}

/** A rename also changes the result of a query that already uses the new name, but that query needs no help. */
function isHarmedBy({ id, label }: Change, { verdict, query }: QueryImpact): boolean {
  if (verdict !== 'changed' || !FINDINGS[id].fixable) return true;
  const words = (text: string): string => ` ${text.replace(/\W/g, ' ')} `;
  const texts = [query.expr, ...query.templates.map(({ source }) => source.text)];
  return label !== undefined && texts.some((text) => words(text).includes(words(label)));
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
