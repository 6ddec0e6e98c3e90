import fc from 'fast-check';
import promClient from 'prom-client';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import * as dropIn from '../../../src/prom-client.js';
import { storedSeries } from '../../stored-series.js';

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date', 'hrtime'] });
  // A default label can make two series equal, which the drop-in reports.
  vi.spyOn(process, 'emitWarning').mockReturnValue();
});
afterEach(() => vi.useRealTimers());

const LABEL_NAMES = { Counter: ['code', 'a'], Gauge: ['a'], Histogram: ['a', 'code'], Summary: [] };
const KINDS = Object.keys(LABEL_NAMES);

// No number stands beside its own text: prom-client's gauge would give back the last spelling, and we give the first.
const labelValue = fc.constantFrom('x', 'y', 200, true, 'q"\\\n');
const amount = fc.constantFrom(0, 1, 0.25, 3, 7, -1, undefined, '2');
const kind = fc.constantFrom(...KINDS);
const side = fc.constantFrom(0, 1);
const labels = fc.record({ a: labelValue, code: labelValue }, { requiredKeys: [], noNullPrototype: true });

/** A step is a named function of one library's world, so that a failure prints the program that caused it. */
function step(name: string, arbitraries, run) {
  return fc.tuple(...arbitraries).map((drawn) => ({
    run: (world) => run(world, ...structuredClone(drawn)),
    [fc.toStringMethod]: () => `${name}${fc.stringify(drawn)}`,
  }));
}

function timed(end, endLabels) {
  vi.advanceTimersByTime(250);
  return end(endLabels);
}

const record = (k: string) => ({ Counter: 'inc', Gauge: 'set' })[k] ?? 'observe';
const known = (k: string, given: object) =>
  Object.fromEntries(Object.entries(given).filter(([name]) => LABEL_NAMES[k].includes(name)));

const metricSteps = [
  step('record', [kind, amount], (w, k, v) => void w[k][record(k)](v)),
  step('labelled', [kind, labels, amount], (w, k, l, v) => void w[k][record(k)](known(k, l), v)),
  step('any labels', [kind, labels], (w, k, l) => void w[k][record(k)](l, 1)),
  step('child', [kind, labels, amount], (w, k, l, v) => void w[k].labels(known(k, l))[record(k)](v)),
  step('positional', [kind, fc.array(labelValue, { maxLength: 2 })], (w, k, l) => void w[k].labels(...l)[record(k)](2)),
  step('gauge', [fc.constantFrom('inc', 'dec'), labels, amount], (w, how, l, v) => w.Gauge[how](known('Gauge', l), v)),
  step('now', [labels], (w, l) => w.Gauge.setToCurrentTime(known('Gauge', l))),
  step('timer', [kind, labels, labels], (w, k, l, end) => timed(w[k].startTimer(known(k, l)), known(k, end))),
  step('zero', [labels], (w, l) => w.Histogram.zero(l)),
  step('remove', [kind, labels], (w, k, l) => w[k].remove(l)),
  step('reset', [kind], (w, k) => w[k].reset()),
  step('collect', [], (w) => void (w.Gauge.collect = () => w.Gauge.inc({ a: 'reads' }))),
  step('get', [kind], async (w, k) => comparable(await w[k].get())),
  step('hashMap', [kind], (w, k) =>
    Object.entries<Record<string, unknown>>(w[k].hashMap).map(([key, entry]) => {
      const { labels, value, sum, count, bucketValues } = entry;
      return comparable({ key, labels, value, sum, count, bucketValues });
    }),
  ),
];

const registrySteps = [
  step('registerMetric', [side, kind], (w, r, k) => w.registries[r].registerMetric(w[k])),
  step('declare again', [side, kind], (w, r, k) => void (w[k] = declare(w.client, k, [w.registries[r]]))),
  step('removeSingleMetric', [side, kind], (w, r, k) => w.registries[r].removeSingleMetric(k)),
  step('getSingleMetric', [side, kind], (w, r, k) => w.registries[r].getSingleMetric(k) === w[k]),
  step('getMetricsAsArray', [side], (w, r) => w.registries[r].getMetricsAsArray().map((m) => [m.name, m.type])),
  step('setDefaultLabels', [side, labels], (w, r, l) => w.registries[r].setDefaultLabels({ ...l, env: 'x' })),
  step('resetMetrics', [side], (w, r) => w.registries[r].resetMetrics()),
  step('clear', [], (w) => w.registries[1].clear()),
  step('metrics', [side], async (w, r) => storedSeries(await w.registries[r].metrics())),
  step('asString', [side, kind], async (w, r, k) => storedSeries(await w.registries[r].getSingleMetricAsString(k))),
  step('merge', [], async (w) => storedSeries(await w.client.Registry.merge(w.registries).metrics())),
];

/** Last only, because prom-client's `getMetricsAsJSON` writes the default labels into the metrics. */
const lastStep = step('aggregate', [], async ({ client, registries: [first] }) => {
  const json = structuredClone(await first.getMetricsAsJSON());
  const aggregated = client.AggregatorRegistry.aggregate([json, json]);
  return [json.map(comparable), (await aggregated.getMetricsAsJSON()).map(comparable)];
});

/** A copy, since prom-client's rows are live objects. It also turns -0 into 0. */
function comparable(value: object) {
  return JSON.parse(JSON.stringify(value));
}

function declare(client, k: string, registers: unknown[]) {
  const aggregator = { Gauge: 'max', Summary: 'average' }[k] ?? 'sum';
  const options = { buckets: [0.25, 1, 5], percentiles: [0, 1], aggregator };
  return new client[k]({ name: k, help: 'Help.', labelNames: LABEL_NAMES[k], registers, ...options });
}

async function outcomes(client, contentType: string, steps) {
  vi.setSystemTime(1_700_000_000_000);
  const registries = [new client.Registry(contentType), new client.Registry(contentType)];
  const world = {
    client,
    registries,
    ...Object.fromEntries(KINDS.map((k) => [k, declare(client, k, [registries[0]])])),
  };
  const results = [];
  for (const { run } of steps) results.push(await (async () => run(world))().catch(() => 'threw'));
  return results;
}

it.each([promClient.prometheusContentType, promClient.openMetricsContentType])(
  'any program gives the same results on the drop-in as on prom-client: %s',
  async (contentType) => {
    const program = fc.array(fc.oneof(...metricSteps, ...registrySteps), { maxLength: 40, size: 'max' });
    await fc.assert(
      fc.asyncProperty(program, lastStep, async (steps, last) => {
        const expected = await outcomes(promClient, contentType, [...steps, last]);
        expect(expected.at(-1)).not.toBe('threw');
        expect(await outcomes(dropIn, contentType, [...steps, last])).toEqual(expected);
      }),
      { seed: 15, numRuns: 200 },
    );
  },
);
