import { describe, expect, it } from 'vitest';
import { constantFamily, Registry } from '../../../src/index.js';
import { storedSeries } from '../../stored-series.js';

const help = 'Help.';
const served = async (registry) => storedSeries(await registry.metrics());
const depth = (value) => ({
  name: 'queues',
  collect: () => [constantFamily({ type: 'gauge', name: 'depth', help, series: [{ value }] })],
});

describe('get', () => {
  it('finds a metric by the name that it was declared or is served under', () => {
    const registry = new Registry({ naming: 'standard' });
    const engine = registry.withPrefix('engine');
    const [votes, build] = [engine.counter({ name: 'votes', help }), registry.info({ name: 'build', help })];
    registry.register(depth(1));
    for (const found of [engine.get('votes'), registry.get('engine_votes'), registry.get('engine_votes_total')]) {
      expect(found).toBe(votes);
    }
    for (const name of ['build', 'build_info']) expect(registry.get(name)).toBe(build);
    for (const name of ['votes', 'depth', 'queues', 'constructor']) expect(registry.get(name)).toBeUndefined();
  });

  it('never picks one of several metrics that differ in the labels of their views', () => {
    const registry = new Registry();
    const [a, b] = ['a', 'b'].map((tenant) => registry.withLabels({ tenant }));
    const first = a.gauge({ name: 'g', help });
    expect(registry.get('g')).toBe(first);
    expect(b.get('g')).toBeUndefined();
    const second = b.gauge({ name: 'g', help });
    expect(b.get('g')).toBe(second);
    expect(registry.get('g')).toBeUndefined();
  });
});

it('remove frees the name of a metric or a collector, also from the scope that made it', async () => {
  const registry = new Registry();
  const scope = registry.scope();
  scope.gauge({ name: 'g', help }).set(1);
  const registration = registry.register(depth(1));
  expect(['g', 'queues', 'g'].map((name) => registry.remove(name))).toEqual([true, true, false]);
  expect(await served(registry)).toEqual({});
  registry.histogram({ name: 'g', help, buckets: [] });
  registry.register(depth(2));
  scope.dispose();
  registration.dispose();
  expect(await served(registry)).toEqual({ depth: 2, 'g_bucket{le="+Inf"}': 0, g_sum: 0, g_count: 0 });
});

it.each([
  ['the registry', ({ registry }) => registry, []],
  ['a prefix', ({ registry }) => registry.withPrefix('db'), ['dbx', 'scoped', 'labelled']],
  ['labels', ({ registry }) => registry.withLabels({ tenant: 'a' }), ['db_g', 'dbx', 'scoped']],
  ['a scope', ({ scope }) => scope, ['db_g', 'dbx', 'labelled']],
])('reset on %s empties the metrics in it, and keeps them registered', async (_, viewOf, untouched) => {
  const registry = new Registry();
  const scope = registry.scope();
  const views = { db_g: registry, dbx: registry, scoped: scope, labelled: registry.withLabels({ tenant: 'a' }) };
  for (const [name, view] of Object.entries(views)) view.gauge({ name, help, labelNames: ['k'] }).set({ k: 1 }, 1);
  viewOf({ registry, scope }).reset();
  const families = await registry.gather();
  expect(families).toHaveLength(4);
  expect(families.filter(({ points }) => points.length > 0).map(({ name }) => name)).toEqual(untouched.toSorted());
});

it.each([
  ['jobs_total', { queue: 'mail', app: 'shop' }, 3],
  ['jobs_total', { queue: 'mail', app: 'shop', other: '' }, 3],
  ['jobs_total', { queue: 'mail' }, undefined],
  ['jobs', { queue: 'mail', app: 'shop' }, undefined],
  ['size_bucket', { le: 1 }, 0],
  ['size_bucket', { le: '2.0' }, 1],
  ['size_bucket', { le: Infinity }, 1],
  ['size_sum', undefined, 1.5],
  ['wait', { quantile: 0.5 }, 4],
  ['mode', { mode: 'on' }, 1],
  ['depth', undefined, 7],
])('sampleValue(%s, %j) is %s', async (name, labels, value) => {
  const registry = new Registry({ naming: 'standard' });
  registry
    .withLabels({ app: 'shop' })
    .counter({ name: 'jobs', help, labelNames: ['queue'] })
    .inc({ queue: 'mail' }, 3);
  registry.histogram({ name: 'size', help, buckets: ['1.0', 2] }).observe(1.5);
  registry.summary({ name: 'wait', help }).observe(4);
  registry.stateSet({ name: 'mode', help, states: ['on'] }).set('on');
  registry.register(depth(7));
  expect(await registry.sampleValue(name, labels)).toBe(value);
});
