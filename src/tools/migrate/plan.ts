import { diffExpositions } from '../diff/diff-expositions.js';
import { groupBy } from '../../model/grouping.js';
import type { Exposition } from '../diff/exposition.js';
import { judgeQueries, type JudgeOptions } from '../impact/judge-queries.js';
import type { MetricFamily } from '../../model/family.js';
import { compareText } from '../../model/names.js';
import { parseQuery } from '../queries/promql/parse.js';
import { selectorsOf } from '../queries/promql/syntax.js';
import type { Query } from '../queries/query.js';
import type { Naming } from '../../client/registry/collector.js';
import { located, type LocatedQuery } from './located.js';
import { mentionedNames, nameTest, selectedNames } from './selection.js';

/**
 * - `free`: no query needs the old name, so the counter can move today.
 * - `read`: queries need the old name.
 * - `unchecked`: no queries were given.
 * - `taken`: another metric has the new name, so standard naming would be an error.
 */
export type CounterStatus = 'free' | 'read' | 'unchecked' | 'taken';

export interface PlannedCounter {
  readonly metric: string;
  readonly to: string;
  readonly status: CounterStatus;
  /** It is served under both names already. */
  readonly dual: boolean;
  /** The queries that the rename would break or change, and those that name it and cannot be judged. */
  readonly queries: readonly LocatedQuery[];
}

export interface Plan {
  readonly version: 1;
  /** The counters that standard naming would rename. */
  readonly counters: readonly PlannedCounter[];
  /** The registry option that moves the free counters and no other. */
  readonly naming: Naming;
  /** The families that prom-client still holds, and how many it does not. Only a module tells. */
  readonly promClient?: { readonly families: readonly string[]; readonly moved: number };
}

export function planMigration(page: Exposition, queries: readonly Query[], options: JudgeOptions = {}): Plan {
  const names = new Set(page.families.map(({ name }) => name));
  const unsuffixed = page.families.filter(({ name }) => !name.endsWith('_total'));
  const duals = dualCounters(
    page,
    unsuffixed.filter(({ name }) => names.has(`${name}_total`)),
  );
  const renamed = unsuffixed.filter(({ type, name }) => type === 'counter' || duals.has(name)).map(({ name }) => name);
  const movable = new Set(renamed.filter((name) => duals.has(name) || !names.has(`${name}_total`)));
  const readers = readersOf(page, movable, duals, queries, options);
  const counters = renamed.sort(compareText).map((metric): PlannedCounter => {
    const own = (readers.get(metric) ?? []).map(located);
    const checked = queries.length === 0 ? 'unchecked' : own.length > 0 ? 'read' : 'free';
    return {
      metric,
      to: `${metric}_total`,
      status: movable.has(metric) ? checked : 'taken',
      dual: duals.has(metric),
      queries: own,
    };
  });
  const old = page.families.filter(({ origin }) => origin === 'prom-client').map(({ name }) => name);
  const promClient = { families: old.sort(compareText), moved: page.families.length - old.length };
  return { version: 1, counters, naming: namingFor(counters), ...(old.length > 0 && { promClient }) };
}

/** Those of the candidates that are the same counter as their `_total` namesake. */
function dualCounters(page: Exposition, candidates: readonly MetricFamily[]): Set<string> {
  if (candidates.length === 0) return new Set();
  const seconds = new Set(candidates.map(({ name }) => `${name}_total`));
  const without = { ...page, families: page.families.filter(({ name }) => !seconds.has(name)) };
  const aliased = diffExpositions(without, page, { prometheus: '2' }).changes.filter(
    ({ id }) => id === 'metric-aliased',
  );
  return new Set(aliased.filter(({ metric, to }) => to === `${metric}_total`).map(({ metric }) => metric));
}

function readersOf(
  page: Exposition,
  counters: ReadonlySet<string>,
  duals: ReadonlySet<string>,
  queries: readonly Query[],
  options: JudgeOptions,
): Map<string, Query[]> {
  if (counters.size === 0 || queries.length === 0) return new Map();
  const families = page.families
    .filter(({ name }) => !duals.has(name))
    .map((family) => (counters.has(family.name) ? { ...family, name: `${family.name}_total` } : family));
  const renames = [...counters].map((metric) => ({ metric, to: `${metric}_total` }));
  const diff = diffExpositions(page, { ...page, families }, { renames });
  const judgements = new Map(judgeQueries(queries, diff, options).map((each) => [each.query, each]));
  return groupBy(queries, (query) => {
    const { verdict, causes = [] } = judgements.get(query) ?? {};
    if (verdict === 'unaffected' || verdict === 'unrelated') return [];
    const selectors = parseQuery(query, options.limits).forms?.flatMap(selectorsOf);
    const lost = selectors?.flatMap((each) =>
      selectedNames(each, counters).filter((name) => !nameTest(each)(`${name}_total`)),
    );
    const blamed = causes.flatMap((index) => diff.changes[index]?.metric ?? []);
    return [...new Set([...(lost ?? mentionedNames(query.expr, counters)), ...blamed])];
  });
}

/** It lists the counters that stay, not those that move: the ones that moved earlier no longer show on the page. */
function namingFor(counters: readonly PlannedCounter[]): Naming {
  const staying = counters.filter(({ status }) => status !== 'free');
  if (staying.length === 0) return 'standard';
  const legacy = staying.filter(({ dual }) => !dual).map(({ metric }) => metric);
  const dual = staying.filter((counter) => counter.dual).map(({ metric }) => metric);
  return { default: 'standard', ...(legacy.length > 0 && { legacy }), ...(dual.length > 0 && { dual }) };
}
