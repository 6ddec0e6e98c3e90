import { FINDINGS, SEVERITIES } from '../diff/findings.js';
import { groupBy } from '../../model/grouping.js';
import type { QueryKind } from '../queries/query.js';
import type { Report, ReportedChange, ReportedQuery } from './report.js';

/** A change with the queries that it breaks or changes, the most harmed first. */
export interface Cause {
  readonly change: ReportedChange;
  readonly queries: readonly ReportedQuery[];
  /** Further changes to a renamed metric. They harm no query now, but will matter when the queries are moved. */
  readonly companions: readonly ReportedChange[];
  /** The change fails the run, or one of its queries does. */
  readonly fails: boolean;
}

/** A report in the order that a reader needs it. All formats for people follow it. */
export interface Outline {
  /** The changes that fail the run or harm a query, most harmful first. */
  readonly causes: readonly Cause[];
  /** Queries that are harmed although no metric changed, as by a server upgrade. */
  readonly unexplained: readonly ReportedQuery[];
  /** The queries that are dead and not broken, in groups with the same reason. Groups that fail the run are first. */
  readonly dead: readonly (readonly ReportedQuery[])[];
  readonly unknown: readonly ReportedQuery[];
  /** Label values and series that came or went, and break nothing. */
  readonly transient: readonly Cause[];
  /** The remaining changes, most severe first. */
  readonly others: readonly ReportedChange[];
}

/** How much it matters that a query of each kind is wrong. Nobody notices an alert that no longer fires. */
const IMPORTANCE: Readonly<Record<QueryKind, number>> = {
  alert: 3,
  relabel: 3,
  embedded: 3,
  record: 2,
  variable: 2,
  panel: 1,
  mention: 1,
  annotation: 0,
};

export function outlineOf({ changes, queries }: Report): Outline {
  const sorted = queries.toSorted(byQueryHarm);
  const living = sorted.filter((query) => !isShownAsDead(query));
  const harmed = living.filter(({ verdict }) => verdict === 'broken' || verdict === 'changed');
  const byCause = groupBy(harmed, ({ causes }) => causes);
  const all = changes.map((change, index) => {
    const own = byCause.get(index) ?? [];
    const fails = change.fails || (!change.accepted && own.some((query) => query.fails));
    return { change, queries: own, companions: [] as ReportedChange[], fails };
  });
  const parts = groupBy(all, (cause) => [partOf(cause)]);
  const causes = parts.get('cause') ?? [];
  const renames = new Map(
    causes.flatMap((each) =>
      each.change.id === 'metric-renamed' && each.queries.length > 0 ? [[each.change.metric, each]] : [],
    ),
  );
  const others: ReportedChange[] = [];
  for (const { change } of parts.get('other') ?? []) {
    const rename = change.severity === 'info' ? undefined : renames.get(change.metric);
    (rename?.companions ?? others).push(change);
  }
  const dead = groupBy(sorted.filter(isShownAsDead), ({ dead, fails }) => [
    `${fails} ${dead?.confidence} ${dead?.message}`,
  ]);
  return {
    causes: sortByWeights(causes, causeWeights),
    unexplained: harmed.filter((query) => query.causes.length === 0),
    dead: sortByWeights([...dead.values()], (group) => [group[0] ? queryWeight(group[0]) : 0, group.length]),
    unknown: living.filter(({ verdict }) => verdict === 'unknown'),
    transient: sortByWeights(parts.get('transient') ?? [], causeWeights),
    others: sortByWeights(others, (change) => [severityWeight(change)]),
  };
}

function partOf({ change, queries, fails }: Cause): 'cause' | 'transient' | 'other' {
  if (fails || FINDINGS[change.id].fatal || queries.some(({ incidental }) => !incidental)) return 'cause';
  return queries.length > 0 || FINDINGS[change.id].transient ? 'transient' : 'other';
}

/** A query is listed once: under its verdict if that is the more serious finding, and otherwise as dead. */
export function isShownAsDead({ dead, verdict, id, fails }: ReportedQuery): boolean {
  return dead !== undefined && verdict !== 'broken' && (id === 'query-dead' || !fails);
}

/** Failing before passing, broken before changed, and an alert before a panel. */
export function byQueryHarm(a: ReportedQuery, b: ReportedQuery): number {
  return queryWeight(b) - queryWeight(a);
}

function queryWeight(query: ReportedQuery): number {
  return (query.fails ? 8 : 0) + (isBroken(query) ? 4 : 0) - (query.incidental ? 4 : 0) + IMPORTANCE[query.kind];
}

function isBroken({ verdict }: ReportedQuery): boolean {
  return verdict === 'broken';
}

function causeWeights({ change, queries, fails }: Cause): number[] {
  const broken = queries.filter(isBroken);
  const panelsBehindVariables = broken.reduce((sum, { dependents }) => sum + dependents.length, 0);
  return [
    Number(fails),
    Number(FINDINGS[change.id].fatal === true),
    broken.filter(({ kind }) => IMPORTANCE[kind] === IMPORTANCE.alert).length,
    // Losing a whole metric is worse than losing one of its labels.
    Number(broken.length > 0 && change.label === undefined),
    broken.length + panelsBehindVariables,
    queries.length,
    severityWeight(change),
  ];
}

function severityWeight({ severity }: ReportedChange): number {
  return -SEVERITIES.indexOf(severity);
}

/** Sorts in descending order by the first weight that differs. */
function sortByWeights<Item>(items: readonly Item[], weigh: (item: Item) => number[]): Item[] {
  return items
    .map((item) => ({ item, weights: weigh(item) }))
    .sort((a, b) => b.weights.map((weight, index) => weight - (a.weights[index] ?? 0)).find(Boolean) ?? 0)
    .map(({ item }) => item);
}
