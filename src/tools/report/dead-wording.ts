import type { DeadReason } from '../impact/dead/query-fault.js';
import { count } from '../diff/phrases.js';
import { positionText } from '../../model/errors.js';
import { isShownAsDead } from './outline.js';
import type { Report, ReportedQuery } from './report.js';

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
  const { reason, confidence, nearest, start, end } = dead;
  const hint = nearest === undefined || reason === 'threshold-too-high' ? '' : `; the nearest is ${nearest}`;
  return {
    ...query,
    effect: confidence === 'sure' ? 'is dead' : 'is probably dead',
    message: dead.message,
    marks: [{ start, end, note: NOTES[reason] + hint }],
    ...{ causes: [], chain: [], prometheus: undefined },
  };
}

/** Where the metric of a query that is listed as dead is declared. */
export function deadDeclarationLines(query: ReportedQuery): string[] {
  const declaration = isShownAsDead(query) && query.dead?.declaration;
  return declaration ? [`Declared at ${positionText(declaration)}`] : [];
}

const DOUBTS: Readonly<Partial<Record<DeadReason, string>>> = {
  'no-metric': 'A missing metric may come from a library, or from code that runs later. If so, accept query-dead.',
  'no-label': 'A missing label may be added by Prometheus. If so, name it with --target-label.',
};

/** What would make the queries that are only probably dead work after all, each sentence once. */
export function doubtsAbout(queries: readonly ReportedQuery[]): string[] {
  const reasons = queries
    .filter(isShownAsDead)
    .flatMap(({ dead, fails }) => (fails && dead?.confidence === 'likely' ? dead.reason : []));
  return [...new Set(reasons)].flatMap((reason) => DOUBTS[reason] ?? []);
}

export function deadHeading(groups: readonly (readonly ReportedQuery[])[], { command }: Report): string {
  const queries = groups.flat();
  const isOld = command !== 'audit' && !queries.some(({ fails }) => fails);
  return count(queries.length, 'dead query') + (isOld ? ' (not failing this run)' : '');
}
