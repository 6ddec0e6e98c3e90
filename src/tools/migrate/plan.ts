import { diffExpositions } from '../diff/diff-expositions.js';
import { groupBy } from '../../model/grouping.js';
import type { Exposition } from '../diff/exposition.js';
import { judgeQueries, type JudgeOptions } from '../impact/judge-queries.js';
import type { MetricFamily } from '../../model/family.js';
import { compareText } from '../../model/names.js';
import { judgeReferences } from '../impact/references/judge-references.js';
import type { SearchedFile } from '../queries/find-queries.js';
import { nameTest } from '../queries/promql/matchers.js';
import { parseQuery } from '../queries/promql/parse.js';
import { selectorsOf } from '../queries/promql/syntax.js';
import type { Query } from '../queries/query.js';
import type { Naming } from '../../client/registry/collector.js';
import { located, type LocatedQuery } from './located.js';
import { mentionedNames, selectedNames } from './selection.js';

/**
 * - `free`: nothing needs the old name, so the counter can move today.
 * - `read`: a query, a keep list or another file needs the old name.
 * - `unchecked`: no files were given.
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
  /** The families that prom-client still holds, and how many it does not. Known only for a module. */
  readonly promClient?: { readonly families: readonly string[]; readonly moved: number };
}

export function planMigration(
  exposition: Exposition,
  files: readonly SearchedFile[],
  options: JudgeOptions = {},
): Plan {
  const names = new Set(exposition.families.map(({ name }) => name));
  const unsuffixed = exposition.families.filter(({ name }) => !name.endsWith('_total'));
  const duals = dualCounters(
    exposition,
    unsuffixed.filter(({ name }) => names.has(`${name}_total`)),
  );
  const renamed = unsuffixed.filter(({ type, name }) => type === 'counter' || duals.has(name)).map(({ name }) => name);
  const movable = new Set(renamed.filter((name) => duals.has(name) || !names.has(`${name}_total`)));
  const readers = readersOf(exposition, movable, duals, files, options);
  const counters = renamed.sort(compareText).map((metric): PlannedCounter => {
    const own = (readers.get(metric) ?? []).map(located);
    const checked = files.length === 0 ? 'unchecked' : own.length > 0 ? 'read' : 'free';
    return {
      metric,
      to: `${metric}_total`,
      status: movable.has(metric) ? checked : 'taken',
      dual: duals.has(metric),
      queries: own,
    };
  });
  const old = exposition.families.filter(({ origin }) => origin === 'prom-client').map(({ name }) => name);
  const promClient = { families: old.sort(compareText), moved: exposition.families.length - old.length };
  return { version: 1, counters, naming: namingFor(counters), ...(old.length > 0 && { promClient }) };
}

/** The candidates that are also served with `_total`, under dual naming. */
function dualCounters(exposition: Exposition, candidates: readonly MetricFamily[]): Set<string> {
  if (candidates.length === 0) return new Set();
  const seconds = new Set(candidates.map(({ name }) => `${name}_total`));
  const without = { ...exposition, families: exposition.families.filter(({ name }) => !seconds.has(name)) };
  const aliased = diffExpositions(without, exposition, { prometheus: '2' }).changes.filter(
    ({ id }) => id === 'metric-aliased',
  );
  return new Set(aliased.filter(({ metric, to }) => to === `${metric}_total`).map(({ metric }) => metric));
}

function readersOf(
  exposition: Exposition,
  counters: ReadonlySet<string>,
  duals: ReadonlySet<string>,
  files: readonly SearchedFile[],
  options: JudgeOptions,
): Map<string, Query[]> {
  if (counters.size === 0 || files.length === 0) return new Map();
  const families = exposition.families
    .filter(({ name }) => !duals.has(name))
    .map((family) => (counters.has(family.name) ? { ...family, name: `${family.name}_total` } : family));
  const renames = [...counters].map((metric) => ({ metric, to: `${metric}_total` }));
  const diff = diffExpositions(exposition, { ...exposition, families }, { renames });
  const impacts = judgeQueries(
    files.flatMap(({ queries }) => queries),
    diff,
    options,
  );
  const byQuery = new Map(
    impacts.concat(judgeReferences(files, diff, options, impacts)).map((each) => [each.query, each]),
  );
  return groupBy([...byQuery.keys()], (query) => {
    const { verdict, causes = [] } = byQuery.get(query) ?? {};
    const blamed = causes.flatMap((index) => diff.changes[index]?.metric ?? []);
    if (query.kind === 'relabel' || query.kind === 'mention') return blamed;
    if (verdict === 'unaffected' || verdict === 'unrelated') return [];
    const selectors = parseQuery(query, options.limits).forms?.flatMap(selectorsOf);
    const lost = selectors?.flatMap((each) =>
      selectedNames(each, counters).filter((name) => !nameTest(each)(`${name}_total`)),
    );
    return [...new Set([...(lost ?? mentionedNames(query.expr, counters)), ...blamed])];
  });
}

/** It lists the counters that stay, not those that move: the source no longer shows which ones moved earlier. */
function namingFor(counters: readonly PlannedCounter[]): Naming {
  const staying = counters.filter(({ status }) => status !== 'free');
  if (staying.length === 0) return 'standard';
  const legacy = staying.filter(({ dual }) => !dual).map(({ metric }) => metric);
  const dual = staying.filter((counter) => counter.dual).map(({ metric }) => metric);
  return { default: 'standard', ...(legacy.length > 0 && { legacy }), ...(dual.length > 0 && { dual }) };
}
