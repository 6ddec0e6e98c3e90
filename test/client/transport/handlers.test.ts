import 'reflect-metadata';
import { Controller, Get, Module, Req, Res } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import client from 'prom-client';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fromExposition, metricsFetchHandler, metricsHandler, Registry } from '../../../src/index.js';
import { listen } from './listen.js';

const OPENMETRICS = { accept: 'application/openmetrics-text;version=1.0.0,text/plain;q=0.5' };

function registryWith(page = '# TYPE jobs_total counter\njobs_total 3\n') {
  const registry = new Registry({ naming: 'legacy' });
  registry.register(fromExposition(page));
  return registry;
}

async function over(listener) {
  const { url, close } = await listen(listener);
  onTestFinished(close);
  return (init?) => fetch(`${url}/metrics`, init);
}

/** The recipes of docs/serving.md. Each gives a function that requests `/metrics`. */
const SERVERS = {
  'node:http': (registry) => over(metricsHandler(registry)),
  Express: (registry) => over(express().get('/metrics', metricsHandler(registry))),
  async Fastify(registry) {
    const app = Fastify();
    const handler = metricsHandler(registry);
    app.get('/metrics', (request, reply) => handler(request.raw, reply.hijack().raw));
    await app.ready();
    return over(app.routing);
  },
  Koa(registry) {
    const handler = metricsHandler(registry);
    const app = new Koa().use((context, next) => {
      if (context.path !== '/metrics') return next();
      context.respond = false;
      return handler(context.req, context.res);
    });
    return over(app.callback());
  },
  async NestJS(registry) {
    const handler = metricsHandler(registry);
    class MetricsController {
      serve(request, response) {
        return handler(request, response);
      }
    }
    class AppModule {}
    const { prototype } = MetricsController;
    Req()(prototype, 'serve', 0);
    Res()(prototype, 'serve', 1);
    Get()(prototype, 'serve', Object.getOwnPropertyDescriptor(prototype, 'serve'));
    Controller('metrics')(MetricsController);
    Module({ controllers: [MetricsController] })(AppModule);
    const app = await (await NestFactory.create(AppModule, { logger: false })).init();
    return over(app.getHttpAdapter().getInstance());
  },
  Hono(registry) {
    const handler = metricsFetchHandler(registry);
    const app = new Hono().get('/metrics', (context) => handler(context.req.raw));
    return (init?) => app.request('/metrics', init);
  },
};

