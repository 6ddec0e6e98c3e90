import { stringify } from 'yaml';
import type { TextFile } from '../../io/decode.js';
import { isRecord } from '../../io/json.js';
import type { SourceOptions } from '../source.js';
import { parseUrl, withoutCredentials } from '../../io/addresses.js';
import { ServerApi } from './api.js';

/** A rule with the keys that a rule file has. */
type Rule = { readonly expr: string } & Readonly<Record<string, unknown>>;

interface Group {
  readonly name: unknown;
  readonly rules: readonly Rule[];
}

/** The rules that a server has loaded, written as a rule file. Positions refer to that text. */
export async function readServerRules(address: string, options: SourceOptions): Promise<TextFile> {
  const server = address.replace(/#.*/s, '');
  const api = new ServerApi(parseUrl(server.replace(/^prometheus\+/i, '')), options);
  const groups = await loadedGroups(api, (parameters) => api.get('rules', parameters));
  const text = stringify({ groups }, { lineWidth: 0 });
  return { path: withoutCredentials(server), text, packaging: { charset: { name: 'utf-8', bom: false } } };
}

/** The names that the server's recording rules write. A server without a ruler has none. */
export async function recordedNames(api: ServerApi): Promise<Set<unknown>> {
  const groups = await loadedGroups(
    api,
    async (parameters) => (await api.getIfOffered('rules', { ...parameters, type: 'record' })) ?? { groups: [] },
  );
  return new Set(groups.flatMap(({ rules }) => rules.map(({ record }) => record)));
}

async function loadedGroups(
  api: ServerApi,
  getPage: (parameters: Record<string, string>) => Promise<unknown>,
): Promise<Group[]> {
  const malformed = (): Error => api.fault('rules', 'the reply is not a list of rule groups.');
  const groups: Group[] = [];
  const tokens = new Set<string>();
  for (let parameters = {}; ;) {
    const page = await getPage(parameters);
    const listed: unknown = isRecord(page) && (page.groups ?? []);
    if (!isRecord(page) || !Array.isArray(listed)) throw malformed();
    for (const group of listed) {
      const rules = isRecord(group) && Array.isArray(group.rules) ? group.rules.map(ruleOf) : [undefined];
      if (!isRecord(group) || !rules.every((rule) => rule !== undefined)) throw malformed();
      groups.push({ name: group.name, rules });
    }
    const token = page.groupNextToken;
    if (typeof token !== 'string' || token === '') return groups;
    if (tokens.size === tokens.add(token).size)
      throw api.fault('rules', 'the list is incomplete: the server sends the same part of it again.');
    parameters = { group_limit: String(Math.max(listed.length, 1)), group_next_token: token };
  }
}

function ruleOf(rule: unknown): Rule | undefined {
  if (!isRecord(rule) || typeof rule.query !== 'string' || typeof rule.name !== 'string') return undefined;
  const { name, query: expr, labels, annotations } = rule;
  return rule.type === 'recording' ? { record: name, expr, labels } : { alert: name, expr, labels, annotations };
}
