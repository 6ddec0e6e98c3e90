import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { constantFamily, fromExposition, fromPromClient, Registry, toPromClient } from '../../../../src/index.js';
import { declaredTypes, storedSeries } from '../../../stored-series.js';
import { ALL, bridge, oldRegistry, WITH_CALLBACKS, WITH_OPENMETRICS } from './versions.js';

const help = 'Help.';
const gauge = (name, value) => constantFamily({ type: 'gauge', name, help, series: [{ value }] });

function everyType() {
  const registry = new Registry({ naming: 'legacy' });
  registry.counter({ name: 'jobs', help, created: true }).inc(2, { trace: 'a' });
  registry.counter({ name: 'orders_total', help, labelNames: ['a'] }).inc({ a: '"' }, 3, { trace: 'b' });
  registry.histogram({ name: 'h', help, buckets: ['1.0', 2] }).observe(1);
  registry.summary({ name: 's', help, percentiles: [0.5] }).observe(1);
  registry.info({ name: 'build_info', help });
  registry.stateSet({ name: 'mode', help, states: ['on'] });
  return registry;
}

describe.each(ALL)('toPromClient on %s', (version) => {
  it('puts every type on the old page, with its series unchanged', async () => {
    const [{ old }, registry] = [oldRegistry(version), everyType()];
    toPromClient(registry, old);
    const page = old.metrics();
    expect(typeof page).toBe(typeof oldRegistry(version).old.metrics());
    expect(storedSeries(await page)).toEqual(storedSeries(await registry.metrics()));
    expect(declaredTypes(await page)).toEqual(declaredTypes(await registry.metrics()));
  });

  it('follows metrics, collectors and scopes at once, and ends when disposed', async () => {
    const [{ old }, registry] = [oldRegistry(version), new Registry()];
    const link = toPromClient(registry, old);
    const scope = registry.scope();
    scope.gauge({ name: 'scoped', help });
    registry.register({ collect: () => [gauge('collected', 1)] });
    expect(storedSeries(await old.metrics())).toEqual({ scoped: 0, collected: 1 });
    scope.dispose();
    expect(declaredTypes(await old.metrics())).toEqual({ collected: 'gauge' });
    link.dispose();
    expect(old.getMetricsAsArray()).toEqual([]);
    expect((await old.metrics()).trim()).toBe('');
  });

  it('ends when the old registry is cleared, as between two tests', async () => {
    const { old } = oldRegistry(version);
    for (const value of [1, 2]) {
      const problems = [];
      const registry = new Registry({ onProblem: ({ code }) => problems.push(code) });
      registry.gauge({ name: 'g', help }).set(value);
      toPromClient(registry, old);
      expect(storedSeries(await old.metrics())).toEqual({ g: value });
      old.clear();
      expect(problems).toEqual(['PROMBRIDGE_LINK_ENDED']);
    }
  });

  it('lets middleware record on what getSingleMetric finds', async () => {
    const [{ old }, registry] = [oldRegistry(version), new Registry()];
    toPromClient(registry, old);
    registry.counter({ name: 'jobs_total', help, labelNames: ['queue'] });
    const found = old.getSingleMetric('jobs_total');
    found.inc({ queue: 'mail' });
    found.labels('mail').inc(2);
    old.resetMetrics();
    expect(storedSeries(await old.metrics())).toEqual({ 'jobs_total{queue="mail"}': 3 });
    expect([found.labelNames, found.observe]).toEqual([['queue'], undefined]);
    found.reset();
    expect(storedSeries(await registry.metrics())).toEqual({});
  });

  it('serves the newer of two linked registries, as after a module is reloaded', async () => {
    const [{ old }, problems] = [oldRegistry(version), []];
    for (const load of [1, 2]) {
      const registry = new Registry({ onProblem: ({ code }) => problems.push(code) });
      toPromClient(registry, old);
      registry.gauge({ name: 'g', help });
      old.getSingleMetric('g').set(load);
      expect(storedSeries(await old.metrics())).toEqual({ g: load });
    }
    expect(problems).toEqual(['PROMBRIDGE_DUPLICATE_COLLECTOR']);
  });

  it('works in both directions at once, with each series once and each callback run once', async () => {
    const { old, C } = oldRegistry(version);
    old.setDefaultLabels({ app: 'shop' });
    C('kept').inc();
    const { registry, problems } = bridge(old);
    registry.withLabels({ app: 'shop' }).counter({
      name: 'reads',
      help,
      collect() {
        this.inc();
      },
    });
    toPromClient(registry, old);
    const samples = (page) => page.split('\n').filter((line) => /^\w/.test(line));
    expect(samples(await old.metrics())).toEqual(['kept{app="shop"} 1', 'reads{app="shop"} 1']);
    expect(samples(await registry.metrics())).toEqual(['kept{app="shop"} 1', 'reads{app="shop"} 2']);
    expect(samples(await bridge(old).registry.metrics())).toEqual(['kept{app="shop"} 1', 'reads{app="shop"} 3']);
    expect(problems).toEqual([]);
  });

  it('is seen through Registry.merge, with one gather for all its families', async () => {
    const [{ client, old }, registry] = [oldRegistry(version), new Registry()];
    toPromClient(registry, old);
    registry.gauge({
      name: 'reads',
      help,
      collect() {
        this.inc();
      },
    });
    registry.gauge({ name: 'other', help });
    const merged = client.Registry.merge([old, new client.Registry()]);
    const pages = [await merged.metrics(), await merged.metrics()];
    expect(pages.map(storedSeries)).toEqual([1, 2].map((reads) => ({ reads, other: 0 })));
  });

  it('refuses a name that both registries hold, and a second link', async () => {
    const [{ old, G }, registry] = [oldRegistry(version), new Registry()];
    G('g');
    toPromClient(registry, old);
    registry.gauge({ name: 'g', help });
    await expect(async () => old.metrics()).rejects.toThrow(/"g" is in both registries/);
    expect(() => toPromClient(registry, old)).toThrow(/already been called/);
  });

  it('names a collector that reads the old page, instead of looping', async () => {
    const [{ old }, registry] = [oldRegistry(version), new Registry()];
    registry.register(fromExposition(() => old.metrics(), { name: 'old page' }));
    toPromClient(registry, old);
    await expect(async () => old.metrics()).rejects.toThrow(/"old page".*Use fromPromClient/);
  });

  it('passes on what the new registry wraps of a third', async () => {
    const [{ old }, third] = [oldRegistry(version), oldRegistry('12')];
    third.G('far').set(4);
    const registry = new Registry();
    registry.register(fromPromClient(third.old));
    toPromClient(registry, old);
    expect(storedSeries(await old.metrics())).toEqual({ far: 4 });
  });
});

