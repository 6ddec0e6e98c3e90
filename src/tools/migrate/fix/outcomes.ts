import { labelValue } from '../../../model/labels.js';
import type { Change } from '../../diff/change.js';
import { FINDINGS } from '../../diff/findings.js';
import type { Diff, StoredMetric, VersionDiff } from '../../diff/version-diff.js';
import { judgeQueries, type JudgeOptions } from '../../impact/judge-queries.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import { isForOtherJob } from '../../impact/targets.js';
import { matcherTest } from '../../queries/promql/matchers.js';
import { parseQuery } from '../../queries/promql/parse.js';
import { nameToken, selectorsOf, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { selectedNames } from '../selection.js';
import { diffAfterRenames } from './diff-after-renames.js';
import { sharesIdentities } from './safe-renames.js';

/** What the remaining changes do to a query after the files are rewritten. */
export interface RewriteOutcome {
  /** `broken`: the query does not work. `wrong`: it works, but a rewrite would hide that it gives other numbers. */
  readonly level: 'broken' | 'wrong' | 'caveat';
  readonly message: string;
}

export function fails({ verdict, countsTwice }: QueryImpact): boolean {
  return verdict === 'broken' || countsTwice;
}

/** The worst outcome on any Prometheus version, by original query. One that is unaffected or only gains series has none. */
export function judgeOutcomes(
  originals: readonly Query[],
  rewritten: readonly Query[],
  diff: Diff,
  options: JudgeOptions,
): Map<Query, RewriteOutcome> {
  const all = new Set(diff.views.flatMap(({ before, after }) => [...before.names, ...after.names]));
  const selectors = rewritten.map((query) =>
    (parseQuery(query, options.limits).forms?.flatMap(selectorsOf) ?? []).filter(
      (each) => !isForOtherJob(each, options.job),
    ),
  );
  const read = new Set(selectors.flat().flatMap((selector) => selectedNames(selector, all)));
  const outcomes = new Map<Query, RewriteOutcome>();
  for (const view of diff.views) {
    const remaining = diffAfterRenames(view, read);
    if (remaining.changes.length === 0) continue;
    for (const [index, impact] of judgeQueries(rewritten, remaining, options).entries()) {
      const query = originals[index];
      if (!query || outcomes.get(query)?.level === 'broken') continue;
      const outcome = outcomeOf(impact, selectors[index] ?? [], remaining);
      if (outcome) outcomes.set(query, outcome);
    }
  }
  return outcomes;
}

function outcomeOf(
  impact: QueryImpact,
  selectors: readonly Selector[],
  { changes, views }: Diff,
): RewriteOutcome | undefined {
  const { query, verdict, message } = impact;
  if (fails(impact)) return { level: 'broken', message };
  const emptied = selectors.find((selector) => views.some((view) => selectsNothingNow(selector, view)));
  if (emptied) {
    const text = query.expr.slice(emptied.span.start, emptied.span.end);
    return { level: 'wrong', message: `The rewrite would select nothing: the new source has no ${text}.` };
  }
  const causes = verdict === 'changed' ? impact.causes.flatMap((index) => changes[index] ?? []) : [];
  const regrouping = causes.find((change) => views.some((view) => regroupsSeries(change, view)));
  if (regrouping) return { level: 'wrong', message: `${regrouping.message} ${message}` };
  return causes.some(({ severity }) => severity !== 'info') ? { level: 'caveat', message } : undefined;
}

/** The selector matched old series, and matches none of the new ones although the metric has some. */
function selectsNothingNow(selector: Selector, view: VersionDiff): boolean {
  const name = nameToken(selector)?.text ?? '';
  const [old, next] = [view.before.metric(name), view.after.metric(name)];
  if (!old || !next?.series.length || !view.lineage('before', name)?.changes.length) return false;
  const tests = selector.matchers
    .filter(({ label, value }) => !value.variable && old.labelNames?.includes(label.text))
    .map((matcher) => ({ label: matcher.label.text, test: matcherTest(matcher) }));
  const matches = ({ series }: StoredMetric): boolean =>
    series.some(({ labels }) => tests.every(({ label, test }) => test?.(labelValue(labels, label)) ?? true));
  return !matches(next) && matches(old);
}

/** Whether a change of labels really splits or merges series. A label with one value per old series does not. */
function regroupsSeries({ id, metric }: Change, view: VersionDiff): boolean {
  if (FINDINGS[id].affects !== 'grouping') return false;
  const lineages = ['', '_bucket', '_count'].flatMap((suffix) => view.lineages('before', metric + suffix));
  return lineages.some((each) => sharesIdentities(view, each, 'before') || sharesIdentities(view, each, 'after'));
}
