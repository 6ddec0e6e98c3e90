import type { Diff } from '../../diff/version-diff.js';
import { judgeQueries, type JudgeOptions } from '../../impact/judge-queries.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import { parseQuery } from '../../queries/promql/parse.js';
import { selectorsOf } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { selectedNames } from '../selection.js';
import { diffAfterRenames } from './diff-after-renames.js';

/** What the changes other than the moves do to a query once the files are rewritten. */
export interface RewriteOutcome {
  readonly fails: boolean;
  readonly message: string;
}

export function fails({ verdict, countsTwice }: QueryImpact): boolean {
  return verdict === 'broken' || countsTwice;
}

/** The worst outcome under any version, by original query. One that is as it was, or only gains series, has none. */
export function judgeOutcomes(
  originals: readonly Query[],
  rewritten: readonly Query[],
  diff: Diff,
  options: JudgeOptions,
): Map<Query, RewriteOutcome> {
  const all = new Set(diff.views.flatMap(({ before, after }) => [...before.names, ...after.names]));
  const selectors = rewritten.flatMap((query) => parseQuery(query, options.limits).forms?.flatMap(selectorsOf) ?? []);
  const read = new Set(selectors.flatMap((selector) => selectedNames(selector, all)));
  const outcomes = new Map<Query, RewriteOutcome>();
  for (const view of diff.views) {
    const residue = diffAfterRenames(view, read);
    for (const [index, judgement] of judgeQueries(rewritten, residue, options).entries()) {
      const { verdict, causes, message } = judgement;
      const query = originals[index];
      const notable = verdict === 'changed' && causes.some((cause) => residue.changes[cause]?.severity !== 'info');
      if (!query || outcomes.get(query)?.fails || !(notable || fails(judgement))) continue;
      outcomes.set(query, { fails: fails(judgement), message });
    }
  }
  return outcomes;
}
