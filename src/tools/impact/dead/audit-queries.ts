import type { Exposition } from '../../diff/exposition.js';
import type { Diff, StoredMetric } from '../../diff/version-diff.js';
import { groupBy } from '../../../model/grouping.js';
import type { Limits } from '../../../model/limits.js';
import type { Query } from '../../queries/query.js';
import { LabelFilters } from '../inputs/filters.js';
import { unguardedNames, unreadFamilies, type AuditedFile } from './coverage.js';
import { FaultFinder, type FaultContext } from './fault-finder.js';
import { invalidQueryFault } from './invalid-queries.js';
import type { QueryFault } from './query-fault.js';
import { jobsSeenIn, metricReaderOf } from './query-readers.js';
import { scrapeLabelTest, type ScrapeLabelOptions } from './scrape-labels.js';
import { ServedMetrics } from './served-metrics.js';

export interface QueryAuditOptions extends ScrapeLabelOptions {
  /** The jobs that these metrics are scraped as. A selector for another job is ignored. */
  readonly job?: string | readonly string[];
  readonly files?: readonly AuditedFile[];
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

const RULE_TEST = /\binput_series"?:/;
const TEST_FILE = /[._](?:test|spec)\.\w+$/;

/** Finds the dead and the unguarded queries, and the unread metrics. `exposition` is the new side of `diff`. */
export function auditQueries(
  queries: readonly Query[],
  diff: Diff,
  exposition: Exposition,
  options: QueryAuditOptions = {},
): QueryAudit {
  const served = new ServedMetrics(diff, exposition);
  const jobs = [options.job ?? []].flat();
  const readers = queries.map((query) => metricReaderOf(query, served, jobs, options.limits));
  const forms = new Map(readers.map(({ query, parsed }) => [query, parsed.forms ?? []]));
  const context: FaultContext = {
    served,
    forms,
    jobs,
    seenJobs: jobsSeenIn(readers, served),
    rules: groupBy(queries, ({ kind, owner }) => (kind === 'record' ? [owner] : [])),
    isScrapeLabel: scrapeLabelTest([...forms.values()].flat(), served, options),
  };
  const finder = new FaultFinder(context);
  const dead = new Map<Query, QueryFault>();
  const ruleTests = new Set(options.files?.filter(({ text }) => RULE_TEST.test(text)).map(({ path }) => path));
  const filters = new LabelFilters();
  for (const reader of readers) {
    const { query } = reader;
    // A test makes up its own series, so its queries need not match the real ones.
    if (query.kind === 'embedded' && (ruleTests.has(query.file) || TEST_FILE.test(query.file))) continue;
    const fault = invalidQueryFault(reader, filters) ?? finder.faultsOf(query)[0];
    if (fault) dead.set(query, fault);
  }
  const isNew = ({ name }: StoredMetric): boolean => !served.wasServedBefore(name);
  const isNewFamily = (family?: string): boolean => family !== undefined && served.withOtherSuffix(family).every(isNew);
  return {
    dead,
    unguarded: unguardedNames(readers, dead, context),
    readingNewMetrics: new Set(
      readers
        .filter(({ query, metrics }) => metrics.some(isNew) || isNewFamily(dead.get(query)?.metric))
        .map(({ query }) => query),
    ),
    unread: unreadFamilies(exposition, readers, options.files ?? [], served),
  };
}
