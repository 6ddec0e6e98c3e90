import { describe, expect, it } from 'vitest';
import { declaredTypes, storedSeries } from '../../../stored-series.js';
import { ALL, bridge, oldRegistry, WITH_OPENMETRICS } from './versions.js';

/** Checks that both formats store what the old page did, and gives that with the codes that were reported. */
async function sameAsOld(old) {
  const { registry, openMetrics, codes } = bridge(old);
  const ours = [await registry.metrics(), await openMetrics()].map(storedSeries);
  const theirs = storedSeries(await old.metrics());
  expect(ours).toEqual([theirs, theirs]);
  return { series: theirs, codes: codes() };
}

describe.each(ALL)('labels from %s', (version) => {
  it.each([
    [404, '404'],
    [true, 'true'],
    [7n, '7'],
    [['p', 'q'], 'p,q'],
    [undefined, 'undefined'],
    [null, 'null'],
  ])('writes the value %s as prom-client did', async (value, text) => {
    const { old, C } = oldRegistry(version);
    C('c', { labelNames: ['k'] }).inc({ k: value });
    expect(await sameAsOld(old)).toEqual({ series: { [`c{k="${text}"}`]: 1 }, codes: [] });
  });

  it('escapes a quote inside an array, and says so', async () => {
    const { old, C } = oldRegistry(version);
    C('c', { labelNames: ['k'] }).inc({ k: ['6" nail'] });
    const { registry, codes } = bridge(old);
    expect(storedSeries(await registry.metrics())).toEqual({ 'c{k="6\\" nail"}': 1 });
    expect(codes()).toEqual(['PROMBRIDGE_LABEL_ESCAPED']);
  });

  it.each([0, '', false, null, undefined, 'own'])('lets a default replace %j as this version does', async (value) => {
    const { old, C, H, S } = oldRegistry(version);
    old.setDefaultLabels({ k: 'default', other: 5 });
    C('c', { labelNames: ['k'] }).inc({ k: value });
    H('h', { labelNames: ['k'], buckets: [1] }).observe({ k: value }, 1);
    S('s', { labelNames: ['k'], percentiles: [0] }).observe({ k: value }, 1);
    expect(Object.keys((await sameAsOld(old)).series)).toHaveLength(8);
  });

  it('escapes a backslash before n, and reports it where the old page did not', async () => {
    const { old, G } = oldRegistry(version);
    G('g', { labelNames: ['path'] }).set({ path: 'C:\\new' }, 1);
    const { registry, codes } = bridge(old);
    expect(storedSeries(await registry.metrics())).toEqual({ 'g{path="C:\\\\new"}': 1 });
    expect(codes()).toEqual(WITH_OPENMETRICS.includes(version) ? [] : ['PROMBRIDGE_LABEL_ESCAPED']);
  });

  it('keeps the first of two rows that differ by an empty label', async () => {
    const { old, C, H } = oldRegistry(version);
    const [c, h] = [C('c', { labelNames: ['a', 'k'] }), H('h', { labelNames: ['a', 'k'], buckets: [1] })];
    c.inc({ a: 'x' }, 1);
    c.inc({ a: 'x', k: '' }, 2);
    h.observe({ a: 'x' }, 1);
    h.observe({ a: 'x', k: '' }, 2);
    const rows = (await c.get()).values.length;
    expect((await sameAsOld(old)).codes).toEqual(rows === 2 ? ['PROMBRIDGE_DUPLICATE_SERIES'] : []);
  });

  it('keeps the first row of a label object that was reused and changed', async () => {
    const { old, C, H } = oldRegistry(version);
    const [c, h] = [C('c', { labelNames: ['a'] }), H('h', { labelNames: ['a'], buckets: [1] })];
    const labels = { a: 'x' };
    for (const value of [1, 2]) {
      c.inc(labels, value);
      h.observe(labels, value);
      labels.a = 'y';
    }
    const { series, codes } = await sameAsOld(old);
    expect(codes).toEqual('c{a="x"}' in series ? [] : ['PROMBRIDGE_DUPLICATE_SERIES']);
  });

  it('follows labels, defaults and removals that change between scrapes', async () => {
    const { old, G } = oldRegistry(version);
    const g = G('g', { labelNames: ['a'] });
    const { registry } = bridge(old);
    const [labels, list] = [{ a: 'x' }, ['p']];
    const steps = [
      () => g.set(labels, 1),
      () => g.set({ a: list }, 2),
      () => g.set({ a: 'z' }, 3),
      () => (labels.a = 'y'),
      () => list.push('q'),
      () => old.setDefaultLabels({ app: 'shop' }),
      () => g.remove('x'),
    ];
    for (const step of steps) {
      step();
      expect(storedSeries(await registry.metrics())).toEqual(storedSeries(await old.metrics()));
    }
  });

  it('serves rows with different label names', async () => {
    const { old, C } = oldRegistry(version);
    const c = C('c', { labelNames: ['a', 'b', 'constructor'] });
    for (const labels of [{ a: 1 }, { b: 1 }, { b: 1, a: 1 }, { a: 2, constructor: 'x' }]) c.inc(labels);
    expect(Object.keys((await sameAsOld(old)).series)).toHaveLength(4);
  });

  it('names a label that would fail the scrape', async () => {
    const first = oldRegistry(version);
    first.G('g').set(1);
    first.old.setDefaultLabels({ 'a-b': 1 });
    await expect(bridge(first.old).registry.metrics()).rejects.toThrow(/metric "g" .* default label "a-b"/);
    const second = oldRegistry(version);
    second.G('g', { labelNames: ['__name__'] }).set({ __name__: 'x' }, 1);
    await expect(bridge(second.old).registry.metrics()).rejects.toThrow(/metric "g" .* label "__name__"/);
  });
});

