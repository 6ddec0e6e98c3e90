import { createRequire } from 'node:module';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { metricsHandler, Registry } from '../../src/index.js';
import { runCli } from '../cli/run-cli.js';
import { listen } from '../client/transport/listen.js';
import { startPrometheus } from './harness.js';

const require = createRequire(import.meta.url);
const client = require('prom-client');
const { register: before } = require('../../fixtures/shop/before.js');
const after = require('../../fixtures/shop/after.js').legacy();

const OBSERVATIONS = Array.from({ length: 1000 }, (_, index) => 1.01 ** index);
const SCHEMA = 3;

function newMetrics() {
  const registry = new Registry();
  registry.counter({ name: 'orders_total', help: 'Orders.' }).inc({}, 2, { trace_id: 'abc' });
  registry.gauge({ name: 'idle', help: 'Never set.', labelNames: ['a'] });
  registry.histogram({ name: 'empty_seconds', help: 'Never observed.', native: { schema: SCHEMA } });
  const sizes = registry.histogram({
    name: 'size_bytes',
    help: 'Sizes.',
    native: { schema: SCHEMA, maxBuckets: 1000 },
  });
  for (const value of OBSERVATIONS) sizes.observe(value);
  return registry;
}

const rich = newMetrics();
const ENDPOINTS = {
  before: async (_, response) =>
    response.setHeader('content-type', client.prometheusContentType).end(await before.metrics()),
  text: metricsHandler(after, { formats: ['text'] }),
  openmetrics: metricsHandler(after, { formats: ['openmetrics'] }),
  negotiated: metricsHandler(after),
  protobuf: metricsHandler(after, { formats: ['protobuf'] }),
  rich_openmetrics: metricsHandler(rich),
  rich_protobuf: metricsHandler(rich, { formats: ['text', 'protobuf'] }),
};

let site;
let prometheus;
beforeAll(async () => {
  site = await listen((request, response) => ENDPOINTS[request.url.slice(1)](request, response));
  const targets = Object.fromEntries(Object.keys(ENDPOINTS).map((job) => [job, `${site.url}/${job}`]));
  prometheus = await startPrometheus({ targets, protobuf: true });
});
afterAll(() => Promise.all([prometheus?.stop(), site?.close()]));

/** Which kinds of handle and garbage collection a process has met so far differs from one scrape to the next. */
const isSteady = ({ labels }) => !/^nodejs_(gc_|active_[a-z]+$)/.test(labels.__name__);
/** The shop's own values are fixed, and the runtime's are not. */
const comparable = ({ labels, value }) => (/^(nodejs|process)_/.test(labels.__name__) ? { labels } : { labels, value });
const shopSeries = async (job) => (await prometheus.stored(job)).filter(isSteady).map(comparable);

it('scrapes every endpoint', async () => {
  expect(Object.values(await prometheus.scrapeErrors()).join('')).toBe('');
});

describe('the shop, bridged in legacy mode', () => {
  it.each(['text', 'openmetrics', 'negotiated'])('stores the series that it stored before: %s', async (job) => {
    const old = await shopSeries('before');
    expect(old.length).toBeGreaterThan(80);
    expect(await shopSeries(job)).toEqual(old);
  });

  it('keeps the type of an unsuffixed counter by default', async () => {
    const [{ type }] = await prometheus.api('targets/metadata', { metric: 'jobs', match_target: '{job="negotiated"}' });
    expect(type).toBe('counter');
  });

  it('differs over protobuf exactly as prombridge diff predicts', async () => {
    const run = await runCli([
      'diff',
      `${site.url}/before`,
      `${site.url}/protobuf`,
      '--prometheus',
      '2',
      '--format',
      'json',
    ]);
    const changes = JSON.parse(run.stdout).changes.filter(({ metric }) => isSteady({ labels: { __name__: metric } }));
    expect(changes.map(({ id }) => id)).toEqual(['bucket-respelled']);

    const [{ metric, label, replacements }] = changes;
    const predicted = (await shopSeries('before')).map((series) => {
      const isConcerned = series.labels.__name__ === `${metric}_bucket`;
      const replacement = isConcerned && replacements.find(({ from }) => from === series.labels[label]);
      return replacement ? { ...series, labels: { ...series.labels, [label]: replacement.to } } : series;
    });
    expect(new Set(await shopSeries('protobuf'))).toEqual(new Set(predicted));
  });
});

it.each(['rich_openmetrics', 'rich_protobuf'])('stores an exemplar from %s', async (job) => {
  const [{ exemplars }] = await prometheus.api('query_exemplars', { query: `orders_total{job="${job}"}` });
  expect(exemplars).toMatchObject([{ labels: { trace_id: 'abc' }, value: '2' }]);
});

describe('a native histogram', () => {
  const ask = async (expr) => Number((await prometheus.query(expr))[0].value[1]);

  it.each([0.1, 0.5, 0.9, 0.99])("gives the quantile %d within the schema's error", async (quantile) => {
    const exact = OBSERVATIONS[Math.round(quantile * OBSERVATIONS.length) - 1];
    const estimate = await ask(`histogram_quantile(${quantile}, size_bytes{job="rich_protobuf"})`);
    expect(Math.max(estimate / exact, exact / estimate)).toBeLessThanOrEqual(2 ** (2 ** -SCHEMA));
  });

  it('is native before its first observation too', async () => {
    expect(await ask('histogram_count(empty_seconds{job="rich_protobuf"})')).toBe(0);
  });
});
