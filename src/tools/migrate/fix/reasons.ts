import type { Change } from '../../diff/change.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import { isPureRename } from './safe-renames.js';

/** Why new names alone do not mend a query, in terms of the worst change that it reads. */
export function whyUnfixable({ causes, chain, countsTwice, message }: QueryImpact, changes: readonly Change[]): string {
  if (countsTwice) return message;
  const direct = causes.flatMap((index) => changes[index] ?? []);
  const renamed = new Set(direct.filter(({ id }) => id === 'metric-renamed').map(({ metric }) => metric));
  const rescaled = changes.find(({ id, metric }) => id === 'unit-changed' && renamed.has(metric));
  const cause = rescaled ?? direct.find((change) => !isPureRename(change));
  const through = chain[0] ? ` It gets this through the recording rule ${chain[0].owner}.` : '';
  if (!cause) return message;
  if (cause.id === 'unit-changed')
    return `The unit changed: ${cause.message} Rescale the query or its thresholds by hand.${through}`;
  const hint = cause.confidence === 'likely' ? ' If so, declare it under "renames" in the configuration.' : '';
  return cause.message + hint + through;
}
