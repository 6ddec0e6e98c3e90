import { describe, expect, it } from 'vitest';
import { fromPromClient } from '../../../../src/index.js';
import { declaredTypes, storedSeries } from '../../../stored-series.js';
import { ALL, bridge, oldRegistry, WITH_OPENMETRICS } from './versions.js';

describe.each(ALL)('names from %s', (version) => {
  it('keeps an unsuffixed counter under legacy naming, as unknown in OpenMetrics', async () => {
    const { old, C } = oldRegistry(version);
    C('hits').inc(3);
    const { registry, openMetrics, problems } = bridge(old);
    expect(await registry.metrics()).toBe('# HELP hits About hits.\n# TYPE hits counter\nhits 3\n');
    expect(await openMetrics()).toBe('# HELP hits About hits.\n# TYPE hits unknown\nhits 3\n# EOF\n');
    expect(await registry.gather()).toMatchObject([{ name: 'hits', type: 'counter', origin: 'prom-client' }]);
    expect(problems).toEqual([]);
  });

  it('adds _total under standard naming', async () => {
    const { old, C } = oldRegistry(version);
    C('hits').inc(3);
    expect(storedSeries(await bridge(old, { naming: 'standard' }).registry.metrics())).toEqual({ hits_total: 3 });
  });

  it('never takes a type from a name', async () => {
    const { old, G } = oldRegistry(version);
    G('handles').set(1);
    G('handles_total').set(2);
    const page = await bridge(old, { naming: 'standard' }).openMetrics();
    expect(storedSeries(page)).toEqual({ handles: 1, handles_total: 2 });
    expect(declaredTypes(page)).toEqual({ handles: 'gauge', handles_total: 'gauge' });
  });

  it('keeps the gauge x beside the counter x_total', async () => {
    const { old, C, G } = oldRegistry(version);
    G('x').set(1);
    C('x_total').inc(2);
    const page = await bridge(old).openMetrics();
    expect(storedSeries(page)).toEqual({ x: 1, x_total: 2 });
    expect(declaredTypes(page)).toEqual({ x: 'gauge', x_total: 'unknown' });
  });

  it('serves the counters x and x_total under legacy naming, and names both otherwise', async () => {
    const { old, C } = oldRegistry(version);
    C('x').inc(1);
    C('x_total').inc(2);
    expect(storedSeries(await bridge(old).openMetrics())).toEqual({ x: 1, x_total: 2 });
    await expect(bridge(old, { naming: 'standard' }).registry.metrics()).rejects.toThrow(/"x" .* and .*"x_total"/);
  });

  it.each([
    ['histogram', 'gauge'],
    ['gauge', 'histogram'],
  ])('keeps what Prometheus kept of a %s and a %s that both write x_count', async (...order) => {
    const { old, G, H } = oldRegistry(version);
    const make = { gauge: () => G('x_count').set(7), histogram: () => H('x', { buckets: [1] }).observe(2) };
    for (const type of order) make[type]();
    const { registry, codes } = bridge(old);
    expect(storedSeries(await registry.metrics())).toEqual(storedSeries(await old.metrics()));
    expect(codes()).toEqual(['PROMBRIDGE_SAMPLE_NAME_SHARED']);
  });

  it('filters by name, pattern and function, and lets a collector have its own naming', async () => {
    const { old, C } = oldRegistry(version);
    for (const name of ['a', 'ab', 'b', 'c']) C(name).inc();
    const { registry } = bridge(old, {}, { include: [/^a/g, 'c'], exclude: (name) => name === 'c' });
    registry.register(fromPromClient(old, { include: ['b'], naming: 'standard' }));
    expect(storedSeries(await registry.metrics())).toEqual({ a: 1, ab: 1, b_total: 1 });
  });

  it('tells the declared labels and bounds of metrics that were never used', async () => {
    const { old, H, S } = oldRegistry(version);
    old.setDefaultLabels({ app: 'shop' });
    H('h', { labelNames: ['route'], buckets: [1, 2] });
    S('s', { labelNames: ['op'], percentiles: [0.9, 0.5] });
    const declared = (await bridge(old).registry.gather()).map((family) => family.declared);
    expect(declared.map(({ labelNames }) => labelNames)).toEqual([
      ['app', 'route'],
      ['app', 'op'],
    ]);
    expect(declared.map(({ bounds }) => bounds.map(({ text }) => text).join())).toEqual(['1,2,+Inf', '0.5,0.9']);
  });
});

describe.each(WITH_OPENMETRICS)('names from an OpenMetrics registry of %s', (version) => {
  it('keeps the _total that it served', async () => {
    const { old, C } = oldRegistry(version, { openMetrics: true });
    C('hits').inc(3);
    expect(storedSeries(await bridge(old).registry.metrics())).toEqual({ hits_total: 3 });
  });

  it('restores the name that its own scrape cut short, also in a text registry that shares the counter', async () => {
    const { client, old, C } = oldRegistry(version, { openMetrics: true });
    const text = new client.Registry();
    const jobs = C('jobs_total', { registers: [old, text] });
    jobs.inc();
    await old.metrics();
    expect(jobs.name).toBe('jobs');
    for (const source of [old, text]) {
      const { registry } = bridge(source, {}, { include: ['jobs_total'] });
      expect(storedSeries(await registry.metrics())).toEqual({ jobs_total: 1 });
    }
  });

  it('writes an empty registry as the end marker alone', async () => {
    expect(await bridge(oldRegistry(version, { openMetrics: true }).old).openMetrics()).toBe('# EOF\n');
  });
});

it('says what is wrong when it is given no registry', () => {
  const { client, old } = oldRegistry('12');
  expect(() => fromPromClient(client)).toThrow(/not the library itself. Pass its `register`/);
  expect(() => fromPromClient(undefined)).toThrow(/takes a prom-client registry, not undefined/);
  expect(() => fromPromClient(old, { include: [5] })).toThrow(/include to hold names/);
  expect(() => bridge(old).registry.register(old)).toThrow(/Wrap it in fromPromClient/);
});
