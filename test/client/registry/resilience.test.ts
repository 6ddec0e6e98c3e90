import { setTimeout as sleep } from 'node:timers/promises';
import client from 'prom-client';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { constantFamily, fromPromClient, processMetrics, Registry } from '../../../src/index.js';
import { runScript } from '../../run-script.js';
import { storedSeries } from '../../stored-series.js';

const help = 'Help.';
const served = async (registry) => storedSeries(await registry.metrics());
const gauge = (value, labels = {}) => constantFamily({ type: 'gauge', name: 'g', help, series: [{ labels, value }] });

describe('a collect that outlives its scrape', () => {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] }));
  afterEach(() => void vi.useRealTimers());
  const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  async function scrapeEvery(interval, count, scrape) {
    const results = [];
    for (let i = 0; i < count; i++) {
      results.push(scrape().catch(({ code }) => code));
      await vi.advanceTimersByTimeAsync(interval);
    }
    return Promise.all(results);
  }

  it.each([
    ['is shared by the next scrape', [140, 80], ['PROMBRIDGE_TIMEOUT', 100, 100]],
    ['does not add to a later call', [240, 40], ['PROMBRIDGE_TIMEOUT', 'PROMBRIDGE_TIMEOUT', 100]],
  ])('%s', async (_, delays, values) => {
    const registry = new Registry({ timeout: 100 });
    registry.counter({
      name: 'rows_total',
      help,
      async collect() {
        this.reset();
        await wait(delays.shift() ?? 10);
        this.inc(100);
      },
    });
    expect(await scrapeEvery(110, 3, () => registry.sampleValue('rows_total'))).toEqual(values);
  });

  it('of a wrapped prom-client counter does not add to the next call', async () => {
    const [old, registry, delays] = [new client.Registry(), new Registry({ timeout: 100 }), [140, 50]];
    new client.Counter({
      name: 'rows_total',
      help,
      registers: [old],
      async collect() {
        this.reset();
        await wait(delays.shift() ?? 10);
        this.inc(100);
      },
    });
    registry.register(fromPromClient(old));
    expect(await scrapeEvery(110, 2, () => registry.sampleValue('rows_total'))).toEqual(['PROMBRIDGE_TIMEOUT', 100]);
  });

  it('runs three times at most, and is tried again after five minutes', async () => {
    const registry = new Registry({ timeout: 1000 });
    const collect = vi.fn(() => new Promise(() => {}));
    registry.register({ collect });
    await scrapeEvery(10_000, 30, () => registry.gather());
    expect(collect).toHaveBeenCalledTimes(3);
    collect.mockResolvedValue([gauge(1)]);
    expect((await scrapeEvery(10_000, 2, () => registry.sampleValue('g')))[1]).toBe(1);
  });

  it('of a collector is not shared once its signal has been aborted', async () => {
    const registry = new Registry({ timeout: 100 });
    const delays = [150, 10];
    registry.register({
      collect: ({ signal }) => wait(delays.shift()).then(() => signal.throwIfAborted() ?? [gauge(1)]),
    });
    expect(await scrapeEvery(110, 2, () => registry.sampleValue('g'))).toEqual(['PROMBRIDGE_TIMEOUT', 1]);
  });
});

it.each([
  ['rejects', () => sleep(5).then(() => Promise.reject(new Error('pool closed')))],
  ['hangs', () => new Promise(() => {})],
  ['gives invalid data', () => sleep(5, [{ name: 'x' }])],
])('a collector that %s after its scope was disposed does not fail the scrape', async (_, collect) => {
  const registry = new Registry({ timeout: 50 });
  const scope = registry.scope();
  scope.gauge({ name: 'last', help }).set(1);
  scope.register({ collect });
  const scrape = served(registry);
  scope.dispose();
  expect(await scrape).toEqual({ last: 1 });
});

describe('a collector that a reloaded module registers again', () => {
  it('replaces the series of the older one, which is reported once per scrape', async () => {
    const problems = [];
    const registry = new Registry({ onProblem: ({ code }) => problems.push(code) });
    for (const load of [1, 2, 3])
      registry.register({ name: 'queues', collect: () => [gauge(load), gauge(load, { a: 1 })] });
    registry.register({ name: 'queues', collect: () => [gauge(4, { a: 2 })] });
    expect(await served(registry)).toEqual({ g: 3, 'g{a="1"}': 3, 'g{a="2"}': 4 });
    expect(problems).toEqual(Array(2).fill('PROMBRIDGE_DUPLICATE_COLLECTOR'));
  });

  it('may be the process metrics', async () => {
    const registry = new Registry({ onProblem() {} });
    const loads = [processMetrics(), processMetrics()];
    for (const collector of loads) registry.register(collector);
    expect((await registry.metrics()).match(/^process_start_time_seconds /gm)).toHaveLength(1);
    for (const collector of loads) collector.dispose();
  });
});

it.each([
  [new AggregateError([new Error('refused ::1'), new Error('refused 127.0.0.1')]), 'refused ::1; refused 127.0.0.1'],
  [new TypeError('fetch failed', { cause: new AggregateError([new Error('refused')]) }), 'fetch failed: refused'],
  [Object.assign(new Error(), { code: 'ECONNRESET' }), 'ECONNRESET'],
  [Object.create(null), 'an object with no message'],
])('the failure of a collector names its cause (%#)', async (error, reason) => {
  const registry = new Registry();
  registry.register({ name: 'db', collect: () => Promise.reject(error) });
  await expect(registry.metrics()).rejects.toMatchObject({ reason: `collector "db" (#1) failed: ${reason}` });
});

it("a user's async callback that rejects does not end the process", () => {
  const printed = runScript(`
    const { fromPromClient, metricsHandler, Pushgateway, Registry } = prombridge;
    let calls = 0;
    const reject = async () => { calls++; throw new Error('the log is down'); };
    const registry = new Registry({ onProblem: reject });
    registry.counter({ name: 'renamed', help: '' });
    const client = require('prom-client');
    new client.Gauge({ name: 'old', help: 'Old.' });
    registry.register(fromPromClient(client.register, { include: reject }));
    registry.register({ collect() { throw new Error('down'); } });
    await metricsHandler(registry, { onError: reject })({ headers: {} }, { writeHead() {}, end() {} });
    const gateway = (options) => new Pushgateway('http://127.0.0.1:1', { transport: async () => new Response(), ...options });
    await gateway({ onProblem: reject }).pushAll({ job: 'a' }, Buffer.from('g{job="b"} 1\\n'));
    for (const options of [{ encoder: reject }, { blockingTransport: reject }]) {
      try { gateway(options).pushAllBlocking({ job: 'a' }, 'g 1\\n'); } catch ({ code }) { console.log(code); }
    }
    setTimeout(() => console.log(calls), 10);`);
  expect(printed).toBe('PROMBRIDGE_NOT_SYNCHRONOUS\nPROMBRIDGE_NOT_SYNCHRONOUS\n6\n');
});
