import { PrombridgeError } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import { groupBy } from '../../../model/grouping.js';
import { labelValue, setLabel, type Labels } from '../../../model/labels.js';
import { parseDuration } from '../../io/duration.js';
import { unreadable } from '../../io/faults.js';
import { isRecord } from '../../io/json.js';
import type { DiffOptions } from '../../diff/exposition.js';
import type { Source, SourceOptions } from '../source.js';
import type { SourceSpec } from '../spec.js';
import { ServerApi } from './api.js';
import { familiesOf } from './families.js';
import { readMetadata } from './metadata.js';
import { recordedNames } from './rules.js';

type ServerOptions = SourceOptions & Pick<DiffOptions, 'prometheus'> & { readonly targetLabels?: readonly string[] };

const DEFAULT_WINDOW = '7d';
/** Series that the server or the Pushgateway writes about a target. They are not the job's own metrics. */
const SERVER_MADE =
  /^(?:up|ALERTS|ALERTS_FOR_STATE|push_(?:failure_)?time_seconds|scrape_(?:duration_seconds|samples_scraped|samples_post_metric_relabeling|series_added|timeout_seconds|sample_limit|body_size_bytes))$/;

/** There is one such series for each scraped target or pushed group, with just the labels that it adds. */
const TARGET_SERIES = ['up', 'push_time_seconds'];

/** The series that a selector matched over a window, as the job exposed them: without target labels. */
export async function readServer(
  spec: SourceSpec & { kind: 'server' },
  name: string,
  options: ServerOptions,
): Promise<Source> {
  const api = new ServerApi(spec.url, options);
  const { selector, window } = parseSelection(spec.selection, name);
  const stored = await listSeries(api, selector, window);
  const targets = await targetsByJob(api, stored, window);
  const targetLabels = new Map(Array.from(targets, ([job, ofJob]) => [job, new Set(ofJob.flatMap(Object.keys))]));
  const origins = new Set(stored.map(originOf));
  const { metadata, conflicts } = await readMetadata(
    api,
    [...targets.values()].flat().filter((target) => origins.has(originOf(target))),
    stored.some((labels) => !targets.has(labelValue(labels, 'job'))),
  );
  const recorded = await recordedNames(api);

  const series = new Map<string, Labels[]>();
  const always = ['job', 'instance', ...(options.targetLabels ?? [])];
  for (const labels of stored) {
    const metric = labelValue(labels, '__name__');
    const isRecorded = !metadata.has(metric) && (recorded.has(metric) || /:.*:/.test(metric));
    if (isRecorded || SERVER_MADE.test(metric)) continue;
    const ofJob = targetLabels.get(labelValue(labels, 'job'));
    const labelSets = series.get(metric) ?? [];
    labelSets.push(asExposed(labels, (label) => always.includes(label) || ofJob?.has(label) === true));
    series.set(metric, labelSets);
  }
  if (series.size === 0) throw unreadable(name, `${selector} matches no scraped series in this window.`);

  const families = familiesOf(series, metadata);
  const untyped = conflicts.filter((metric) => series.has(metric) || series.has(`${metric}_total`)).sort();
  if (untyped.length > 0) {
    options.onWarning?.(
      `${name}: the server has several types for ${untyped.join(', ')}, so they are read as unknown.`,
    );
  }
  if (options.prometheus === undefined && families.some(hasRespelledBound)) {
    options.onWarning?.(`${name} stores bounds such as le="1.0". If it runs Prometheus 3, say so with --prometheus 3.`);
  }
  const isNative = families.some(({ points }) => points.some((point) => 'native' in point));
  return { name, families, valueless: true, format: isNative ? 'protobuf' : 'text' };
}

/** Reads `{job="shop"}[7d] offset 1d`, where the range and the offset may be left out. */
function parseSelection(selection: string, name: string): { selector: string; window: Record<string, string> } {
  const [, selector, range = DEFAULT_WINDOW, offset] =
    /^(.*\}|[\w:]+)\s*(?:\[(\w+)\])?(?:\s*offset\s+(\w+))?$/s.exec(selection.trim()) ?? [];
  const [length, shift] = [parseDuration(range), offset === undefined ? 0 : parseDuration(offset)];
  if (selector === undefined || length === undefined || shift === undefined) {
    const reason = `${name}: put a selector and a window after the address, in quotes: 'prometheus+http://host:9090#{job="shop"}[7d]'.`;
    throw new PrombridgeError('PROMBRIDGE_BAD_SOURCE', reason);
  }
  const end = Date.now() - shift;
  return { selector, window: { start: String((end - length) / 1000), end: String(end / 1000) } };
}

async function listSeries(api: ServerApi, selector: string, window: Record<string, string>): Promise<Labels[]> {
  const data = (await api.get('series', { 'match[]': selector, ...window })) ?? [];
  const isLabels = (item: unknown): item is Labels =>
    isRecord(item) &&
    Object.hasOwn(item, '__name__') &&
    Object.values(item).every((value) => typeof value === 'string');
  if (Array.isArray(data) && data.every(isLabels)) return data;
  throw api.fault('series', 'the reply is not a list of series.');
}

/** The `TARGET_SERIES` of each job that has any. The selector may have left them out. */
async function targetsByJob(
  api: ServerApi,
  stored: readonly Labels[],
  window: Record<string, string>,
): Promise<Map<string, Labels[]>> {
  const isTarget = (labels: Labels): boolean => TARGET_SERIES.includes(labelValue(labels, '__name__'));
  const byJob = new Map<string, Labels[]>();
  for (const [job, ofJob] of groupBy(stored, (labels) => [labelValue(labels, 'job')])) {
    const selector = `{__name__=~"${TARGET_SERIES.join('|')}",job=${JSON.stringify(job)}}`;
    const targets = (job === '' || ofJob.some(isTarget) ? ofJob : await listSeries(api, selector, window)).filter(
      isTarget,
    );
    if (targets.length > 0) byJob.set(job, targets);
  }
  return byJob;
}

function originOf(labels: Labels): string {
  return JSON.stringify([labelValue(labels, 'job'), labelValue(labels, 'instance')]);
}

/** Removes the target labels, and renames `exported_job` and the like back to what the job called them. */
function asExposed(stored: Labels, isTargetLabel: (name: string) => boolean): Labels {
  const labels: Record<string, string> = {};
  for (const [name, value] of Object.entries(stored)) {
    if (name === '__name__' || name === '__type__' || name === '__unit__' || isTargetLabel(name)) continue;
    const original = name.replace(/^exported_/, '');
    setLabel(labels, isTargetLabel(original) ? original : name, value);
  }
  return labels;
}

function hasRespelledBound(family: MetricFamily): boolean {
  return (
    family.type === 'histogram' && family.points.some(({ buckets }) => buckets.some(({ le }) => le.text.endsWith('.0')))
  );
}
