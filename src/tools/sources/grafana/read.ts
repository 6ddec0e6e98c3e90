import { parseUrl, withoutCredentials } from '../../io/addresses.js';
import type { TextFile } from '../../io/decode.js';
import { isRecord } from '../../io/json.js';
import type { SourceOptions } from '../source.js';
import { GrafanaApi } from './api.js';

type Item = Readonly<Record<string, unknown>> & { readonly uid: string };

const SEARCH = '/api/search';
const LIBRARY = '/api/library-elements';
const PROVISIONED_RULES = '/api/v1/provisioning/alert-rules';
/** The same rules by folder. A viewer may read these, but not always the provisioning API. */
const RULER = '/api/ruler/grafana/api/v1/rules';

const SEARCH_PAGE_SIZE = 1000;
const LIBRARY_PAGE_SIZE = 100;
const PARALLEL_REQUESTS = 4;

/**
 * The dashboards, library panels and alert rules of the Grafana at `grafana+https://…`, as JSON files whose paths are
 * URLs. Positions refer to that JSON, indented by two spaces. If anything cannot be read, the whole call fails.
 */
export async function readGrafana(address: string, options: SourceOptions): Promise<TextFile[]> {
  options.onProgress?.(`Reading ${withoutCredentials(address)}`);
  const api = new GrafanaApi(parseUrl(address.replace(/^grafana\+/i, '')), options);
  const files = new Map<string, unknown>();

  const uids = await listDashboards(api);
  for (let start = 0; start < uids.length; start += PARALLEL_REQUESTS) {
    const batch = uids.slice(start, start + PARALLEL_REQUESTS).map(encodeURIComponent);
    const dashboards = await Promise.all(batch.map((uid) => readDashboard(api, uid)));
    batch.forEach((uid, index) => files.set(`/d/${uid}`, dashboards[index]));
  }
  for (const { uid, model } of await listLibraryPanels(api)) {
    files.set(`${LIBRARY}/${encodeURIComponent(uid)}`, { uid, model });
  }
  const rules = await readAlertRules(api, options);
  if (rules) files.set(...rules);

  return Array.from(files, ([path, content]) => ({
    path: api.address(path),
    text: `${JSON.stringify(content, undefined, 2)}\n`,
    packaging: { charset: { name: 'utf-8', bom: false } },
  }));
}

/** The search gives no total and may cap the page size, so only an empty page marks the end. */
async function listDashboards(api: GrafanaApi): Promise<string[]> {
  const uids = new Set<string>();
  for (let page = 1; ; page++) {
    const reply = await api.get(SEARCH, { type: 'dash-db', limit: SEARCH_PAGE_SIZE, page });
    const hits = itemsOf(api, SEARCH, reply).filter(({ type }) => type !== 'dash-folder');
    const known = uids.size;
    for (const { uid } of hits) uids.add(uid);
    if (uids.size > known) continue;
    // A server that ignores `page` repeats its first page, which is the whole list only if it is not full.
    if (hits.length === 0 || (page === 2 && known < SEARCH_PAGE_SIZE)) return [...uids];
    throw api.error(SEARCH, `the list of dashboards is incomplete: page ${page} repeats an earlier one.`);
  }
}

async function readDashboard(api: GrafanaApi, uid: string): Promise<unknown> {
  const path = `/api/dashboards/uid/${uid}`;
  const reply = await api.get(path);
  if (isRecord(reply) && isRecord(reply.dashboard)) return reply.dashboard;
  throw api.error(path, 'the reply holds no dashboard.');
}

async function listLibraryPanels(api: GrafanaApi): Promise<Item[]> {
  const panels = new Map<string, Item>();
  for (let page = 1; ; page++) {
    const reply = await api.request(LIBRARY, { kind: 1, perPage: LIBRARY_PAGE_SIZE, page });
    // Grafana 7 has no library. A dashboard that uses a library panel would still report it as missing.
    if (page === 1 && reply.status === 404) return [];
    const body = api.json(LIBRARY, reply);
    const { elements, totalCount } = isRecord(body) && isRecord(body.result) ? body.result : ({} as Item);
    if (typeof totalCount !== 'number') throw api.error(LIBRARY, 'the reply is not a list of library panels.');
    const known = panels.size;
    for (const element of itemsOf(api, LIBRARY, elements ?? [])) panels.set(element.uid, element);
    if (panels.size >= totalCount) return [...panels.values()];
    if (panels.size === known) {
      throw api.error(LIBRARY, `the list is incomplete: it has ${known} of ${totalCount} library panels.`);
    }
  }
}

async function readAlertRules(api: GrafanaApi, options: SourceOptions): Promise<[string, unknown] | undefined> {
  const provisioned = await api.request(PROVISIONED_RULES);
  if (provisioned.status === 403 || provisioned.status === 404) {
    const ruler = await api.request(RULER);
    if (ruler.status !== 404) {
      // This API reports success as 202 in some versions.
      const folders = api.json(RULER, ruler.status === 202 ? { ...ruler, status: 200 } : ruler);
      if (!isRecord(folders)) throw api.error(RULER, 'the reply is not a list of alert rules.');
      return Object.keys(folders).length > 0 ? [RULER, folders] : undefined;
    }
    if (provisioned.status === 404) {
      options.onWarning?.(`${api.address('')}: this Grafana has no API for alert rules, so none were read.`);
      return undefined;
    }
  }
  const rules = api.json(PROVISIONED_RULES, provisioned) ?? [];
  if (!Array.isArray(rules)) throw api.error(PROVISIONED_RULES, 'the reply is not a list of alert rules.');
  return rules.length > 0 ? [PROVISIONED_RULES, rules] : undefined;
}

function itemsOf(api: GrafanaApi, path: string, list: unknown): Item[] {
  const isItem = (item: unknown): item is Item => isRecord(item) && typeof item.uid === 'string';
  if (Array.isArray(list) && list.every(isItem)) return list;
  throw api.error(path, "the reply is not the list that Grafana's API documents.");
}
