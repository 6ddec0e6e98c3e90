import type { Exposition } from '../../diff/exposition.js';
import type { Diff, StoredMetric } from '../../diff/version-diff.js';
import { groupBy } from '../../../model/grouping.js';
import type { Limits } from '../../../model/limits.js';
import { compareText } from '../../../model/names.js';
import { parseQuery, type ParsedQuery } from '../../queries/promql/parse.js';
import { selectorsOf, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { asLabelValues } from '../variables.js';
import { FaultFinder, type FaultContext } from './fault-finder.js';
import { invalidQueryFault } from './invalid-queries.js';
import { isForOtherJob } from '../targets.js';
import { isExporterMetric, isRuntimeMetric, isServerSeries } from './own-names.js';
import type { QueryFault } from './query-fault.js';
import { scrapeLabelTest, type ScrapeLabelOptions } from './scrape-labels.js';
import { exactName, ServedMetrics } from './served-metrics.js';

export interface AuditOptions extends ScrapeLabelOptions {
  /** The jobs that these metrics are scraped as. A selector for another job is ignored. */
  readonly job?: string | readonly string[];
  readonly limits?: Limits;
}

/** How the queries fit the new side of a comparison, whatever the change did to them. */
export interface QueryAudit {
  /** The queries that cannot match, each with its main fault. */
  readonly dead: ReadonlyMap<Query, QueryFault>;
  /** The names that a query reads and neither side has, if they may be this service's. A change to them goes unseen. */
  readonly unguarded: ReadonlyMap<Query, readonly string[]>;
  /** The queries that read a metric that only the new side has. */
  readonly readingNewMetrics: ReadonlySet<Query>;
  /** The families that nothing reads, the service's own before those of its runtime. */
  readonly unread: readonly string[];
}

/** A query with the selectors of this service's jobs, and the metrics that it reads. */
interface Reader {
  readonly query: Query;
  readonly parsed: ParsedQuery;
  readonly selectors: readonly Selector[];
  readonly metrics: readonly StoredMetric[];
}

/** Finds the dead and the unguarded queries, and the unread metrics. `exposition` is the new side of `diff`. */
export function auditQueries(
  queries: readonly Query[],
  diff: Diff,
  exposition: Exposition,
  options: AuditOptions = {},
): QueryAudit {
  const served = new ServedMetrics(diff, exposition);
  const jobs = [options.job ?? []].flat();
  const readers = queries.map((query) => readerOf(query, served, jobs, options.limits));
  const forms = new Map(readers.map(({ query, parsed }) => [query, parsed.forms ?? []]));
  const ownSelectors = readers.flatMap(({ selectors }) => selectors).filter((each) => isOwn(exactName(each), served));
  const context: FaultContext = {
    served,
    forms,
    jobs,
    seenJobs: jobsNamedIn(ownSelectors),
    rules: groupBy(queries, ({ kind, owner }) => (kind === 'record' ? [owner] : [])),
    isScrapeLabel: scrapeLabelTest([...forms.values()].flat(), served, options),
  };
  const finder = new FaultFinder(context);
  const dead = new Map<Query, QueryFault>();
  for (const { query, parsed, metrics } of readers) {
    const fault = invalidQueryFault(query, parsed, metrics.length > 0) ?? finder.faultsOf(query)[0];
    if (fault) dead.set(query, fault);
  }
  const isNew = ({ name }: StoredMetric): boolean => !served.wasServedBefore(name);
  const isNewFamily = (family?: string): boolean => family !== undefined && served.withOtherSuffix(family).every(isNew);
  const read = new Set(readers.flatMap(({ metrics }) => metrics.map(({ family }) => family)));
  return {
    dead,
    unguarded: unguardedNames(readers, dead, context),
    readingNewMetrics: new Set(
      readers
        .filter(({ query, metrics }) => metrics.some(isNew) || isNewFamily(dead.get(query)?.metric))
        .map(({ query }) => query),
    ),
    unread: exposition.families
      .map(({ name }) => name)
      .filter((name) => !read.has(name) && !name.endsWith('_created'))
      .sort((a, b) => Number(isRuntimeMetric(a)) - Number(isRuntimeMetric(b)) || compareText(a, b)),
  };
}

function readerOf(query: Query, served: ServedMetrics, jobs: readonly string[], limits?: Limits): Reader {
  const isPromQL = query.kind !== 'mention' && query.kind !== 'relabel';
  const result: ParsedQuery = isPromQL ? parseQuery(query, limits) : { problem: 'it is not a query' };
  const parsed =
    query.kind === 'variable' && result.forms
      ? { forms: result.forms.map((form) => asLabelValues(form, query)) }
      : result;
  const selectors = (parsed.forms ?? []).flatMap(selectorsOf).filter((selector) => !isForOtherJob(selector, jobs));
  const metrics = parsed.forms
    ? selectors.flatMap((selector) => served.selectedBy(selector))
    : (query.expr.match(/[\w:]+/g) ?? []).flatMap((word) => served.metrics.get(word) ?? []);
  return { query, parsed, selectors, metrics };
}

function jobsNamedIn(selectors: readonly Selector[]): string[] {
  const matchers = selectors.flatMap((selector) => selector.matchers);
  const named = matchers.filter(
    ({ label, operator, value }) => label.text === 'job' && operator === '=' && !value.variable,
  );
  return [...new Set(named.map(({ value }) => value.text))];
}

function isOwn(name: string | undefined, served: ServedMetrics): boolean {
  return name !== undefined && served.metrics.has(name) && !isRuntimeMetric(name);
}

/** A name without the service's prefix counts only in a file that reads other metrics of the service. */
function unguardedNames(
  readers: readonly Reader[],
  dead: ReadonlyMap<Query, QueryFault>,
  { served, rules, seenJobs }: FaultContext,
): Map<Query, string[]> {
  const ownFiles = new Set(
    readers.filter(({ metrics }) => metrics.some(({ name }) => isOwn(name, served))).map(({ query }) => query.file),
  );
  const isKnown = (name: string): boolean =>
    served.metrics.has(name) ||
    served.wasServedBefore(name) ||
    served.isOtherSpelling(name) ||
    rules.has(name) ||
    isServerSeries(name);
  const mayBeOwn = (name: string, { file }: Query): boolean =>
    served.hasOwnPrefix(name) ||
    (!isExporterMetric(name) &&
      (ownFiles.has(file) || served.unresolvedMatching(name).some((pattern) => pattern !== '*')));
  const unguarded = new Map<Query, string[]>();
  for (const { query, selectors } of readers) {
    if (dead.get(query)?.reason === 'wrong-suffix') continue;
    const names = selectors.flatMap((selector) => (!isForOtherJob(selector, seenJobs) && exactName(selector)) || []);
    const missing = names.filter((name) => !isKnown(name) && !name.includes(':') && mayBeOwn(name, query));
    if (missing.length > 0) unguarded.set(query, [...new Set(missing)]);
  }
  return unguarded;
}
