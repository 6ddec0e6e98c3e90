import { buffer } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { gunzipSync } from 'node:zlib';
import client from 'prom-client';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Pushgateway, Registry } from '../../../src/index.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { listen } from './listen.js';

const JOB = { job: 'etl' };
const PAGE = '# HELP jobs Jobs.\n# TYPE jobs counter\njobs 3\n';
const FAMILY = { type: 'counter', name: 'jobs', help: 'Jobs.', points: [{ labels: {}, value: 3 }] };

/** A gateway that gives these answers in turn, and then 200. */
async function mock(...answers) {
  const requests = [];
  const { url, host, close } = await listen(async (request, response) => {
    requests.push({ method: request.method, url: request.url, headers: request.headers, body: await buffer(request) });
    const answer = answers.shift() ?? 200;
    if (typeof answer === 'function') answer(request, response);
    else response.writeHead(answer, { location: '/elsewhere' }).end(`answer\n${answer}\n`);
  });
  onTestFinished(close);
  return { url, host, requests };
}

function oldRegistry() {
  const registry = new client.Registry();
  new client.Counter({ name: 'jobs', help: 'Jobs.', registers: [registry] }).inc(3);
  return registry;
}

function newRegistry() {
  const registry = new Registry({ naming: 'legacy' });
  registry.counter({ name: 'jobs', help: 'Jobs.' }).inc(3);
  return registry;
}

it.each(
  Object.entries({
    'a registry': newRegistry(),
    'a prom-client registry': oldRegistry(),
    'a collector': { collect: async () => [FAMILY] },
    collectors: [{ collect: () => [FAMILY] }, { collect: () => [] }],
    families: [FAMILY],
    'a foreign family': { name: 'jobs', help: 'Jobs.', type: 'COUNTER', metric: [{ counter: { value: 3 } }] },
    text: PAGE,
    'text with no final newline': PAGE.trimEnd(),
    'text with CRLF': PAGE.replaceAll('\n', '\r\n'),
    OpenMetrics: `${PAGE}# EOF\n`,
    bytes: Buffer.from(PAGE),
  }),
)('pushes %s as text, under its own names', async (_, source) => {
  const { url, requests } = await mock();
  await new Pushgateway(url).pushAll(JOB, source);
  expect(requests).toMatchObject([{ method: 'PUT', url: '/metrics/job/etl', body: Buffer.from(PAGE) }]);
  expect(requests[0].headers['content-type']).toBe('text/plain; version=0.0.4; charset=utf-8');
});

it('sends the prefix, headers, credentials and gzip, but no encoding without a body', async () => {
  const { host, requests } = await mock();
  const gateway = new Pushgateway(`http://me:p%40ss@${host}/push/`, { gzip: true, headers: { 'X-Tenant': 'a' } });
  await gateway.pushAdd({ job: 'etl', grouping: { shard: 1, path: '/a' } }, PAGE);
  await gateway.delete(JOB);
  const headers = { authorization: `Basic ${btoa('me:p@ss')}`, 'x-tenant': 'a' };
  expect(requests).toMatchObject([
    { method: 'POST', url: '/push/metrics/job/etl/shard/1/path@base64/L2E', headers },
    { method: 'DELETE', url: '/push/metrics/job/etl', headers },
  ]);
  expect(gunzipSync(requests[0].body).toString()).toBe(PAGE);
  expect(requests.map((request) => request.headers['content-encoding'])).toEqual(['gzip', undefined]);
});

it('uses the transport and encoder that it is given', async () => {
  const sent = [];
  const gateway = new Pushgateway('http://127.0.0.1:9091', {
    encoder: (families) => ({ body: Buffer.from(families[0].name), contentType: 'x/y' }),
    transport: async (url, { headers, body }) => (sent.push([url, headers, String(body)]), new Response()),
  });
  await gateway.pushAll(JOB, PAGE);
  expect(sent).toEqual([['http://127.0.0.1:9091/metrics/job/etl', { 'content-type': 'x/y' }, 'jobs']]);
  expect(() => gateway.deleteBlocking(JOB)).toThrow('blockingTransport');
});

it('warns of a label that the gateway will overwrite', async () => {
  const problems = [];
  const gateway = new Pushgateway((await mock()).url, { onProblem: ({ code }) => problems.push(code) });
  for (const job of ['etl', 'other'])
    await gateway.pushAll(JOB, { ...FAMILY, points: [{ labels: { job }, value: 1 }] });
  expect(problems).toEqual(['PROMBRIDGE_LABEL_OVERWRITTEN']);
});

