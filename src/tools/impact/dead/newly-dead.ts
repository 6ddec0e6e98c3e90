import { groupBy } from '../../../model/grouping.js';
import type { Query } from '../../queries/query.js';
import type { QueryAudit } from './audit-queries.js';

/** The parts by which a query is recognised, from the strictest. Only a dead query is recognised without its text. */
const IDENTITIES: readonly (readonly ('file' | 'owner' | 'expr')[])[] = [
  ['file', 'owner', 'expr'],
  ['owner', 'expr'],
  ['file', 'expr'],
  ['expr'],
  ['file', 'owner'],
  ['owner'],
];

/**
 * The dead queries that a branch added, or edited from a working query. A query that was only moved, renamed or
 * reformatted is not among them, and neither is one that was dead before it was edited. A further copy is.
 */
export function newlyDeadQueries(audit: QueryAudit, baseQueries: readonly Query[], baseAudit: QueryAudit): Set<Query> {
  const added = new Set(audit.dead.keys());
  const unmatched = new Set(baseQueries);
  for (const parts of IDENTITIES) {
    const keysOf = (query: Query): string[] => [parts.map((part) => query[part].replace(/\s+/g, '')).join('\n')];
    const eligible = [...unmatched].filter((query) => parts.includes('expr') || baseAudit.dead.has(query));
    const candidates = groupBy(eligible, keysOf);
    for (const query of added) {
      const match = candidates.get(keysOf(query).join())?.pop();
      if (!match) continue;
      unmatched.delete(match);
      added.delete(query);
    }
  }
  return added;
}
