import { PrombridgeError } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import { labelValue, setLabel, type Labels } from '../../../model/labels.js';
import { parseDuration } from '../../io/duration.js';
import { unreadable } from '../../io/faults.js';
import { isRecord } from '../../io/json.js';
import type { DiffOptions } from '../../diff/exposition.js';
import type { Source, SourceOptions } from '../source.js';
import type { SourceSpec } from '../spec.js';
import { ServerApi } from './api.js';
import { familiesOf, readMetadata } from './families.js';
import { recordedNames } from './rules.js';

type ServerOptions = SourceOptions & Pick<DiffOptions, 'prometheus'> & { readonly targetLabels?: readonly string[] };

const DEFAULT_WINDOW = '7d';
/** Series that the server writes about a target, and that no page holds. */
const SERVER_MADE =
  /^(?:up|ALERTS|ALERTS_FOR_STATE|scrape_(?:duration_seconds|samples_scraped|samples_post_metric_relabeling|series_added|timeout_seconds|sample_limit|body_size_bytes))$/;

/** The series that a selector matched over a window, as the page that would have given them: without target labels. */
export async function readServer(
  spec: SourceSpec & { kind: 'server' },
  name: string,
  options: ServerOptions,
): Promise<Source> {
  const api = new ServerApi(spec.url, options);
  const { selector, window } = parseSelection(spec.selection, name);
  const stored = await listSeries(api, selector, window);
  const targetLabels = await targetLabelsByJob(api, stored, window);
  const metadata = readMetadata(await api.getIfOffered('metadata'));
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

/** A target's `up` series has just its target labels, whatever the server's relabelling made them. */
async function targetLabelsByJob(
  api: ServerApi,
  stored: readonly Labels[],
  window: Record<string, string>,
): Promise<Map<string, Set<string>>> {
  const isUp = (labels: Labels): boolean => labelValue(labels, '__name__') === 'up';
  const byJob = new Map<string, Set<string>>();
  const note = (up: Labels): void => {
    const job = labelValue(up, 'job');
    byJob.set(job, new Set([...(byJob.get(job) ?? []), ...Object.keys(up)]));
  };
  stored.filter(isUp).forEach(note);
  for (const job of new Set(stored.map((labels) => labelValue(labels, 'job')))) {
    if (job !== '' && !byJob.has(job))
      (await listSeries(api, `up{job=${JSON.stringify(job)}}`, window)).filter(isUp).forEach(note);
  }
  return byJob;
}

/** Takes off the target labels, and gives back the names of the page's own labels that made way for them. */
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
