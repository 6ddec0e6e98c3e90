import { METRIC_TYPES, type MetricType } from '../../../model/family.js';
import { groupBy } from '../../../model/grouping.js';
import { labelValue, type Labels } from '../../../model/labels.js';
import { isRecord } from '../../io/json.js';
import { escapeRegex } from '../../io/regex.js';
import type { ServerApi } from './api.js';

export interface FamilyMetadata {
  readonly type: MetricType;
  readonly help: string;
  readonly unit: string;
}

/** By the name on the TYPE line. */
export type ServerMetadata = ReadonlyMap<string, FamilyMetadata>;

/** An entry of `/api/v1/targets/metadata`. */
type Entry = Readonly<Record<string, unknown>>;

/** Keeps the URL short, and the reply small. */
const INSTANCES_PER_REQUEST = 50;

/**
 * The types and help texts of the targets that the series came from. `/api/v1/metadata` merges all jobs in random
 * order, so it is only used where the server knows no such targets.
 *
 * @param ownSeries The `up` series of the scraped targets, and the `push_time_seconds` series of the pushed groups.
 * @param hasOthers Some series belong to neither, because they were federated, remote-written or imported.
 */
export async function readMetadata(
  api: ServerApi,
  ownSeries: readonly Labels[],
  hasOthers: boolean,
): Promise<{ metadata: ServerMetadata; conflicts: string[] }> {
  const own = await targetEntries(api, ownSeries);
  const entries = groupBy(own ?? [], ({ metric }) => [String(metric)]);
  if (!own || hasOthers) {
    const merged = await api.getIfOffered('metadata');
    for (const [name, list] of Object.entries(isRecord(merged) ? merged : {})) {
      if (!entries.has(name)) entries.set(name, recordsIn(list));
    }
  }
  const metadata = new Map<string, FamilyMetadata>();
  const conflicts: string[] = [];
  for (const [name, list] of entries) {
    const written = agreed(list, 'type');
    const type = METRIC_TYPES.find((known) => known === written) ?? 'unknown';
    if (written === undefined) conflicts.push(name);
    else metadata.set(name, { type, help: agreed(list, 'help') ?? '', unit: agreed(list, 'unit') ?? '' });
  }
  return { metadata, conflicts };
}

/** Gives `undefined` if the server has no API for targets, as Thanos and Mimir do not. */
async function targetEntries(api: ServerApi, ownSeries: readonly Labels[]): Promise<Entry[] | undefined> {
  const isScraped = (labels: Labels): boolean => labelValue(labels, '__name__') === 'up';
  // A pushed series keeps its own job, so its target is whichever Pushgateway is scraped.
  const gateways = ownSeries.every(isScraped)
    ? []
    : await api.getIfOffered('targets/metadata', { metric: 'push_time_seconds' });
  const targets = [...ownSeries.filter(isScraped), ...recordsIn(gateways).map(({ target }) => target as Labels)];
  const entries: Entry[][] = [];
  for (const selector of targetSelectors(targets)) {
    const data = await api.getIfOffered('targets/metadata', { match_target: selector });
    if (data === undefined) return undefined;
    entries.push(recordsIn(data));
  }
  return gateways === undefined ? undefined : entries.flat();
}

/** One job may scrape many services, so the selectors name the instances too. */
function* targetSelectors(targets: readonly Labels[]): Generator<string> {
  for (const [job, ofJob] of groupBy(targets, (labels) => [labelValue(labels, 'job')])) {
    const patterns = [...new Set(ofJob.map((labels) => escapeRegex(labelValue(labels, 'instance'))))];
    for (let start = 0; start < patterns.length; start += INSTANCES_PER_REQUEST) {
      const instances = patterns.slice(start, start + INSTANCES_PER_REQUEST).join('|');
      yield `{job=${JSON.stringify(job)},instance=~${JSON.stringify(instances)}}`;
    }
  }
}

function recordsIn(list: unknown): Entry[] {
  return Array.isArray(list) ? list.filter(isRecord) : [];
}

/** The text that all entries have in a field, if they agree. */
function agreed(entries: readonly Entry[], field: string): string | undefined {
  const [text, ...others] = new Set(entries.map((entry) => entry[field]));
  return typeof text === 'string' && others.length === 0 ? text : undefined;
}
