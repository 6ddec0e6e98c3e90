import type { Diff } from '../../diff/version-diff.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import { isPromQL } from './apply.js';
import type { RewriteOptions } from './fix-queries.js';
import { hasEdits, Rewrites } from './rewrites.js';
import { Successors } from './successors.js';

/**
 * The indexes in `diff.changes` of the changes for which `fix` has a query to rewrite.
 * It only drafts the edits of the harmed queries, so it is much cheaper than `fix` itself.
 */
export function rewritableChanges(impacts: readonly QueryImpact[], diff: Diff, options: RewriteOptions): Set<number> {
  const queries = impacts.map(({ query }) => query);
  const rewrites = new Rewrites(queries, new Successors(diff, options.targetLabels), options);
  const found = new Set<number>();
  for (const { query, causes } of impacts.filter((impact) => isPromQL(impact.query))) {
    if (causes.every((index) => found.has(index))) continue;
    const rewrite = rewrites.of(query);
    if (rewrite.objection === undefined && hasEdits(rewrite)) for (const index of causes) found.add(index);
  }
  return found;
}
