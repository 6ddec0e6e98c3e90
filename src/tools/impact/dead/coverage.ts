import type { Exposition } from '../../diff/exposition.js';
import { compareText } from '../../../model/names.js';
import type { SearchedFile } from '../../queries/find-queries.js';
import { nameToken } from '../../queries/promql/syntax.js';
import type { Query, QueryFile } from '../../queries/query.js';
import { programLanguage } from '../../queries/text/file-kinds.js';
import { isMachineRead } from '../references/mentions.js';
import { isForOtherJob } from '../targets.js';
import type { FaultContext } from './fault-finder.js';
import { isExporterMetric, isRuntimeMetric, isServerSeries } from './own-names.js';
import type { QueryFault } from './query-fault.js';
import type { MetricReader } from './query-readers.js';
import type { ServedMetrics } from './served-metrics.js';

/** A file with the strings that were found in it outside queries. */
export type AuditedFile = QueryFile & Partial<Pick<SearchedFile, 'strings'>>;

/** A name without the service's prefix counts only in a file that reads other metrics of the service. */
export function unguardedNames(
  readers: readonly MetricReader[],
  dead: ReadonlyMap<Query, QueryFault>,
  { served, rules, seenJobs }: FaultContext,
): Map<Query, string[]> {
  const ownFiles = new Set(
    readers.filter(({ metrics }) => metrics.some(({ name }) => !isRuntimeMetric(name))).map(({ query }) => query.file),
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
    const missing = selectors.flatMap((selector) => {
      const name = nameToken(selector)?.text;
      if (name === undefined || isKnown(name) || name.includes(':')) return [];
      return mayBeOwn(name, query) && !isForOtherJob(selector, seenJobs) ? name : [];
    });
    if (missing.length > 0) unguarded.set(query, [...new Set(missing)]);
  }
  return unguarded;
}

/** A name in a configuration file, such as an agent's list, counts as read. One in a program is taken as its declaration. */
export function unreadFamilies(
  { families }: Exposition,
  readers: readonly MetricReader[],
  files: readonly AuditedFile[],
  served: ServedMetrics,
): string[] {
  const mentioned = files
    .flatMap(({ path, strings = [] }) => (programLanguage(path) ? [] : strings.filter(isMachineRead)))
    .flatMap(({ source }) => served.namedIn(source.text));
  const read = new Set([...readers.flatMap(({ metrics }) => metrics), ...mentioned].map(({ family }) => family));
  return families
    .map(({ name }) => name)
    .filter((name) => !read.has(name) && !served.isCreatedTime(name))
    .sort((a, b) => Number(isRuntimeMetric(a)) - Number(isRuntimeMetric(b)) || compareText(a, b));
}
