import { createRequire } from 'node:module';
import promClient from 'prom-client';
import { describe, expect, it, vi } from 'vitest';
import { fromPromClient, metricsFetchHandler, Pushgateway, Registry, toPromClient } from '../../../src/index.js';
import * as dropIn from '../../../src/prom-client.js';
import { storedSeries } from '../../stored-series.js';

const help = 'Help.';
const served = async (registry) => storedSeries(await registry.metrics());

function shop(library, registry) {
  const options = { help, labelNames: ['code'], registers: [registry] };
  registry.setDefaultLabels({ env: 'test', code: 'none' });
  new library.Counter({ name: 'jobs', ...options }).inc({ code: 200 });
  new library.Gauge({ name: 'waiting', ...options }).set(3);
  new library.Histogram({ name: 'seconds', ...options }).observe({ code: 500 }, 0.2);
  new library.Summary({ name: 'bytes', ...options }).observe({ code: 200 }, 9);
  return registry;
}

describe.each([promClient.prometheusContentType, promClient.openMetricsContentType])('in %s', (contentType) => {
  const expected = () => served(shop(promClient, new promClient.Registry(contentType)));

  it.each([
    ['our metrics in a prom-client registry', dropIn, promClient],
    ["prom-client's metrics in our registry", promClient, dropIn],
    ['our metrics in our registry', dropIn, dropIn],
  ])('%s serve the same series, also when wrapped', async (_, metrics, holder) => {
    const registry = shop(metrics, new holder.Registry(contentType));
    const native = new Registry({ naming: 'legacy' });
    native.register(fromPromClient(registry));
    expect([await served(registry), await served(native)]).toEqual([await expected(), await expected()]);
  });

  it('a native handler serves a drop-in registry', async () => {
    const handler = metricsFetchHandler(shop(dropIn, new dropIn.Registry(contentType)));
    expect(storedSeries(await (await handler(new Request('http://127.0.0.1/'))).text())).toEqual(await expected());
  });
});

it('the native Pushgateway takes a drop-in registry, also in a blocking call', async () => {
  const blockingTransport = vi.fn(() => ({ status: 200, text: '' }));
  const registry = shop(dropIn, new dropIn.Registry());
  new Pushgateway('http://127.0.0.1:9091', { blockingTransport }).pushAllBlocking({ job: 'a' }, registry);
  expect(storedSeries(blockingTransport.mock.calls[0][1])).toEqual(await served(registry));
});

it('naming modes and filters apply to a wrapped drop-in registry', async () => {
  const native = new Registry({ naming: 'dual' });
  native.register(fromPromClient(shop(dropIn, new dropIn.Registry()), { include: ['jobs'] }));
  expect(await served(native)).toEqual({ 'jobs{code="200",env="test"}': 1, 'jobs_total{code="200",env="test"}': 1 });
});

it('linked both ways, each registry serves each series once and reads each collector once', async () => {
  const [old, native] = [new dropIn.Registry(), new Registry({ naming: 'legacy' })];
  const collect = vi.fn();
  new dropIn.Counter({ name: 'jobs', help, registers: [old] }).inc();
  native.gauge({ name: 'moved', help, collect }).set(2);
  native.register(fromPromClient(old));
  toPromClient(native, old);
  for (const registry of [old, native]) {
    expect((await registry.metrics()).match(/^\w.*/gm)).toEqual(['jobs 1', 'moved 2']);
  }
  expect(collect).toHaveBeenCalledTimes(2);
  expect(storedSeries(await old.getSingleMetricAsString('moved'))).toEqual({ moved: 2 });
});

it('a drop-in registry holds a native metric', async () => {
  const registry = new dropIn.Registry();
  const jobs = new Registry().counter({ name: 'jobs_total', help });
  registry.registerMetric(jobs as never);
  jobs.inc();
  expect(await served(registry)).toEqual({ jobs_total: 1 });
});

it.each([
  ['toPromClient', () => toPromClient(dropIn.register as never, promClient.register)],
  ['registers', () => new dropIn.Gauge({ name: 'waiting', help, registers: [new Registry() as never] })],
  ['collectDefaultMetrics', () => dropIn.collectDefaultMetrics({ register: new Registry() as never })],
])('%s says what to do when it gets the wrong kind of registry', (_, call) => {
  expect(call).toThrow(/^PROMBRIDGE_INVALID_OPTION: .* in fromPromClient\(\)/);
});

describe('joinGlobalRegistries', () => {
  const require = createRequire(import.meta.url);

  it.each(['prom-client-13', 'prom-client-14', 'prom-client'])('makes one registry of ours and %s', async (name) => {
    const old = require(name);
    dropIn.register.clear();
    new old.Counter({ name: 'before_old', help }).inc();
    new dropIn.Counter({ name: 'before_new', help }).inc();
    old.register.setDefaultLabels({ env: 'x' });
    for (const library of [{ register: old.register }, old, old.register, dropIn]) dropIn.joinGlobalRegistries(library);
    const after = new old.Gauge({ name: 'after', help });
    const expected = { 'before_old{env="x"}': 1, 'before_new{env="x"}': 1, 'after{env="x"}': 0 };
    expect([await served(old.register), await served(dropIn.register)]).toEqual([expected, expected]);
    expect(dropIn.register.getSingleMetric('after')).toBe(after);
    expect(() => new dropIn.Gauge({ name: 'after', help })).toThrow('has already been registered');

    old.register.clear();
    new dropIn.Gauge({ name: 'last', help });
    expect(await served(old.Registry.merge([old.register]))).toEqual({ last: 0 });
    expect(await served(dropIn.register)).toEqual({ last: 0 });
  });

  it.each(['prom-client-11', 'prom-client-12', '@prometheus-io/client'])('refuses %s', (name) => {
    expect(() => dropIn.joinGlobalRegistries(require(name))).toThrow('takes prom-client 13 to 15');
  });
});
