import fc from 'fast-check';
import client from 'prom-client';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { exponentialBuckets, linearBuckets, Registry } from '../../../src/index.js';
import { storedSeries } from '../../stored-series.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'hrtime'] }));
afterEach(() => vi.useRealTimers());

const labelValue = fc.constantFrom('x', 'y', 200, '200', true, 'q"\\\n');
const amount = fc.oneof(fc.integer({ min: -1, max: 12 }), fc.constantFrom(0.25, 2.5, 1e9));
const any = fc.oneof({ weight: 8, arbitrary: amount }, { weight: 1, arbitrary: fc.constant(undefined) });

/** A call is a function of the metric. Both libraries get their own copy of every label object. */
function calls(type: string, labelNames: string[], enableExemplars: boolean) {
  const pairs = fc
    .shuffledSubarray(labelNames)
    .chain((names) => fc.tuple(...names.map((name) => fc.tuple(fc.constant(name), labelValue))));
  const labels = pairs.map((entries) => () => Object.fromEntries(entries));
  const positions = fc.tuple(...labelNames.map(() => labelValue));
  const selector = fc.oneof(
    labels.map((made) => () => [made()]),
    positions.map((values) => () => values),
  );
  const value = type === 'gauge' ? fc.oneof(any, fc.constantFrom(NaN, Infinity, -Infinity)) : any;
  const method = fc.constantFrom(...({ counter: ['inc'], gauge: ['inc', 'dec', 'set'] }[type] ?? ['observe']));
  const call = (arbitraries, run) =>
    fc.tuple(...arbitraries).map((drawn) => (metric, kept) => run(metric, ...drawn, kept));
  const timed = (end, endLabels) => (vi.advanceTimersByTime(250), end(endLabels()));

  const record = enableExemplars
    ? [
        call([method, labels, value], (m, name, l, v) =>
          m[name]({ labels: l(), value: v, exemplarLabels: { id: 'a' } }),
        ),
      ]
    : [
        call([method, value], (m, name, v) => m[name](v)),
        call([method, labels, value], (m, name, l, v) => m[name](l(), v)),
        call([method, selector, value], (m, name, s, v) => m.labels(...s())[name](v)),
        call([selector], (m, s, kept) => void kept.push(m.labels(...s()))),
        call([method, value], (m, name, v, kept) => kept.forEach(({ [name]: unbound }) => unbound(v))),
        ...(type === 'counter'
          ? []
          : [call([selector, labels], (m, s, end) => timed(m.labels(...s()).startTimer(), end))]),
      ];
  const others = [
    call([selector], (m, s) => m.remove(...s())),
    call([], (m) => m.reset()),
    call([], (m) => m.remove({ unknown: 1 })),
    ...(type === 'counter' ? [] : [call([labels, labels], (m, start, end) => timed(m.startTimer(start()), end))]),
    ...(type === 'gauge' ? [call([labels], (m, l) => m.setToCurrentTime(l()))] : []),
    ...(type === 'histogram' ? [call([labels], (m, l) => m.zero(l()))] : []),
  ];
  return fc.array(
    fc.oneof({ weight: 3, arbitrary: fc.oneof(...record) }, { weight: 1, arbitrary: fc.oneof(...others) }),
    { maxLength: 25, size: 'max' },
  );
}

/** Runs the calls at the same fake times, and tells what each returned or that it threw. */
function run(metric, list) {
  vi.setSystemTime(1_700_000_000_000);
  const kept = [];
  return list.map((call) => {
    try {
      const result = call(metric, kept);
      return typeof result === 'number' ? result : 'done';
    } catch {
      return 'threw';
    }
  });
}

const CASES = [
  ['counter', 'Counter', {}],
  ['counter', 'Counter', { enableExemplars: true }],
  ['gauge', 'Gauge', { aggregator: 'max' }],
  ['histogram', 'Histogram', {}],
  ['histogram', 'Histogram', { buckets: [-2, 0, 1e-7, 2.5, 1e6], enableExemplars: true }],
  ['summary', 'Summary', {}],
];

