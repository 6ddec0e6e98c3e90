import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { fromPromClient } from '../../../../src/index.js';
import { storedSeries } from '../../../stored-series.js';
import { ALL, bridge, oldRegistry, versions, WITH_CALLBACKS } from './versions.js';

const never = () => new Promise(() => {});

describe.each(WITH_CALLBACKS)('callbacks on %s', (version) => {
  it('names the metric whose collect() throws', async () => {
    const { old, G } = oldRegistry(version);
    G('pool', { collect: () => JSON.parse('{') });
    await expect(bridge(old).registry.metrics()).rejects.toThrow(/metric "pool" of collector "prom-client" failed: /);
  });

  it('names the metric whose collect() never settles, and asks it again at the next scrape', async () => {
    const { old, G } = oldRegistry(version);
    let calls = 0;
    G('pool', { collect: () => (++calls === 1 ? never() : undefined) });
    const { registry } = bridge(old, { timeout: 30 });
    await expect(registry.metrics()).rejects.toThrow(/metric "pool" .* did not answer within 30 ms/);
    expect(storedSeries(await registry.metrics())).toEqual({ pool: 0 });
  });

  it('lets a callback change a metric before it, as the old page did', async () => {
    const setUp = () => {
      const { old, C, G, H } = oldRegistry(version);
      const reads = C('reads');
      H('h').observe(1);
      G('g', { collect: () => reads.inc() });
      return old;
    };
    expect(storedSeries(await bridge(setUp()).registry.metrics())).toEqual(storedSeries(await setUp().metrics()));
  });

  it('runs the callback of an excluded metric again after a run that never settled', async () => {
    const { old, G } = oldRegistry(version);
    let calls = 0;
    G('driver', { collect: () => (++calls === 1 ? never() : undefined) });
    const { registry } = bridge(old, { timeout: 5 }, { exclude: ['driver'] });
    await registry.metrics();
    await sleep(20);
    await registry.metrics();
    expect(calls).toBe(2);
  });

  it('skips only the metrics that fail', async () => {
    const { old, G } = oldRegistry(version);
    G('stuck', { collect: never });
    G('broken', { collect: () => Promise.reject(new Error('down')) });
    G('fine').set(1);
    const { registry, codes } = bridge(old, { timeout: 30, onError: 'skip' });
    expect(storedSeries(await registry.metrics())).toEqual({ fine: 1 });
    expect(codes()).toEqual(['PROMBRIDGE_COLLECTOR_FAILED', 'PROMBRIDGE_TIMEOUT']);
  });

  it('runs the callback of an excluded metric, which may set others, and does not wait for it', async () => {
    const { old, G } = oldRegistry(version);
    G('first', { collect: () => (second.set(5), never()) });
    const second = G('second');
    expect(storedSeries(await bridge(old, {}, { exclude: ['first'] }).registry.metrics())).toEqual({ second: 5 });
  });

  it('shares one read between overlapping scrapes', async () => {
    const { old, C } = oldRegistry(version);
    C('c', {
      async collect() {
        this.reset();
        await sleep(10);
        this.inc(5);
      },
    });
    const [one, other] = [bridge(old).registry, bridge(old).registry];
    const pages = await Promise.all([one.metrics(), one.metrics(), other.metrics()]);
    expect(pages.map(storedSeries)).toEqual([{ c: 5 }, { c: 5 }, { c: 5 }]);
  });
});

