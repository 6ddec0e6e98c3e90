import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { constantFamily, Pushgateway, Registry } from '../../src/index.js';
import { ROOT, runCli } from '../cli/run-cli.js';
import { startPushgateway } from './harness.js';

let server;
let gateway;
beforeAll(async () => {
  server = await startPushgateway();
  gateway = new Pushgateway(server.url);
});
afterAll(() => server?.stop());

/** A job's groups as the gateway holds them: labels, and the families by name. */
async function groupsOf(job) {
  const { data } = await (await fetch(`${server.url}/api/v1/metrics`)).json();
  return data
    .filter(({ labels }) => labels.job === job)
    .map(({ labels, ...rest }) => {
      const families = Object.entries(rest).filter(([name]) => !/^(push_|last_push)/.test(name));
      return { labels, names: families.map(([name]) => name).sort(), families: Object.fromEntries(families) };
    });
}

it.each(['/a/b/c', 'a+b', 'a b', 'größe ☃', '..', '.', '', 'a.b:80', '%2F', '?a=b#c', '=', '>>>???'])(
  'shows the grouping value %j',
  async (path) => {
    const group = { job: `job ${path}`, grouping: { path, after: 'x' } };
    await gateway.pushAll(group, 'a 1\n');
    expect(await groupsOf(group.job)).toMatchObject([{ labels: { job: group.job, path, after: 'x' }, names: ['a'] }]);
    await gateway.delete(group);
    expect(await groupsOf(group.job)).toEqual([]);
  },
);

it('replaces a group on PUT, only the families sent on POST, and deletes just the one group', async () => {
  const [group, inner] = [{ job: 'verbs' }, { job: 'verbs', grouping: { shard: 1 } }];
  await gateway.pushAll(group, 'a 1\nb 1\n');
  await gateway.pushAdd(group, 'b 2\nc 2\n');
  expect(await groupsOf('verbs')).toMatchObject([
    { names: ['a', 'b', 'c'], families: { b: { metrics: [{ value: '2' }] } } },
  ]);
  await gateway.pushAll(group, 'd 1\n');
  expect(await groupsOf('verbs')).toMatchObject([{ names: ['d'] }]);
  await gateway.pushAll(inner, 'e 1\n');
  await gateway.delete(group);
  expect(await groupsOf('verbs')).toMatchObject([{ names: ['e'] }]);
});

it.each(['text', 'protobuf'])('takes every type as gzipped %s', async (format) => {
  const registry = new Registry({ naming: 'legacy' });
  const help = 'With "quotes" and a \\.';
  registry.counter({ name: 'jobs', help }).inc({}, 1, { trace_id: 'abc' });
  registry.gauge({ name: 'idle', help, labelNames: ['a'] });
  registry.histogram({ name: 'size', help }).observe(1);
  registry.summary({ name: 'wait', help }).observe(1);
  registry.info({ name: 'build_info', help, labelNames: ['version'] }).set({ version: '1' });
  registry.stateSet({ name: 'phase', help, states: ['on', 'off'] }).set('on');
  await new Pushgateway(server.url, { format, gzip: true }).pushAll({ job: format }, registry);
  const [{ families }] = await groupsOf(format);
  const types = { jobs: 'COUNTER', size: 'HISTOGRAM', wait: 'SUMMARY', build_info: 'GAUGE', phase: 'GAUGE' };
  for (const [name, type] of Object.entries(types)) expect(families[name]).toMatchObject({ type, help });
  expect((await fetch(`${server.url}/metrics`)).status).toBe(200);
});

it.each(['text', 'protobuf'])("a gauge histogram in %s leaves the gateway's output whole", async (format) => {
  const series = [{ buckets: [[1, 2]], count: 3, sum: 4 }];
  await gateway.pushAll({ job: 'other' }, 'zz_last 1\n');
  const family = constantFamily({ type: 'gaugehistogram', name: 'waiting', help: 'Waiting.', series });
  await new Pushgateway(server.url, { format }).pushAll({ job: 'queue' }, family);
  const output = await (await fetch(`${server.url}/metrics`)).text();
  expect(output).toContain('waiting_bucket{instance="",job="queue",le="1"} 2');
  expect(output).toContain('zz_last{');
});

it('takes the grouping label le for metrics that have no such label', async () => {
  await gateway.pushAll({ job: 'le', grouping: { le: 'x' } }, 'plain 1\n');
  expect(await groupsOf('le')).toMatchObject([{ labels: { le: 'x' }, names: ['plain'] }]);
});

it('takes UTF-8 names with underscores, which is reported', async () => {
  const problems = [];
  const reporting = new Pushgateway(server.url, { onProblem: (problem) => problems.push(problem) });
  await reporting.pushAll({ job: 'dots' }, Buffer.from('{"a.b","c.d"="1"} 1\n'));
  expect(await groupsOf('dots')).toMatchObject([{ families: { a_b: { metrics: [{ labels: { c_d: '1' } }] } } }]);
  expect(problems).toMatchObject([
    { code: 'PROMBRIDGE_NAME_ESCAPED', message: expect.stringContaining('"a.b", "c.d"') },
  ]);
});

it("fails with the gateway's own message", async () => {
  await expect(gateway.pushAll({ job: 'late' }, 'a 1 1700000000000\n')).rejects.toThrow(/400: .*timestamp/);
});

it('takes a blocking push from an exit handler, even after a crash', async () => {
  const script = `
    const { constantFamily, Pushgateway, Registry } = require('prombridge');
    const registry = new Registry();
    const exitCode = registry.gauge({ name: 'exit_code', help: 'How the job ended.' });
    process.on('exit', (code) => {
      exitCode.set(code);
      new Pushgateway(process.argv[1], { gzip: true, format: 'protobuf' }).pushAllBlocking({ job: 'exit' }, registry);
    });
    setTimeout(() => { throw new Error('the job crashed'); });`;
  expect(() => execFileSync(process.execPath, ['-e', script, server.url], { cwd: ROOT, stdio: 'pipe' })).toThrow(
    'crashed',
  );
  expect(await groupsOf('exit')).toMatchObject([{ families: { exit_code: { metrics: [{ value: '1' }] } } }]);
});

it('takes OpenMetrics through prombridge push, with its types', async () => {
  const input = '# TYPE sent counter\nsent_total 1 # {a="b"} 1\n# EOF\n';
  expect((await runCli(['push', '-', '--gateway', server.url, '--job', 'cli'], { input })).code).toBe(0);
  expect(await groupsOf('cli')).toMatchObject([{ families: { sent_total: { type: 'COUNTER' } } }]);
});