describe('a failure', () => {
  it('is retried after a reset and a 5xx', async () => {
    const { url, requests } = await mock((request) => request.socket.destroy(), 503);
    await new Pushgateway(url).pushAll(JOB, PAGE);
    expect(requests.map(({ body }) => String(body))).toEqual([PAGE, PAGE, PAGE]);
  });

  it.each([
    [[500, 502, 500], 2, 'after 2 attempts: the gateway answered 502: answer 502'],
    [[400], 1, 'failed: the gateway answered 400: answer 400'],
    [[301], 1, 'a redirect is not followed'],
  ])('of %j ends after %i requests', async (answers, count, message) => {
    const { url, requests } = await mock(...answers);
    await expect(new Pushgateway(url, { retries: 1 }).pushAll(JOB, PAGE)).rejects.toMatchObject({
      code: 'PROMBRIDGE_PUSH_FAILED',
      status: answers[count - 1],
      message: expect.stringContaining(message),
    });
    expect(requests).toHaveLength(count);
  });

  it('comes at the timeout, whatever the transport does', async () => {
    const { url } = await mock((_, response) => response.write('and then nothing'));
    for (const transport of [undefined, () => new Promise(() => {})]) {
      await expect(new Pushgateway(url, { timeout: 100, transport }).delete(JOB)).rejects.toThrow('timeout of 100 ms');
    }
  });

  it('shows no credential, even one that the server echoes', async () => {
    const { host } = await mock((request, response) =>
      response.writeHead(401).end(`hunter2 ${request.url} ${JSON.stringify(request.headers)}`),
    );
    const gateway = new Pushgateway(`http://me:hunter2@${host}?key=sesame`, { headers: { 'x-key': 'Bearer open-up' } });
    const shown = inspect([gateway, await gateway.delete(JOB).catch((error) => error)], { depth: 9, showHidden: true });
    expect(shown).toContain('401');
    expect(shown).not.toMatch(new RegExp(`hunter2|sesame|open-up|${btoa('me:hunter2')}`));
  });

  it.each([
    [{ job: '' }, PAGE, 'needs a job'],
    [{ job: 'a', groupings: { b: 'c' } }, PAGE, 'no "groupings"'],
    [{ job: 'a', grouping: { 'b.c': 'd' } }, PAGE, 'cannot be a grouping label'],
    [{ job: 'a', grouping: { b: undefined } }, PAGE, 'needs a string or a number'],
    [{ job: 'a', grouping: { le: 1 } }, '# TYPE h histogram\nh_bucket{le="+Inf"} 1\n', 'a label of histogram "h"'],
    [{ job: 'a', grouping: { quantile: 1 } }, '# TYPE s summary\ns_count 1\n', 'a label of summary "s"'],
    [JOB, undefined, 'not undefined'],
  ])('is found before sending for %j', async (group, source, message) => {
    const { url, requests } = await mock();
    await expect(new Pushgateway(url).pushAll(group, source)).rejects.toThrow(message);
    expect(requests).toEqual([]);
  });
});

describe('a blocking push', () => {
  it('retries as the async one does', () => {
    const statuses = [503, 200];
    const blockingTransport = () => ({ status: statuses.shift(), text: '' });
    new Pushgateway('http://127.0.0.1:9091', { blockingTransport }).pushAddBlocking(JOB, newRegistry());
    expect(statuses).toEqual([]);
  });

  it('ends at the timeout', async () => {
    // The mock cannot answer while this process is blocked.
    const gateway = new Pushgateway((await mock()).url, { timeout: 300 });
    expect(() => gateway.deleteBlocking(JOB)).toThrow('timeout of 300 ms');
  });

  it('names a source that is asynchronous', async () => {
    const gateway = new Pushgateway((await mock()).url);
    expect(() => gateway.pushAllBlocking(JOB, { name: 'queue', collect: async () => [] })).toThrow(
      /queue.* is asynchronous/,
    );
  });
});

describe('prombridge push', () => {
  it('sends a file to its group', async () => {
    const { url, requests } = await mock();
    const flags = ['--gateway', url, '--job', 'etl', '--grouping', 'a=b=c', '--add', '--header', 'X-Key: k'];
    expect(await runCli(['push', 'page', ...flags], { cwd: folderWith({ page: PAGE }) })).toMatchObject({
      code: 0,
      stderr: '',
    });
    expect(requests).toMatchObject([
      { method: 'POST', url: '/metrics/job/etl/a@base64/Yj1j', headers: { 'x-key': 'k' }, body: Buffer.from(PAGE) },
    ]);
  });

  it("keeps a source's headers from the gateway, and exits 2 with the gateway's message", async () => {
    const source = await mock((_, response) => response.writeHead(200, { 'content-type': 'text/plain' }).end(PAGE));
    const gateway = await mock(400);
    const run = await runCli(['push', source.url, '--gateway', gateway.url, '--job', 'etl', '--header', 'X-Key: k']);
    expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('answer 400') });
    expect([source, gateway].map(({ requests }) => requests[0].headers['x-key'])).toEqual(['k', undefined]);
  });
});

it('never replaces a group with an empty page for a source that it misread', async () => {
  const { url, requests } = await mock();
  const gateway = new Pushgateway(url);
  const metric = new client.Counter({ name: 'jobs', help: 'Jobs.', registers: [] });
  await expect(gateway.pushAll(JOB, metric)).rejects.toThrow(/no prom-client metric/);
  await expect(gateway.pushAll(JOB, new Registry().scope())).rejects.toThrow(/one whole Registry/);
  await expect(gateway.pushAll(JOB, new Response(PAGE))).rejects.toThrow(/must be an array of families/);
  await gateway.pushAll(JOB, new TextEncoder().encode(PAGE).buffer);
  expect(requests.map(({ body }) => String(body))).toEqual([PAGE]);
});

it("refuses prom-client's spelling of auth, which would send no credentials", () => {
  expect(() => new Pushgateway('http://127.0.0.1', { auth: 'user:secret' })).toThrow(/auth must be \{ username/);
});

it("refuses an option that it would ignore, such as prom-client's agent", () => {
  expect(() => new Pushgateway('http://127.0.0.1:1', { agent: {} })).toThrow(/each option to be one of .*not "agent"/);
});