describe.each(Object.entries(SERVERS))('%s', (name, serve) => {
  it('sends the negotiated format with its exact Content-Type', async () => {
    const get = await serve(registryWith());
    const [text, openMetrics] = [await get(), await get({ headers: OPENMETRICS })];
    expect(text.headers.get('content-type')).toBe('text/plain; version=0.0.4; charset=utf-8');
    expect(await text.text()).toContain('# TYPE jobs_total counter\njobs_total 3\n');
    expect(openMetrics.headers.get('content-type')).toBe('application/openmetrics-text; version=1.0.0; charset=utf-8');
    expect(await openMetrics.text()).toMatch(/jobs_total 3\n# EOF\n$/);
  });

  it('compresses only when asked', async () => {
    const get = await serve(registryWith());
    const [plain, packed] = await Promise.all(
      ['identity', 'gzip'].map((coding) => get({ headers: { 'accept-encoding': coding } })),
    );
    expect([plain, packed].map(({ headers }) => headers.get('content-encoding'))).toEqual([null, 'gzip']);
    // `fetch` unpacks; Hono is called without it.
    const unpacked = name === 'Hono' ? new Response(packed.body.pipeThrough(new DecompressionStream('gzip'))) : packed;
    expect(await unpacked.text()).toBe(await plain.text());
  });

  it('answers HEAD with the headers of GET', async () => {
    const get = await serve(registryWith());
    const headers = { 'accept-encoding': 'identity' };
    const head = await get({ method: 'HEAD', headers });
    expect([head.status, await head.text()]).toEqual([200, '']);
    expect(Number(head.headers.get('content-length'))).toBe((await (await get({ headers })).text()).length);
  });

  it('names a failed collector in a 500 with no stack', async () => {
    const registry = registryWith();
    registry.register({ name: 'queue', collect: () => Promise.reject(new Error(new Error('no broker').stack)) });
    const response = await (await serve(registry))();
    expect(response.status).toBe(500);
    expect(await response.text()).toMatch(/^PROMBRIDGE_COLLECTOR_FAILED: .*queue.*no broker\n$/);
  });
});

const ask = (registry, headers = {}, options?) =>
  metricsFetchHandler(registry, options)(new Request('http://localhost', { headers }));

it('prefers text while an unsuffixed counter is served', async () => {
  expect(await (await ask(registryWith('# TYPE jobs counter\njobs 3\n'), OPENMETRICS)).text()).toContain(
    '# TYPE jobs counter',
  );
});

it('offers protobuf only when told to', async () => {
  const accept = 'application/vnd.google.protobuf;proto=io.prometheus.client.MetricFamily;encoding=delimited';
  const typeWith = async (options?) => (await ask(registryWith(), { accept }, options)).headers.get('content-type');
  expect(await typeWith()).toMatch(/^text\/plain/);
  expect(await typeWith({ formats: ['text', 'protobuf'] })).toBe(accept.replaceAll(';', '; '));
});

it.each([
  ['', 'a_b 1'],
  ['allow-utf-8', '{"a.b"} 1'],
  ['dots', 'a_dot_b 1'],
  ['values', 'U__a_2e_b 1'],
])('writes a dotted name under escaping=%s as %s', async (escaping, line) => {
  const response = await ask(registryWith('{"a.b"} 1\n'), { accept: `text/plain;version=1.0.0;escaping=${escaping}` });
  expect(await response.text()).toContain(`\n${line}\n`);
});

it("gives up before the scraper's timeout, and tells onError", async () => {
  const registry = registryWith();
  const errors = [];
  registry.register({ name: 'stuck', collect: () => new Promise(() => {}) });
  const response = await ask(
    registry,
    { 'x-prometheus-scrape-timeout-seconds': '0.05' },
    { onError: (error) => errors.push(error.code) },
  );
  expect([response.status, errors]).toEqual([500, ['PROMBRIDGE_TIMEOUT']]);
  expect(await response.text()).toMatch(/stuck.* 40 ms/);
});

it.each(['soon', '-1', '0', '1e99'])('takes no notice of the timeout %j', async (timeout) => {
  expect((await ask(registryWith(), { 'x-prometheus-scrape-timeout-seconds': timeout })).status).toBe(200);
});

it('refuses other methods', async () => {
  const response = await (await SERVERS['node:http'](registryWith()))({ method: 'POST' });
  expect([response.status, response.headers.get('allow')]).toEqual([405, 'GET, HEAD']);
});

it('refuses a wrong setup at once', () => {
  expect(() => metricsHandler(new client.Registry())).toThrow('fromPromClient');
  expect(() => metricsHandler(registryWith(), { formats: ['json'] })).toThrow('formats must list');
});

it('refuses a misspelled option', () => {
  expect(() => metricsHandler(new Registry(), { format: ['text'] })).toThrow(/one of formats, .*not "format"/);
});

describe("a handler reuses a body's memory", () => {
  /** Each scrape gives a body of a few megabytes, in which every sample has the number of that scrape. */
  function numberedScrapes() {
    const registry = new Registry();
    const gauge = registry.gauge({ name: 'g', help: '', labelNames: ['id'] });
    let scrapes = 0;
    gauge.collect = () => {
      scrapes++;
      for (let id = 0; id < 1000; id++) gauge.set({ id: `${id}`.padEnd(8000, '.') }, scrapes);
    };
    return metricsHandler(registry);
  }
  const valuesIn = (body) => [...new Set(String(body).match(/(?<=} )\d+$/gm))];
  const plain = { headers: { 'accept-encoding': 'identity' } };

  it('but not while a slow scraper is still reading it', async () => {
    const request = await over(numberedScrapes());
    await (await request(plain)).text();
    const slow = await request(plain);
    for (const [init, value] of [
      [plain, '3'],
      [{}, '4'],
      [plain, '5'],
    ]) {
      expect(valuesIn(await (await request(init)).text())).toEqual([value]);
    }
    expect(valuesIn(await slow.text())).toEqual(['2']);
  });

  it('but not when middleware has seen it, and may have kept it', async () => {
    const [handler, cache] = [numberedScrapes(), []];
    const request = await over((incoming, response) => {
      const end = response.end.bind(response);
      response.end = (body) => (cache.push(body), end(body));
      return handler(incoming, response);
    });
    for (let i = 0; i < 2; i++) await (await request(plain)).text();
    expect(cache.map(valuesIn)).toEqual([['1'], ['2']]);
  });
});
