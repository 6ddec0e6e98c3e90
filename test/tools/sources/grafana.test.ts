import { describe, expect, it, onTestFinished } from 'vitest';
import { settingsOf } from '../../../src/tools/config/settings.js';
import { findQueries } from '../../../src/tools/queries/find-queries.js';
import { readGrafana } from '../../../src/tools/sources/grafana/read.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { listen } from '../../client/transport/listen.js';

const TOKEN = 'glsa_secret';
const panel = (title: string) => ({ title, targets: [{ refId: 'A', expr: `sum(jobs{queue="${title}"})` }] });
const DASHBOARDS = ['a', 'b', 'c', 'd', 'e'].map((uid) => ({
  uid,
  title: uid,
  panels: [uid === 'a' ? { libraryPanel: { uid: 'l3', name: 'shared' } } : panel(uid)],
}));
const ELEMENTS = ['l1', 'l2', 'l3'].map((uid) => ({ uid, kind: 1, model: panel(uid) }));
const RULE = { uid: 'r', title: 'Idle', data: [{ refId: 'A', datasourceUid: 'p', model: { expr: 'jobs == 0' } }] };

/** Pages hold two items, whatever size was asked for. */
const pageOf = (items, query) => items.slice((query.get('page') - 1) * 2, query.get('page') * 2);

/** A mock of the endpoints in Grafana's HTTP API documentation, under a prefix. Each gives a body or a whole reply. */
async function grafanaWith(changes = {}) {
  const endpoints = {
    '/api/search': (query) => pageOf(DASHBOARDS, query).map(({ uid, title }) => ({ uid, title, type: 'dash-db' })),
    ...Object.fromEntries(
      DASHBOARDS.map((dashboard) => [`/api/dashboards/uid/${dashboard.uid}`, () => ({ dashboard, meta: {} })]),
    ),
    '/api/library-elements': (query) => ({ result: { totalCount: 3, elements: pageOf(ELEMENTS, query) } }),
    '/api/v1/provisioning/alert-rules': () => [RULE],
    ...changes,
  };
  const { url, close } = await listen((request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    const allowed = request.headers.authorization === `Bearer ${TOKEN}`;
    const reply = allowed
      ? (endpoints[pathname.replace('/grafana', '')]?.(searchParams) ?? { status: 404 })
      : { status: 401 };
    const { status = 200, headers, body = JSON.stringify(reply) } = reply;
    response.writeHead(status, headers).end(body);
  });
  onTestFinished(close);
  return `grafana+${url}/grafana/`;
}

async function ownersIn(address: string, options = {}) {
  const files = await readGrafana(address, settingsOf({ headers: { authorization: `Bearer ${TOKEN}` }, ...options }));
  return findQueries(files).map(({ owner }) => owner);
}

const EVERYTHING = ['b', 'c', 'd', 'e', 'l1', 'l2', 'shared', 'Idle'];

it('reads every page of dashboards and library panels, and the alert rules', async () => {
  expect(await ownersIn(await grafanaWith())).toEqual(EVERYTHING);
});

it.each([429, 503])('retries on %i, after the wait that the server asks for', async (status) => {
  const times = [];
  const busyOnce = () => (times.push(Date.now()) === 1 ? { status, headers: { 'retry-after': '1' } } : [RULE]);
  expect(await ownersIn(await grafanaWith({ '/api/v1/provisioning/alert-rules': busyOnce }))).toEqual(EVERYTHING);
  expect(times[1] - times[0]).toBeGreaterThan(900);
});

it('reads the rules as a viewer, who may not use the provisioning API', async () => {
  const address = await grafanaWith({
    '/api/v1/provisioning/alert-rules': () => ({ status: 403 }),
    '/api/ruler/grafana/api/v1/rules': () => ({ Shop: [{ name: 'g', rules: [{ expr: '', grafana_alert: RULE }] }] }),
  });
  expect(await ownersIn(address)).toEqual(EVERYTHING);
});

it('warns when the server has no alerting', async () => {
  const warnings = [];
  const address = await grafanaWith({ '/api/v1/provisioning/alert-rules': undefined });
  expect(await ownersIn(address, { onWarning: (message) => warnings.push(message) })).toEqual(EVERYTHING.slice(0, -1));
  expect(warnings).toEqual([expect.stringContaining('no API for alert rules')]);
});

describe('a partial listing is an error', () => {
  const fullPage = Array.from({ length: 1000 }, (_, index) => ({ uid: `u${index}` }));
  it.each([
    ['a dashboard that is forbidden', '/api/dashboards/uid/d', () => ({ status: 403 }), /uid\/d: Grafana answered 403/],
    ['a dashboard that is gone', '/api/dashboards/uid/d', undefined, /answered 404/],
    ['a reply with no dashboard', '/api/dashboards/uid/d', () => ({}), /holds no dashboard/],
    [
      'a later page that fails',
      '/api/search',
      (query) => (query.get('page') > 1 ? { status: 500 } : [{ uid: 'b' }]),
      /500/,
    ],
    ['a full page that repeats', '/api/search', () => fullPage, /page 2 repeats/],
    ['a login page', '/api/search', () => ({ body: '<html>' }), /not complete JSON/],
    ['a server that stays busy', '/api/search', () => ({ status: 429, headers: { 'retry-after': '0' } }), /still busy/],
    [
      'too few library panels',
      '/api/library-elements',
      () => ({ result: { totalCount: 4, elements: ELEMENTS } }),
      /3 of 4/,
    ],
    [
      'forbidden rules',
      '/api/v1/provisioning/alert-rules',
      () => ({ status: 403 }),
      /alert-rules: Grafana answered 403/,
    ],
    ['an error that repeats the token', '/api/search', () => ({ status: 400, message: TOKEN }), /400 \(\*\*\*\)/],
  ])('%s', async (_, path, endpoint, message) => {
    await expect(ownersIn(await grafanaWith({ [path]: endpoint }))).rejects.toMatchObject({
      code: 'PROMBRIDGE_SERVER',
      message: expect.stringMatching(message),
    });
  });
});

describe('--dashboards grafana+http://…', () => {
  async function run(command: string, ...flags: string[]) {
    const cwd = folderWith({
      old: '# TYPE jobs counter\njobs{queue="b"} 1\n',
      new: '# TYPE jobs_total counter\njobs_total{queue="b"} 1\n',
    });
    const address = await grafanaWith();
    return { address, ...(await runCli([command, 'old', 'new', '--dashboards', address, ...flags], { cwd })) };
  }
  const header = ['--header', `Authorization: Bearer ${TOKEN}`];

  it("names a broken panel by its dashboard's URL", async () => {
    const { address, code, stdout } = await run('diff', '--format', 'json', ...header);
    expect(code).toBe(1);
    expect(JSON.parse(stdout).queries).toContainEqual(
      expect.objectContaining({ owner: 'b', verdict: 'broken', file: `${address.replace('grafana+', '')}d/b` }),
    );
  });

  it('says how to send a token', async () => {
    expect(await run('diff')).toMatchObject({ code: 2, stderr: expect.stringMatching(/401.*--header/) });
  });

  it('leaves the rewrite to a person', async () => {
    const { code, stdout, stderr } = await run('fix', '--write', ...header);
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('read from a server')]);
  });
});
