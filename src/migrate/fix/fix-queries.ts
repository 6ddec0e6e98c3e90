import type { Diff } from '../../diff/view.js';
import { judgeQueries, type JudgeOptions } from '../../impact/judge-queries.js';
import type { Judgement } from '../../impact/judgement.js';
import { parseQuery } from '../../queries/promql/parse.js';
import { selectorsOf } from '../../queries/promql/syntax.js';
import type { Query, QueryFile } from '../../queries/query.js';
import { located, type LocatedQuery } from '../located.js';
import { mentionedNames, selectedNames } from '../selection.js';
import { applyRewrites, type Applied } from './apply.js';
import { Moves } from './moves.js';
import { whyUnfixable } from './reasons.js';
import { residueOf } from './residue.js';
import { hasEdits, Rewrites, type Rewrite } from './rewrites.js';

export interface RewriteOptions extends JudgeOptions {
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

/** Rewrites, in memory, the queries that sure or declared renames break. Each is mended whole or not touched. */
export function fixQueries(
  files: readonly QueryFile[],
  queries: readonly Query[],
  diff: Diff,
  options: RewriteOptions = {},
): Fixes {
  const moves = new Moves(diff);
  const rewrites = new Rewrites(queries, moves, options);
  const judgements = new Map(judgeQueries(queries, diff, options).map((each) => [each.query, each]));
  const chosen = new Map<Query, Rewrite>();
  const reasons = new Map<Query, string>();
  for (const [query, { verdict }] of judgements) {
    const rewrite = rewrites.of(query);
    // A query that does not mind a rule losing a label may well mind it coming back under another name.
    const downstream = rewrite.rules.some((rule) => rewrites.of(rule).scope.moved.length > 0);
    if (verdict !== 'broken' && verdict !== 'changed' && !downstream) continue;
    if (rewrite.objection !== undefined) reasons.set(query, rewrite.objection);
    else if (hasEdits(rewrite)) chosen.set(query, rewrite);
  }

  // Giving up one rewrite can undo the ground of another, so they are checked again until all stand.
  let applied: Applied;
  let outcomes: ReadonlyMap<Query, Judgement>;
  for (;;) {
    applied = applyRewrites(files, queries, chosen, options.limits);
    outcomes = applied.failures.size > 0 ? new Map() : judgeResidue(queries, applied.queries, diff, options);
    const failures = new Map(applied.failures);
    for (const [query, rewrite] of chosen) {
      const [outcome, judgement] = [outcomes.get(query), judgements.get(query)];
      const rule = rewrite.rules.find(
        (each) => !chosen.has(each) && (reasons.has(each) || hasEdits(rewrites.of(each))),
      );
      if (rule) failures.set(query, `It reads the recording rule ${rule.owner}, which is left alone.`);
      else if (outcome && judgement && fails(outcome))
        failures.set(query, whyUnfixable({ ...judgement, message: outcome.message }, diff.changes));
    }
    if (failures.size === 0) break;
    for (const [query, reason] of failures) {
      chosen.delete(query);
      reasons.set(query, reason);
    }
  }

  const reasonFor = (judgement: Judgement): string | undefined => {
    const { query, verdict, chain, message } = judgement;
    if (chosen.has(query)) return undefined;
    if (verdict === 'unknown') return readsChanged(query, moves, diff) ? message : undefined;
    const mendedUpstream = chain.some((rule) => chosen.has(rule)) && !fails(outcomes.get(query) ?? judgement);
    return (
      reasons.get(query) ?? (fails(judgement) && !mendedUpstream ? whyUnfixable(judgement, diff.changes) : undefined)
    );
  };
  return {
    files: applied.files.filter(({ text }, index) => text !== files[index]?.text),
    rewritten: queries.flatMap((query, index) => {
      const [rewrite, outcome] = [chosen.get(query), outcomes.get(query)];
      if (!rewrite) return [];
      const caveats = [...rewrite.caveats, ...(outcome?.verdict === 'changed' ? [outcome.message] : [])];
      return [{ ...located(query), rewritten: applied.queries[index]?.expr ?? query.expr, caveats }];
    }),
    leftAlone: [...judgements.values()].flatMap((judgement) => {
      const reason = reasonFor(judgement);
      return reason === undefined ? [] : [{ ...located(judgement.query), reason }];
    }),
  };
}

function fails({ verdict, countsTwice }: Judgement): boolean {
  return verdict === 'broken' || countsTwice;
}

function readsChanged({ expr }: Query, { oldNames }: Moves, { views }: Diff): boolean {
  const breaks = (name: string): boolean =>
    views.some((view) => view.lineage('before', name)?.changes.some(({ severity }) => severity === 'breaking'));
  return mentionedNames(expr, oldNames).some(breaks);
}

/** For each original query, the worst that the changes other than the moves do to its rewritten form. */
function judgeResidue(
  originals: readonly Query[],
  rewritten: readonly Query[],
  diff: Diff,
  options: JudgeOptions,
): Map<Query, Judgement> {
  const all = new Set(diff.views.flatMap(({ before, after }) => [...before.names, ...after.names]));
  const selectors = rewritten.flatMap((query) => parseQuery(query, options.limits).forms?.flatMap(selectorsOf) ?? []);
  const read = new Set(selectors.flatMap((selector) => selectedNames(selector, all)));
  const worst = new Map<Query, Judgement>();
  for (const view of diff.views) {
    for (const [index, judgement] of judgeQueries(rewritten, residueOf(view, read), options).entries()) {
      const query = originals[index];
      const earlier = query && worst.get(query);
      const worse = !earlier || fails(judgement) || (!fails(earlier) && judgement.verdict === 'changed');
      if (query && worse) worst.set(query, judgement);
    }
  }
  return worst;
}
