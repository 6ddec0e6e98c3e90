import type { DeadReason } from '../impact/dead/query-fault.js';
import { count } from '../diff/phrases.js';
import { positionText } from '../../model/errors.js';
import { isShownAsDead } from './outline.js';
import type { DeadQuery, Report, ReportedQuery } from './report.js';

const NOTES: Readonly<Record<DeadReason, string>> = {
  'no-metric': 'no such metric',
  'wrong-suffix': 'wrong suffix',
  'no-label': 'no such label',
  'no-bucket': 'no such bucket',
  'no-quantile': 'no such quantile',
  'threshold-too-high': 'above the top bucket',
  'dead-rule': 'dead recording rule',
  invalid: 'not valid PromQL',
};

/** A query as it is printed. For one that is listed as dead, the effect, message and marks say why it is dead. */
export function asShown(query: ReportedQuery): ReportedQuery {
  const { dead } = query;
  if (!dead || !isShownAsDead(query)) return query;
  const { reason, confidence, nearest, start, end, declaration } = dead;
  const hint = nearest === undefined || reason === 'threshold-too-high' ? '' : `; the nearest is ${nearest}`;
  const where = declaration ? ` The metric is declared at ${positionText(declaration)}.` : '';
  return {
    ...query,
    effect: confidence === 'sure' ? 'is dead' : 'is probably dead',
    message: dead.message + doubtOf(dead) + where,
    marks: [{ start, end, note: NOTES[reason] + hint }],
    ...{ causes: [], chain: [], prometheus: undefined },
  };
}

/** What would make a query that is only probably dead work after all. */
function doubtOf({ reason, confidence }: DeadQuery): string {
  if (confidence === 'sure') return '';
  if (reason === 'no-label') return ' If Prometheus adds this label, pass it to --target-label.';
  return reason === 'no-metric' ? ' A library, or code that runs later, may still create it.' : '';
}

export function deadHeading(groups: readonly (readonly ReportedQuery[])[], { command }: Report): string {
  const queries = groups.flat();
  const isOld = command !== 'audit' && !queries.some(({ fails }) => fails);
  return count(queries.length, 'dead query') + (isOld ? ' (not failing this run)' : '');
}
