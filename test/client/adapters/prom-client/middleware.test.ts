import express from 'express';
import promBundle from 'express-prom-bundle';
import Fastify from 'fastify';
import fastifyMetrics from 'fastify-metrics';
import client from 'prom-client';
import { afterEach, expect, it } from 'vitest';
import { fromPromClient, metricsHandler, Registry, toPromClient } from '../../../../src/index.js';
import { storedSeries } from '../../../stored-series.js';
import { listen } from '../../transport/listen.js';

afterEach(() => client.register.clear());

function bothWays() {
  const registry = new Registry({ naming: 'legacy' });
  registry.register(fromPromClient(client.register));
  toPromClient(registry, client.register);
  return { registry, orders: registry.counter({ name: 'orders', help: 'Orders.' }) };
}

async function expectBothPages(get, middlewareSeries: string) {
  await get('/buy');
  const pages = [await get('/metrics'), await get('/new')];
  for (const page of pages) {
    expect(storedSeries(page)).toMatchObject({ orders: 1, [middlewareSeries]: 1 });
    const samples = page.split('\n').filter((line) => /^\w/.test(line));
    expect(samples).toHaveLength(Object.keys(storedSeries(page)).length);
  }
  expect(Object.keys(storedSeries(pages[1]))).toEqual(expect.arrayContaining(Object.keys(storedSeries(pages[0]))));
}

it('express-prom-bundle serves new metrics, and the new endpoint serves its', async () => {
  const { registry, orders } = bothWays();
  const app = express()
    .use(promBundle({ includePath: true }))
    .get('/buy', (_, response) => (orders.inc(), response.end()))
    .get('/new', metricsHandler(registry));
  const server = await listen(app);
  try {
    const get = async (path) => (await fetch(server.url + path)).text();
    await expectBothPages(get, 'http_request_duration_seconds_count{path="/buy",status_code="200"}');
  } finally {
    await server.close();
  }
});

it('fastify-metrics serves new metrics, and the new endpoint serves its', async () => {
  const { registry, orders } = bothWays();
  const app = Fastify();
  await app.register(fastifyMetrics.default ?? fastifyMetrics, { defaultMetrics: { enabled: false } });
  app.get('/buy', async () => (orders.inc(), ''));
  app.get('/new', () => registry.metrics());
  const get = async (path) => (await app.inject(path)).body;
  await expectBothPages(get, 'http_request_duration_seconds_count{method="GET",route="/buy",status_code="200"}');
  await app.close();
});
