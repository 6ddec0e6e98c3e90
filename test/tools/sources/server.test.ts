import { expect, it, onTestFinished } from 'vitest';
import { settingsOf } from '../../../src/tools/config/settings.js';
import { loadSource } from '../../../src/tools/sources/load.js';
import { readServerRules } from '../../../src/tools/sources/server/rules.js';
import { listen } from '../../client/transport/listen.js';

const success = (data, more?) => JSON.stringify({ status: 'success', data, ...more });
const SERIES = [
  { __name__: 'up', job: 'shop', instance: 'a', replica: '0' },
  ...['a', 'b'].map((instance) => ({ __name__: 'size_bucket', job: 'shop', instance, replica: '0', le: '1.0' })),
];

/** A server under the prefix /prometheus that has only these endpoints. */
async function serverWith(endpoints) {
  const requests = [];
  const { url, close } = await listen((request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    const answer = endpoints[pathname.replace('/prometheus/api/v1/', '')];
    requests.push({ headers: request.headers, parameters: Object.fromEntries(searchParams) });
    response.writeHead(answer ? 200 : 404).end(answer?.(searchParams));
  });
  onTestFinished(close);
  return { address: `prometheus+${url}/prometheus`, requests };
}

it('reads a server with no metadata and no ruler, as a tenant, and merges its targets', async () => {
  const { address, requests } = await serverWith({ series: () => success(SERIES) });
  const warnings = [];
  const settings = settingsOf({ headers: { 'x-scope-orgid': 'team' }, onWarning: (message) => warnings.push(message) });
  const { families, valueless } = await loadSource(`${address}#{job="shop"}[2h]`, settings);
  const points = [{ labels: {}, buckets: [{ le: { value: 1, text: '1.0' }, count: 1 }] }];
  expect([valueless, families]).toEqual([true, [{ type: 'histogram', name: 'size', help: '', points }]]);
  expect(warnings).toEqual([expect.stringContaining('--prometheus 3')]);

  const [{ headers, parameters }] = requests;
  expect([headers['x-scope-orgid'], parameters['match[]']]).toEqual(['team', '{job="shop"}']);
  expect(parameters.end - parameters.start).toBeCloseTo(7200);
});

it('takes a type from merged metadata only where all jobs agree on it', async () => {
  const { address } = await serverWith({
    series: () => success(['up', 'jobs', 'depth'].map((name) => ({ __name__: name, job: 'shop' }))),
    metadata: () => success({ jobs: [{ type: 'gauge' }, { type: 'counter' }], depth: [{ type: 'gauge' }] }),
  });
  const warnings = [];
  const { families } = await loadSource(
    `${address}#{job="shop"}`,
    settingsOf({ onWarning: (text) => warnings.push(text) }),
  );
  expect(Object.fromEntries(families.map(({ name, type }) => [name, type]))).toEqual({
    jobs: 'unknown',
    depth: 'gauge',
  });
  expect(warnings).toEqual([expect.stringContaining('several types for jobs')]);
});

it.each([
  ['a warning', success(SERIES, { warnings: ['results truncated due to limit'] }), 'results truncated due to limit'],
  ['a partial mark', success(SERIES, { isPartial: true }), 'marked partial'],
  ['half a reply', success(SERIES).slice(0, -9), 'cut off'],
  ['another shape', success([{ job: 1 }]), 'not a list of series'],
])('takes %s as an error, never as a smaller baseline', async (_, body, message) => {
  const { address } = await serverWith({ series: () => body });
  await expect(loadSource(`${address}#{job="shop"}`, settingsOf())).rejects.toThrow(message);
});

it.each([
  ['', 'put a selector and a window'],
  ['#{job="shop"}[soon]', 'put a selector and a window'],
  ['/wrong#{job="shop"}', 'need a prefix'],
])('explains an address that ends in %j', async (end, message) => {
  const { address } = await serverWith({ series: () => success(SERIES) });
  await expect(loadSource(address + end, settingsOf())).rejects.toThrow(message);
});

it('reads every page of the rules', async () => {
  const page = (name, groupNextToken?) =>
    success({ groups: [{ name, rules: [{ type: 'alerting', name, query: 'up == 0' }] }], groupNextToken });
  const { address } = await serverWith({
    rules: (query) => (query.has('group_next_token') ? page('Second') : page('First', 'next')),
  });
  expect((await readServerRules(address, settingsOf())).text).toMatch(/alert: First[^]*alert: Second/);
});