describe.each(ALL)('values from %s', (version) => {
  it('spells NaN as the formats do', async () => {
    const { old, G } = oldRegistry(version);
    G('g').set(NaN);
    expect(await bridge(old).openMetrics()).toContain('\ng NaN\n');
  });

  it.each([NaN, ''])('reports a counter that was given %j, and keeps OpenMetrics valid', async (value) => {
    const { old, C } = oldRegistry(version);
    const c = C('c_total');
    c.inc(value);
    const held = (await c.get()).values[0].value;
    const { openMetrics, problems } = bridge(old);
    const page = await openMetrics();
    expect(storedSeries(page)).toEqual({ c_total: Number(held) });
    expect(declaredTypes(page)).toEqual(Number.isNaN(held) ? { c_total: 'unknown' } : { c: 'counter' });
    expect(problems.length).toBe(Number.isFinite(held) ? 0 : 1);
  });

  it.each([
    [
      [5, 1],
      ['1', '5', '+Inf'],
    ],
    [
      [1, 1],
      ['1', '+Inf'],
    ],
    [
      [1, Infinity],
      ['1', '+Inf'],
    ],
    [
      [5, 10, 1],
      ['1', '5', '10', '+Inf'],
    ],
  ])('serves the buckets %j in order, each once', async (buckets, expected) => {
    const { old, H } = oldRegistry(version);
    const h = H('h', { buckets });
    for (const value of [0.5, 7, 70]) h.observe(value);
    const { registry, codes } = bridge(old);
    const [{ points }] = await registry.gather();
    expect(points[0].buckets.map(({ le }) => le.text)).toEqual(expected);
    const counts = points[0].buckets.map(({ count }) => count);
    expect(counts).toEqual(counts.toSorted());
    expect(counts.at(-1)).toBe(3);
    expect(codes()).toEqual(['PROMBRIDGE_BOUNDS_MENDED']);
  });

  it('takes out what a repeated bucket counted twice', async () => {
    const { old, H } = oldRegistry(version);
    const h = H('h', { buckets: [1, 1, 2, 2, 3] });
    for (const value of [0.5, 1.5, 1.5, 2.5, 9, 9, 9, 9, 9, 9]) h.observe(value);
    const [{ points }] = await bridge(old).registry.gather();
    expect(points[0].buckets.map(({ count }) => count)).toEqual([1, 3, 4, 10]);
  });

  it('keeps the spelling of a bound, and a negative sum', async () => {
    const { old, H } = oldRegistry(version);
    H('h', { buckets: [-5, '1.0', '2'] }).observe(-7);
    expect((await sameAsOld(old)).series).toMatchObject({ 'h_bucket{le="1.0"}': 1, 'h_bucket{le="-5"}': 1, h_sum: -7 });
  });

  it('serves a summary with no observations', async () => {
    const { old, S } = oldRegistry(version);
    S('s', { percentiles: [0.5] });
    expect((await sameAsOld(old)).series).toEqual({ 's{quantile="0.5"}': 0, s_sum: 0, s_count: 0 });
  });

  it('invents no series for a labelled metric that was never used', async () => {
    const { old, H } = oldRegistry(version);
    H('h', { labelNames: ['a'] });
    expect(await bridge(old).registry.metrics()).toBe('# HELP h About h.\n# TYPE h histogram\n');
  });

  it('serves every row of a hand-written metric, with a timestamp only where the old page had one', async () => {
    const { old } = oldRegistry(version);
    const values = [
      { value: 1, labels: { a: 'x' }, timestamp: 1700000000000 },
      { value: 2, metricName: 'other' },
    ];
    old.registerMetric({ name: 'own', get: () => ({ name: 'own', help: 'h', type: 'untyped', values }) });
    expect((await sameAsOld(old)).series).toEqual({ 'own{a="x"}': 1, other: 2 });
    const stamped = (page) => page.includes(' 1700000000000\n');
    expect(stamped(await bridge(old).registry.metrics())).toBe(stamped(await old.metrics()));
  });
});

describe.each(WITH_OPENMETRICS)('exemplars from %s', (version) => {
  it('passes them on to OpenMetrics', async () => {
    const { old, C, H } = oldRegistry(version, { openMetrics: true });
    C('c', { enableExemplars: true }).inc({ value: 2, exemplarLabels: { trace: 7 } });
    H('h', { enableExemplars: true, buckets: [1] }).observe({ value: 0.5, exemplarLabels: { trace: 'a' } });
    const withExemplars = (page) => page.split('\n').filter((line) => line.includes(' # {'));
    expect(withExemplars(await bridge(old).openMetrics())).toEqual(withExemplars(await old.metrics()));
    expect(withExemplars(await old.metrics())).toHaveLength(2);
  });

  it.each([{ trace: 'x'.repeat(200) }, { 'trace-id': 'a' }])(
    'keeps the sample and drops %o',
    async (exemplarLabels) => {
      const { old, C } = oldRegistry(version, { openMetrics: true });
      const c = C('c', { enableExemplars: true });
      try {
        c.inc({ value: 2, exemplarLabels });
      } catch {
        // prom-client refuses the long one, but only after it has counted.
      }
      const { openMetrics, codes } = bridge(old);
      expect(await openMetrics()).toContain('\nc_total 2\n');
      expect(codes()).toEqual(['PROMBRIDGE_EXEMPLAR_DROPPED']);
    },
  );

  it('leaves one off an unsuffixed counter, where it would fail the scrape', async () => {
    const { old, C } = oldRegistry(version);
    const c = C('c', { enableExemplars: true, registers: [] });
    old.registerMetric(c);
    c.inc({ value: 2, exemplarLabels: { trace: 'a' } });
    expect(await bridge(old).openMetrics()).toContain('\nc 2\n');
  });
});
