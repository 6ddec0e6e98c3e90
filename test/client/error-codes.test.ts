import client from 'prom-client';
import { expect, it } from 'vitest';
import {
  constantFamily,
  fromExposition,
  fromPromClient,
  metricsFetchHandler,
  Pushgateway,
  Registry,
  toPromClient,
} from '../../src/index.js';

const [name, help] = ['m', 'Help.'];
const gauge = (named = name) => constantFamily({ type: 'gauge', name: named, help, series: [{ value: 1 }] });
const giving = (...families) => ({ collect: () => families });
const withPoint = (type, point) => giving({ type, name: 'm_total', help, points: [{ labels: {}, ...point }] });
const twice = (action) => [action(), action()];

function scrape(registry, ...collectors) {
  for (const collector of collectors) registry.register(collector);
  return registry.metrics();
}

function oldWith(values) {
  const old = new client.Registry();
  old.registerMetric({ name, get: () => ({ name, help, type: 'gauge', values }) });
  return old;
}

const push = (source, options) =>
  new Pushgateway('http://127.0.0.1:1', { transport: async () => new Response(), ...options }).pushAll(
    { job: 'a' },
    source,
  );

const THROWN = {
  PROMBRIDGE_COLLECTOR_FAILED: (registry) => scrape(registry, { collect: () => Promise.reject(new Error('down')) }),
  PROMBRIDGE_DUPLICATE_COLLECTOR: (registry) => registry.register(registry.gauge({ name, help })),
  PROMBRIDGE_DUPLICATE_METRIC: (registry) => twice(() => registry.gauge({ name, help })),
  PROMBRIDGE_ESCAPING_CONFLICT: (registry) => scrape(registry, giving(gauge('a.b'), gauge('a_b'))),
  PROMBRIDGE_INVALID_COLLECTOR: (registry) => registry.register(new client.Registry()),
  PROMBRIDGE_INVALID_LABELS: (registry) => registry.gauge({ name, help }).labels('a'),
  PROMBRIDGE_INVALID_NAME: (registry) => registry.gauge({ name: 'a-b', help }),
  PROMBRIDGE_INVALID_OPTION: (registry) => registry.gauge({ name, help, maxSeries: 0 }),
  PROMBRIDGE_INVALID_VALUE: (registry) => registry.counter({ name: 'm_total', help }).inc(-1),
  PROMBRIDGE_LABEL_CONFLICT: (registry) => registry.withLabels({ a: 1 }).gauge({ name, help, labelNames: ['a'] }),
  PROMBRIDGE_NAME_CONFLICT: (registry) => [registry.gauge({ name, help }), registry.summary({ name, help })],
  PROMBRIDGE_NOT_SYNCHRONOUS: (registry) => (registry.register({ collect: async () => [] }), registry.gatherBlocking()),
  PROMBRIDGE_PUSH_FAILED: () => push('m 1\n', { transport: async () => new Response('', { status: 400 }) }),
  PROMBRIDGE_SCOPE_DISPOSED(registry) {
    const scope = registry.scope();
    scope.dispose();
    scope.gauge({ name, help });
  },
  PROMBRIDGE_SERIES_CONFLICT: (registry) => scrape(registry, fromExposition('m 1\n'), fromExposition('m 2\n')),
  PROMBRIDGE_TIMEOUT: (registry) => (
    registry.register({ collect: () => new Promise(() => {}) }),
    registry.gather({ timeout: 1 })
  ),
  PROMBRIDGE_UNKNOWN_LABEL: (registry) => registry.gauge({ name, help }).set({ a: 1 }, 1),
};

/** These are the `cause` of a collector's failure. */
const CAUSES = {
  PROMBRIDGE_INVALID_FAMILY: (registry) => scrape(registry, giving({ name })),
  PROMBRIDGE_LIMIT: (registry) =>
    scrape(registry, fromExposition(Buffer.from('m 1\n'), { limits: { maxPageBytes: 2 } })),
  PROMBRIDGE_LOOP(registry) {
    const old = new client.Registry();
    registry.register(fromExposition(() => old.metrics()));
    toPromClient(registry, old);
    return old.metrics();
  },
  PROMBRIDGE_UNREADABLE: (registry) => scrape(registry, fromExposition('m{ 1\n')),
};

const bucket = (value) => ({ le: { value, text: String(value) }, count: 0 });

const REPORTED = {
  PROMBRIDGE_BOUNDS_MENDED: (registry) => scrape(registry, withPoint('histogram', { buckets: [bucket(2), bucket(1)] })),
  PROMBRIDGE_COUNTER_RENAMED: (registry) => registry.counter({ name, help }),
  PROMBRIDGE_DUPLICATE_SERIES: (registry) => scrape(registry, giving(gauge(), gauge())),
  PROMBRIDGE_EXEMPLAR_DROPPED: (registry) => scrape(registry, withPoint('counter', { value: 1, exemplar: {} })),
  PROMBRIDGE_INVALID_COUNTER: (registry) => scrape(registry, withPoint('counter', { value: NaN })),
  PROMBRIDGE_LABEL_ESCAPED: (registry) =>
    scrape(registry, fromPromClient(oldWith([{ labels: { a: ['"'] }, value: 1 }]))),
  PROMBRIDGE_LABEL_OVERWRITTEN: (_, onProblem) => push(Buffer.from('m{job="b"} 1\n'), { onProblem }),
  PROMBRIDGE_LINK_ENDED(registry) {
    const old = new client.Registry();
    toPromClient(registry, old);
    old.clear();
  },
  PROMBRIDGE_NAME_ESCAPED: (_, onProblem) => push(Buffer.from('{"a.b"} 1\n'), { onProblem }),
  PROMBRIDGE_SAMPLE_DROPPED: (registry) =>
    scrape(registry, fromPromClient(Object.assign(oldWith([]), { clusterMetrics: async () => 'm 1\nm 2\n' }))),
  PROMBRIDGE_SAMPLE_NAME_SHARED(registry) {
    registry.histogram({ name, help, labelNames: ['a'] });
    return scrape(registry, giving(gauge('m_count')));
  },
  PROMBRIDGE_SERIES_OVERFLOW(registry) {
    const capped = registry.gauge({ name, help, labelNames: ['a'], maxSeries: 1 });
    for (const a of [1, 2]) capped.inc({ a });
    return scrape(registry);
  },
};

it.each(Object.entries(THROWN))('%s is thrown', async (code, action) => {
  await expect(async () => action(new Registry())).rejects.toMatchObject({ code });
});

it.each(Object.entries(CAUSES))("%s is the cause of a collector's failure", async (code, action) => {
  await expect(action(new Registry())).rejects.toMatchObject({ code: 'PROMBRIDGE_COLLECTOR_FAILED', cause: { code } });
});

it.each(Object.entries(REPORTED))('%s is reported', async (code, action) => {
  const codes = [];
  const onProblem = (problem) => codes.push(problem.code);
  await action(new Registry({ onProblem }), onProblem);
  expect(codes).toEqual([code]);
});

it("PROMBRIDGE_SCRAPE_FAILED is a handler's answer to any other error", async () => {
  const handler = metricsFetchHandler({ gather: () => Promise.reject(new Error('down')) });
  expect(await (await handler(new Request('http://127.0.0.1'))).text()).toBe('PROMBRIDGE_SCRAPE_FAILED: down\n');
});
