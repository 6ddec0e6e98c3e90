import type { Diff } from '../../diff/version-diff.js';
import { judgeQueries, type JudgeOptions } from '../../impact/judge-queries.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import type { FindOptions } from '../../queries/find-queries.js';
import type { Query, QueryFile } from '../../queries/query.js';
import { located, type LocatedQuery } from '../located.js';
import { mentionedNames } from '../selection.js';
import { applyRewrites } from './apply.js';
import { SafeRenames } from './safe-renames.js';
import { fails, judgeOutcomes, type RewriteOutcome } from './outcomes.js';
import { whyUnfixable } from './reasons.js';
import { hasEdits, Rewrites, type Rewrite } from './rewrites.js';

export interface RewriteOptions extends JudgeOptions, FindOptions {
  /** Keeps the old metric name or bound as a fallback, so that graphs keep their history. */
  readonly bothNames?: boolean;
}

export interface RewrittenQuery extends LocatedQuery {
  /** The same as `expr` where only a legend or a template changed. */
  readonly rewritten: string;
  /** How it still differs from before, a sentence each. */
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

/** The rewrites that are still to be made, and why each of the others is not. */
interface Decisions {
  readonly chosen: Map<Query, Rewrite>;
  readonly reasons: Map<Query, string>;
}

/** Rewrites, in memory, the queries that sure or declared renames break. Each is mended whole or not touched. */
export function fixQueries(
  files: readonly QueryFile[],
  queries: readonly Query[],
  diff: Diff,
  options: RewriteOptions = {},
): Fixes {
  const moves = new SafeRenames(diff, options.targetLabels);
  const rewrites = new Rewrites(queries, moves, options);
  const judgements = judgeQueries(queries, diff, options);
  const decisions = decide(judgements, rewrites);
  // Giving up one rewrite can take the ground from under another, so they are checked again until all stand.
  for (;;) {
    const applied = applyRewrites(files, queries, decisions.chosen, options);
    if (giveUp(decisions, applied.failures)) continue;
    const outcomes = judgeOutcomes(queries, applied.queries, diff, options);
    if (giveUp(decisions, unmended(judgements, decisions, rewrites, outcomes, diff))) continue;
    return {
      files: applied.files.filter(({ text }, index) => text !== files[index]?.text),
      rewritten: queries.flatMap((query, index) => {
        const rewrite = decisions.chosen.get(query);
        if (!rewrite) return [];
        const caveats = rewrite.caveats.concat(outcomes.get(query)?.message ?? []);
        return [{ ...located(query), rewritten: applied.queries[index]?.expr ?? query.expr, caveats }];
      }),
      leftAlone: judgements.flatMap((judgement) => {
        const reason = whyLeft(judgement, decisions, outcomes, moves, diff);
        return reason === undefined ? [] : [{ ...located(judgement.query), reason }];
      }),
    };
  }
}

function decide(judgements: readonly QueryImpact[], rewrites: Rewrites): Decisions {
  const decisions: Decisions = { chosen: new Map(), reasons: new Map() };
  for (const { query, verdict } of judgements) {
    const rewrite = rewrites.of(query);
    // A query that does not mind a rule losing a label may well mind it coming back under another name.
    const downstream = rewrite.rules.some((rule) => rewrites.of(rule).scope.moved.length > 0);
    if (verdict !== 'broken' && verdict !== 'changed' && !downstream) continue;
    if (rewrite.objection !== undefined) decisions.reasons.set(query, rewrite.objection);
    else if (hasEdits(rewrite)) decisions.chosen.set(query, rewrite);
  }
  return decisions;
}

function giveUp({ chosen, reasons }: Decisions, failures: ReadonlyMap<Query, string>): boolean {
  for (const [query, reason] of failures) {
    chosen.delete(query);
    reasons.set(query, reason);
  }
  return failures.size > 0;
}

/** The chosen rewrites that would leave their query broken. */
function unmended(
  judgements: readonly QueryImpact[],
  { chosen, reasons }: Decisions,
  rewrites: Rewrites,
  outcomes: ReadonlyMap<Query, RewriteOutcome>,
  { changes }: Diff,
): Map<Query, string> {
  const failures = new Map<Query, string>();
  const isLeft = (rule: Query): boolean => !chosen.has(rule) && (reasons.has(rule) || hasEdits(rewrites.of(rule)));
  for (const judgement of judgements.filter(({ query }) => chosen.has(query))) {
    const { query } = judgement;
    const [rule, outcome] = [rewrites.of(query).rules.find(isLeft), outcomes.get(query)];
    if (rule) failures.set(query, `It reads the recording rule ${rule.owner}, which is left alone.`);
    else if (outcome?.fails) failures.set(query, whyUnfixable({ ...judgement, message: outcome.message }, changes));
  }
  return failures;
}

function whyLeft(
  judgement: QueryImpact,
  { chosen, reasons }: Decisions,
  outcomes: ReadonlyMap<Query, RewriteOutcome>,
  { oldNames }: SafeRenames,
  { changes, views }: Diff,
): string | undefined {
  const { query, verdict, chain, message } = judgement;
  if (chosen.has(query)) return undefined;
  if (reasons.has(query)) return reasons.get(query);
  if (verdict === 'unknown') {
    const breaks = (name: string): boolean =>
      views.some((view) => view.lineage('before', name)?.changes.some(({ severity }) => severity === 'breaking'));
    return mentionedNames(query.expr, oldNames).some(breaks) ? message : undefined;
  }
  const mendedUpstream = chain.some((rule) => chosen.has(rule)) && !chain.some((rule) => reasons.has(rule));
  const stillFails = mendedUpstream ? outcomes.get(query)?.fails : fails(judgement);
  return stillFails ? whyUnfixable(judgement, changes) : undefined;
}