it.each(CASES.flatMap((row) => [[], ['a'], ['b', 'a', 'c']].map((names) => [...row, names])))(
  'a %s takes the calls of a %s with %j and the labels %j, to the same effect',
  async (type, Type, options, labelNames) => {
    const property = fc.asyncProperty(calls(type, labelNames, options.enableExemplars), async (list) => {
      const config = { name: 'm', help: 'M.', labelNames, ...options };
      const old = new client.Registry();
      const theirs = new client[Type]({ ...config, registers: [] });
      old.registerMetric(theirs);
      const registry = new Registry({ naming: 'legacy' });
      const ours = registry[type](config);

      expect(run(ours, list)).toEqual(run(theirs, list));
      // Compressing a sketch shuffles it, so quantiles are compared in the test below.
      const exact = (page) =>
        Object.entries(storedSeries(page))
          .map(([key, v]) => [key, /quantile/.test(key) || v])
          .sort();
      expect(exact(await registry.metrics())).toEqual(exact(await old.metrics()));
    });
    await fc.assert(property, { seed: 3, numRuns: 150 });
  },
);

it.each([{}, { maxAgeSeconds: 60, ageBuckets: 3 }, { maxAgeSeconds: 60, ageBuckets: 3, pruneAgedBuckets: true }])(
  "a summary with %j gives prom-client's series, and its quantiles within a hundredth of the values' range",
  async (options) => {
    const batch = fc.integer({ min: 200, max: 1200 });
    const steps = fc.array(fc.tuple(fc.constantFrom('x', 'y'), batch, fc.constantFrom(0, 5, 20, 21, 45, 61, 500)), {
      maxLength: 5,
    });
    const property = fc.asyncProperty(steps, async (drawn) => {
      const config = { name: 's', help: 'S.', labelNames: ['a'], ...options };
      const [old, registry] = [new client.Registry(), new Registry()];
      const both = [new client.Summary({ ...config, registers: [old] }), registry.summary(config)];
      for (const [a, size, seconds] of drawn) {
        for (const summary of both) for (let i = 0; i < size; i++) summary.observe({ a }, (i * 617 + size) % 1000);
        vi.advanceTimersByTime(seconds * 1000);
        const [ours, theirs] = [storedSeries(await registry.metrics()), storedSeries(await old.metrics())];
        expect(Object.keys(ours).sort()).toEqual(Object.keys(theirs).sort());
        for (const key in theirs)
          expect(Math.abs(ours[key] - theirs[key])).toBeLessThanOrEqual(/quantile/.test(key) ? 10 : 0);
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 15 });
  },
);

it('get() gives the rows that prom-client gives', async () => {
  for (const [type, Type] of CASES) {
    const config = {
      name: 'm_total',
      help: 'M.',
      labelNames: ['a'],
      collect() {
        this[type === 'counter' || type === 'gauge' ? 'inc' : 'observe']({ a: 'x' }, 2);
      },
    };
    const theirs = await new client[Type]({ ...config, registers: [] }).get();
    const rows = JSON.parse(JSON.stringify(theirs, (_, value) => value ?? undefined));
    expect(await new Registry()[type](config).get()).toEqual(rows);
  }
});

it('the bucket generators give the same bounds to the last digit', () => {
  const positive = fc.double({ min: 1e-9, max: 1e4, noNaN: true });
  const property = fc.property(positive, positive, fc.integer({ min: 1, max: 30 }), (start, step, count) => {
    expect(linearBuckets(start, step, count)).toEqual(client.linearBuckets(start, step, count));
    expect(exponentialBuckets(start, 1 + step, count)).toEqual(client.exponentialBuckets(start, 1 + step, count));
  });
  fc.assert(property, { seed: 3 });
  expect(() => linearBuckets(0, 1, 0)).toThrow(/linearBuckets needs a whole count/);
  expect(() => exponentialBuckets(0, 2, 3)).toThrow(/a start above 0, not 0/);
  expect(() => exponentialBuckets(1, 1, 3)).toThrow(/a factor above 1, not 1/);
});