it.each(ALL)('%s waits for an async collector if it can, and otherwise names it', async (version) => {
  const [{ old }, registry] = [oldRegistry(version), new Registry()];
  registry.register({ name: 'slow', collect: () => sleep(5, [gauge('late', 1)]) });
  toPromClient(registry, old);
  if (WITH_CALLBACKS.includes(version)) expect(storedSeries(await old.metrics())).toEqual({ late: 1 });
  else expect(() => old.metrics()).toThrow(/collector "slow" .* is asynchronous/);
});

it.each(WITH_OPENMETRICS)(
  'an OpenMetrics registry of %s keeps the names and the exemplars that it can',
  async (version) => {
    const [{ old }, registry] = [oldRegistry(version, { openMetrics: true }), everyType()];
    toPromClient(registry, old);
    for (const page of [await old.metrics(), await old.metrics(), await bridge(old).registry.metrics()]) {
      expect(storedSeries(page)).toEqual(storedSeries(await registry.metrics()));
    }
    expect((await old.metrics()).match(/trace="."/g)).toEqual(['trace="b"']);
  },
);

it.each(WITH_OPENMETRICS)(
  'refuses a name that a counter in an OpenMetrics registry of %s is served by',
  async (version) => {
    const [{ old, C }, registry] = [oldRegistry(version, { openMetrics: true }), new Registry()];
    C('jobs');
    registry.counter({ name: 'jobs_total', help });
    toPromClient(registry, old);
    await expect(async () => old.metrics()).rejects.toThrow(/"jobs_total" is in both registries/);
  },
);

it('lets a cluster take the earliest created time, not the sum', async () => {
  const [{ client, old }, registry] = [oldRegistry('15'), new Registry()];
  registry.counter({ name: 'jobs_total', help, created: true }).inc();
  toPromClient(registry, old);
  const workers = [await old.getMetricsAsJSON(), await old.getMetricsAsJSON()];
  const aggregate = storedSeries(await client.AggregatorRegistry.aggregate(workers).metrics());
  expect(aggregate).toEqual({ ...storedSeries(await registry.metrics()), jobs_total: 2 });
});