describe.each(ALL)('reading %s', (version) => {
  it('reads nothing when wrapping, and sees later registrations and removals', async () => {
    const { old, G } = oldRegistry(version);
    let reads = 0;
    old.registerMetric({
      name: 'spy',
      get: () => ({ name: 'spy', help: '', type: 'gauge', values: [{ value: ++reads }] }),
    });
    const { registry } = bridge(old);
    await sleep(1);
    G('late').set(2);
    expect(storedSeries(await registry.metrics())).toEqual({ spy: 1, late: 2 });
    old.removeSingleMetric('spy');
    expect(storedSeries(await registry.metrics())).toEqual({ late: 2 });
    old.clear();
    expect(await registry.metrics()).toBe('');
  });

  it('reads and serves a metric once that two registries hold', async () => {
    const [first, second] = [oldRegistry(version), oldRegistry(version)];
    const shared = first.G('shared', { registers: [first.old, second.old] });
    const get = shared.get.bind(shared);
    shared.get = () => (shared.inc(), get());
    const { registry, problems } = bridge(first.old);
    registry.register(fromPromClient(second.old));
    expect(await registry.metrics()).toMatch(/gauge\nshared 1\n$/);
    expect(problems).toEqual([]);
  });

  it('joins one name from two sources, and names both when a series comes twice', async () => {
    const [first, second] = [oldRegistry(version), oldRegistry(version)];
    const [a, b] = [first, second].map(({ G }) => G('g', { labelNames: ['k'] }));
    a.set({ k: 'a' }, 1);
    b.set({ k: 'b' }, 2);
    const { registry } = bridge(first.old, {}, { name: 'app' });
    registry.register(fromPromClient(second.old, { name: 'plugin' }));
    expect(await registry.metrics()).toBe('# HELP g About g.\n# TYPE g gauge\ng{k="a"} 1\ng{k="b"} 2\n');
    b.set({ k: 'a' }, 3);
    await expect(registry.metrics()).rejects.toThrow(/g\{k="a"\} comes from both collector "app" .* "plugin"/);
  });

  it('groups aggregated rows by their labels, wherever they stand', async () => {
    const workers = await Promise.all(
      [[1], [0.5, 1, 2]].map((buckets) => {
        const { old, H } = oldRegistry(version);
        const h = H('h', { buckets, labelNames: ['route'] });
        for (const route of ['a', 'b']) h.observe({ route }, 0.7);
        return old.getMetricsAsJSON();
      }),
    );
    const aggregate = versions[version].AggregatorRegistry.aggregate(workers);
    const { registry, problems } = bridge(aggregate);
    expect(storedSeries(await registry.metrics())).toEqual(storedSeries(await aggregate.metrics()));
    expect((await registry.gather())[0].points.map(({ buckets }) => buckets.length)).toEqual([4, 4]);
    expect(problems).toEqual([]);
  });

  it.each([
    ['clusterMetrics', '# TYPE jobs counter\njobs 2\n\n# TYPE other gauge\nother Nan\n', { jobs: 2 }],
    ['workerMetrics', '# TYPE jobs counter\njobs_total 2\n# EOF\n', { jobs_total: 2 }],
    ['clusterMetrics', '', {}],
  ])('reads the page from %s, in the format that it has', async (method, page, expected) => {
    const { old } = oldRegistry(version);
    old[method] = async () => page;
    expect(storedSeries(await bridge(old, {}, { exclude: ['other'] }).registry.metrics())).toEqual(expected);
  });
});

it("runs version 12's collectors once per scrape", async () => {
  const { old, C } = oldRegistry('12');
  const reads = C('reads');
  old.registerCollector(() => reads.inc());
  expect(storedSeries(await bridge(old).registry.metrics())).toEqual({ reads: 1 });
});

it.each(ALL)('reads %s in a blocking call only if it is synchronous', (version) => {
  const { old, G } = oldRegistry(version);
  G('g').set(1);
  const gather = () => bridge(old).registry.gatherBlocking();
  if (['11', '12', 'plt'].includes(version)) expect(gather()).toMatchObject([{ name: 'g', points: [{ value: 1 }] }]);
  else expect(gather).toThrow(/PROMBRIDGE_NOT_SYNCHRONOUS: .*"prom-client"/);
});

it.each(ALL)('a filter that throws on %s fails in the name of the collector, or is skipped', async (version) => {
  const { old, G } = oldRegistry(version);
  G('g');
  const options = { include: () => JSON.parse('{') };
  await expect(bridge(old, {}, options).registry.metrics()).rejects.toThrow(/collector "prom-client" .*failed: /);
  const { registry, codes } = bridge(old, { onError: 'skip' }, options);
  expect([await registry.metrics(), codes()]).toEqual(['', ['PROMBRIDGE_COLLECTOR_FAILED']]);
});

it('refuses options that it would ignore', () => {
  const { old } = oldRegistry('15');
  expect(() => fromPromClient(old, 'legacy')).toThrow(/options to be an object, not "legacy"/);
  expect(() => fromPromClient(old, { excludes: [] })).toThrow(/not "excludes"/);
});
