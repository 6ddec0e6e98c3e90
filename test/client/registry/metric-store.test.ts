import { expect, it } from 'vitest';
import { defineMetric, MetricStore, Registry } from '../../../src/index.js';
import { storedSeries } from '../../stored-series.js';

const done = defineMetric({ type: 'counter', name: 'done_total', help: 'Jobs done.', labelNames: ['queue'] });
const busy = defineMetric({ type: 'gauge', name: 'busy', help: 'Whether any is busy.', aggregator: 'max' });

it('renders numbers, booleans and bigints under a namespace, HELP and TYPE too', () => {
  const store = new MetricStore({ labels: { worker: 1 } }).add(done, { queue: 'mail' }, 7n).add(busy, true);
  expect(store.render({ namespace: 'shop' })).toBe(`\
# HELP shop_busy Whether any is busy.
# TYPE shop_busy gauge
shop_busy{worker="1"} 1
# HELP shop_done_total Jobs done.
# TYPE shop_done_total counter
shop_done_total{queue="mail",worker="1"} 7
`);
  expect(store.render({ format: 'openmetrics' })).toMatch(/# TYPE done counter\n.*\n# EOF\n$/);
  store.clear();
  expect(store.render()).toBe('');
});

it("merges workers' stores, combining the series that they share", () => {
  const worker = (labels, count, isBusy) =>
    new MetricStore({ labels }).add(done, { queue: 'a' }, count).add(busy, isBusy);
  const first = worker({}, 2, true);
  const all = new MetricStore()
    .merge(first)
    .merge(structuredClone(worker({}, 3, true).collect()))
    .merge(worker({ id: 9 }, 4, false));
  expect(storedSeries(all.render())).toEqual({
    busy: 1,
    'busy{id="9"}': 0,
    'done_total{queue="a"}': 5,
    'done_total{id="9",queue="a"}': 4,
  });
  expect(storedSeries(first.render())).toEqual({ busy: 1, 'done_total{queue="a"}': 2 });
});

it('is a collector', async () => {
  const [registry, store] = [new Registry(), new MetricStore({ naming: 'legacy' })];
  registry.register(store);
  store.add(defineMetric({ type: 'counter', name: 'jobs', help: 'Jobs.' }), 3);
  expect(storedSeries(await registry.metrics())).toEqual({ jobs: 3 });
});

it('refuses what would spoil the page, and stays as it was', () => {
  const store = new MetricStore({ labels: { worker: 1 } }).add(busy, 1);
  const before = store.render();
  const clash = defineMetric({ type: 'counter', name: 'busy', help: '' });
  expect(() => store.add(busy, 0)).toThrow(/already has the series busy\{worker="1"\}/);
  expect(() => store.add(done, { queue: 'a' }, -1)).toThrow(/"done_total" takes a value of 0 or more/);
  expect(() => store.add(done, { quue: 'a' }, 1)).toThrow(/has no label "quue"/);
  expect(() => store.add(defineMetric({ ...done, labelNames: ['worker'] }), 1)).toThrow(/the store already sets/);
  expect(() => store.merge(new MetricStore().add(done, 1).add(clash, 1))).toThrow(/"busy" is already a gauge/);
  expect(() => defineMetric({ type: 'histogram', name: 'h', help: '' })).toThrow(/holds counters and gauges/);
  expect(store.render()).toBe(before);
});
