import { SEVERITIES } from '../diff/findings.js';
import type { Report, ReportedChange, ReportedQuery } from './report.js';

/** A change with the queries that it breaks or changes, the most harmed first. */
export interface Cause {
  readonly change: ReportedChange;
  readonly queries: readonly ReportedQuery[];
  /** Further changes to a renamed metric. They harm no query by themselves, but whoever moves one will meet them. */
  readonly companions: readonly ReportedChange[];
  /** Itself, or through one of its queries. */
  readonly fails: boolean;
}

/** A report in the order that a reader needs it. All formats for people follow it. */
export interface Outline {
  /** The changes that fail the run or harm a query, most harmful first. */
  readonly causes: readonly Cause[];
  /** Harmed with no change to blame, as by a server upgrade. */
  readonly unexplained: readonly ReportedQuery[];
  readonly unknown: readonly ReportedQuery[];
  /** The remaining changes, most severe first. */
  readonly others: readonly ReportedChange[];
}

export function outlineOf({ changes, queries }: Report): Outline {
  const harmed = queries.filter(({ verdict }) => verdict === 'broken' || verdict === 'changed').sort(byQueryHarm);
  const victims = changes.map((): ReportedQuery[] => []);
  for (const query of harmed) for (const index of query.causes) victims[index]?.push(query);
  const causes = new Map<ReportedChange, Cause & { companions: ReportedChange[] }>();
  const renames = new Map<string, { companions: ReportedChange[] }>();
  for (const [index, change] of changes.entries()) {
    const queries = victims[index] ?? [];
    if (queries.length === 0 && !change.fails && change.id !== 'scrape-fails') continue;
    const fails = change.fails || (!change.accepted && queries.some((query) => query.fails));
    const cause = { change, queries, companions: [], fails };
    causes.set(change, cause);
    if (change.id === 'metric-renamed' && queries.length > 0) renames.set(change.metric, cause);
  }
  const others: ReportedChange[] = [];
  for (const change of changes.filter((each) => !causes.has(each))) {
    const rename = change.severity === 'info' ? undefined : renames.get(change.metric);
    (rename?.companions ?? others).push(change);
  }
  return {
    causes: sortByWeights([...causes.values()], causeWeights),
    unexplained: harmed.filter((query) => query.causes.length === 0),
    unknown: queries.filter(({ verdict }) => verdict === 'unknown'),
    others: sortByWeights(others, (change) => [gravity(change)]),
  };
}

/**
 * A query as it is listed under one cause: it does not repeat that cause's acceptance, and if it has other causes too,
 * it keeps only the marks that spell this one's metric or label.
 */
export function focusedOn({ metric, label, accepted }: ReportedChange, harmed: ReportedQuery): ReportedQuery {
  const query = accepted?.reason === harmed.accepted?.reason ? { ...harmed, accepted: undefined } : harmed;
  if (query.causes.length < 2) return query;
  const names = label === undefined ? ['', '_bucket', '_sum', '_count'].map((suffix) => metric + suffix) : [label];
  const marks = query.marks.filter(({ start, end, template }) => {
    const [word = ''] = /[\w:]+/.exec((template ?? query.expr).slice(start, end)) ?? [];
    return names.includes(word);
  });
  return marks.length > 0 ? { ...query, marks } : query;
}

/** Failing before passing, broken before changed, and a silent alert before an empty panel. */
export function byQueryHarm(a: ReportedQuery, b: ReportedQuery): number {
  return queryWeight(b) - queryWeight(a);
}

function queryWeight({ fails, verdict, kind }: ReportedQuery): number {
  const reach = { relabel: 3, alert: 3, embedded: 3, mention: 1, record: 2, variable: 2, panel: 1, annotation: 0 }[
    kind
  ];
  return (fails ? 8 : 0) + (verdict === 'broken' ? 4 : 0) + reach;
}

function causeWeights({ change, queries, fails }: Cause): number[] {
  const broken = queries.filter(({ verdict }) => verdict === 'broken');
  const panelsBehindVariables = broken.reduce((sum, { dependents }) => sum + dependents.length, 0);
  return [
    Number(fails),
    Number(change.id === 'scrape-fails'),
    broken.filter(({ kind }) => kind === 'alert').length,
    broken.length + panelsBehindVariables,
    queries.length,
    gravity(change),
  ];
}

function gravity({ severity }: ReportedChange): number {
  return -SEVERITIES.indexOf(severity);
}

/** Heaviest first, by the first weight that differs. */
function sortByWeights<Item>(items: readonly Item[], weigh: (item: Item) => number[]): Item[] {
  return items
    .map((item) => ({ item, weights: weigh(item) }))
    .sort((a, b) => b.weights.map((weight, index) => weight - (a.weights[index] ?? 0)).find(Boolean) ?? 0)
    .map(({ item }) => item);
}
