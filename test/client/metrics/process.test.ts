import { setTimeout as sleep } from 'node:timers/promises';
import client from 'prom-client';
import { expect, it } from 'vitest';
import { fromPromClient, processMetrics, Registry } from '../../../src/index.js';
import { runScript } from '../../run-script.js';
import { storedSeries } from '../../stored-series.js';

it("has the names, types, labels, buckets and aggregators of prom-client's defaults", async () => {
  const old = new client.Registry();
  client.collectDefaultMetrics({ register: old });
  const [theirs, ours] = [new Registry(), new Registry()];
  theirs.register(fromPromClient(old));
  const collector = processMetrics();
  ours.register(collector);
  const shape = async (registry) =>
    (await registry.gather()).map(({ name, type, declared, aggregator = 'sum' }) => ({
      name,
      type,
      declared,
      aggregator,
    }));
  expect(await shape(ours)).toEqual(await shape(theirs));

  const [a, b] = [storedSeries(await ours.metrics()), storedSeries(await old.metrics())];
  const steady = (series) =>
    Object.keys(series)
      .filter((key) => /heap_space|version/.test(key))
      .sort();
  expect(steady(a)).toEqual(steady(b));
  for (const name of Object.keys(b).filter((key) => /^process_(?!cpu)|heap_size_total/.test(key))) {
    expect(a[name] / b[name], name).toBeCloseTo(1, 0);
  }
  collector.dispose();
  expect(await ours.metrics()).toBe('');
});

it('gives sane delays before the first sample and on a second quick read', async () => {
  const registry = new Registry();
  const collector = processMetrics({ eventLoopMonitoringPrecision: 1 });
  registry.register(collector);
  const delays = () =>
    registry
      .gatherBlocking()
      .filter(({ name }) => /lag_\w+_seconds/.test(name))
      .map(({ points }) => points[0].value);
  expect(delays()).toEqual(Array(7).fill(0));
  while (delays()[0] === 0) await sleep(20);
  const [first, second] = [delays(), delays()];
  expect(second).toEqual(first);
  expect(Math.max(...first)).toBeLessThan(60);
  collector.dispose();
});

it('counts garbage collections and lets the process end', () => {
  const page = runScript(`
    const registry = new prombridge.Registry();
    registry.register(prombridge.processMetrics());
    gc();
    setTimeout(async () => console.log(await registry.metrics()), 50);`);
  expect(storedSeries(page)['nodejs_gc_duration_seconds_count{kind="major"}']).toBeGreaterThan(0);
});
