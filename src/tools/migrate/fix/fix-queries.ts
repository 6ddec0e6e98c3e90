import type { Diff, Lineage } from '../../diff/version-diff.js';
import { judgeQueries, type JudgeOptions } from '../../impact/judge-queries.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import type { FindOptions } from '../../queries/find-queries.js';
import type { Query, QueryFile } from '../../queries/query.js';
import { located, type LocatedQuery } from '../located.js';
import { mentionedNames } from '../selection.js';
import { applyRewrites, isPromQL } from './apply.js';
import { Decisions } from './decisions.js';
import { fails, judgeOutcomes, type RewriteOutcome } from './outcomes.js';
import { whyUnfixable } from './reasons.js';
import { changedLabels } from './result-labels.js';
import { Rewrites } from './rewrites.js';
import { Successors } from './successors.js';

export interface RewriteOptions extends JudgeOptions, FindOptions {
  /** Keeps the old metric name or bound as a fallback, so that graphs keep their history. */
  readonly bothNames?: boolean;
}

export interface RewrittenQuery extends LocatedQuery {
  /** The same as `expr` where only a legend or a template changed. */
  readonly rewritten: string;
  /** How its result still differs from before, one sentence for each difference. */
  readonly caveats: readonly string[];
}

export interface LeftQuery extends LocatedQuery {
  readonly reason: string;
}

export interface Fixes {
  /** The files that changed, with their new text. */
  readonly files: readonly QueryFile[];
  readonly rewritten: readonly RewrittenQuery[];
  /** The queries that need a person. */
  readonly leftAlone: readonly LeftQuery[];
}

export interface FixResult extends Pick<Fixes, 'rewritten' | 'leftAlone'> {
  readonly version: 1;
  readonly written: boolean;
  /** The files that change, each with a unified diff. */
  readonly files: readonly { readonly path: string; readonly patch: string }[];
}

/** All that is known once the rewrites are settled. */
interface Settled {
  readonly diff: Diff;
  readonly oldNames: ReadonlySet<string>;
  readonly rewrites: Rewrites;
  readonly decisions: Decisions;
  readonly outcomes: ReadonlyMap<Query, RewriteOutcome>;
}

/** Rewrites, in memory, the queries that sure or declared changes break. Each is fully repaired or not touched. */
export function fixQueries(
  files: readonly QueryFile[],
  found: readonly Query[],
  diff: Diff,
  options: RewriteOptions = {},
): Fixes {
  const queries = found.filter(isPromQL);
  const successors = new Successors(diff, options.targetLabels);
  const rewrites = new Rewrites(queries, successors, options);
  const impacts = judgeQueries(queries, diff, options);
  const decisions = new Decisions(impacts, rewrites);
  const { chosen } = decisions;
  // Giving up one rewrite can make another wrong, so they are checked again until none fails.
  for (;;) {
    const applied = applyRewrites(files, queries, chosen, options);
    if (decisions.giveUp(applied.failures)) continue;
    const outcomes =
      chosen.size > 0 ? judgeOutcomes(queries, applied.queries, diff, options) : new Map<Query, RewriteOutcome>();
    const settled = { diff, oldNames: successors.oldNames, rewrites, decisions, outcomes };
    if (decisions.giveUp(notRepaired(impacts, settled))) continue;
    return {
      files: applied.files.filter(({ text }, index) => text !== files[index]?.text),
      rewritten: queries.flatMap((query, index) => {
        const caveats = chosen.get(query)?.caveats.concat(outcomes.get(query)?.message ?? []);
        return caveats ? [{ ...located(query), rewritten: applied.queries[index]?.expr ?? query.expr, caveats }] : [];
      }),
      leftAlone: impacts.flatMap((impact) => {
        const reason = whyLeft(impact, settled);
        return reason === undefined ? [] : [{ ...located(impact.query), reason }];
      }),
    };
  }
}

/** The chosen rewrites that would leave their query broken or wrong. */
function notRepaired(impacts: readonly QueryImpact[], { decisions, outcomes, diff }: Settled): Map<Query, string> {
  const failures = new Map<Query, string>();
  for (const impact of impacts.filter(({ query }) => decisions.chosen.has(query))) {
    const { level, message = '' } = outcomes.get(impact.query) ?? {};
    if (level === 'broken') failures.set(impact.query, whyUnfixable({ ...impact, message }, diff.changes));
    if (level === 'wrong') failures.set(impact.query, message);
  }
  return failures;
}

function whyLeft(impact: QueryImpact, { diff, oldNames, rewrites, decisions, outcomes }: Settled): string | undefined {
  const { query, verdict, chain, message } = impact;
  const { chosen, reasons } = decisions;
  if (chosen.has(query)) return undefined;
  if (reasons.has(query)) return reasons.get(query);
  if (verdict === 'unknown') {
    const isBreaking = ({ changes }: Lineage): boolean => changes.some(({ severity }) => severity === 'breaking');
    const breaks = (name: string): boolean => diff.views.some((view) => view.lineages('before', name).some(isBreaking));
    return mentionedNames(query.expr, oldNames).some(breaks) ? message : undefined;
  }
  const [rule] = chain;
  if (!rule || !chain.some((each) => chosen.has(each)) || chain.some((each) => reasons.has(each))) {
    return fails(impact) ? whyUnfixable(impact, diff.changes) : undefined;
  }
  if (outcomes.get(query)?.level === 'broken') return whyUnfixable(impact, diff.changes);
  // It reaches the rule by a pattern on the name, so its labels could not be followed.
  const words = [query.expr, ...query.templates.map(({ source }) => source.text)].join(' ');
  const oldLabels = new Set(rewrites.of(query).reads.length === 0 ? changedLabels(rewrites.of(rule).scope) : []);
  const [label] = mentionedNames(words, oldLabels);
  return label === undefined ? undefined : `It uses the label ${label} of the rule ${rule.owner}, which has changed.`;
}
