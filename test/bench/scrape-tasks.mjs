// The tasks that scrape. Each gives milliseconds per scrape, or bytes per series.

import cluster from 'node:cluster';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { fillService, fingerprint, heapBytes, median, REQUEST, requests } from './workload.mjs';

/** The median time of a scrape, after one round to warm up. Each round lasts 0.4 s, and has at least four scrapes. */
async function perScrape(scrape, change = () => {}) {
  const round = async () => {
    const times = [];
    for (const end = performance.now() + 400; times.length < 4 || performance.now() < end;) {
      change();
      const start = performance.now();
      await scrape();
      times.push(performance.now() - start);
    }
    return times;
  };
  await round();
  return median([...(await round()), ...(await round())]);
}

async function bytesPerSeries({ make, scrape, size }, type, method) {
  const labelSets = requests(size);
  const metric = make(type, { name: 'http_requests_total', ...REQUEST });
  const before = heapBytes();
  for (const [verb, route, status] of labelSets) metric[method]({ method: verb, route, status }, 0.25);
  await scrape();
  await sleep(50);
  const value = (heapBytes() - before) / labelSets.length;
  return { value, series: fingerprint(await scrape()) };
}

/** A scraper on a thread of its own, which reads a response to its end and keeps none of it. */
const SCRAPER = `
  const { parentPort } = require('node:worker_threads');
  const buffer = Buffer.alloc(2 ** 20);
  parentPort.on('message', (port) => {
    const socket = require('node:net').connect({ host: '127.0.0.1', port, onread: { buffer, callback() {} } });
    socket.write('GET /metrics HTTP/1.1\\r\\nHost: localhost\\r\\nConnection: close\\r\\n\\r\\n');
    socket.on('close', () => parentPort.postMessage(socket.bytesRead));
  });`;

export const scrapeTasks = {
  async scrape({ make, scrape, size, format }) {
    const change = fillService(make, requests(size));
    const series = fingerprint(await scrape(), { format });
    return { value: await perScrape(scrape, change), series };
  },

  async http({ make, handler, size }) {
    const change = fillService(make, requests(size));
    const server = createServer(handler).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address();
    const response = await fetch(`http://127.0.0.1:${port}`, { headers: { 'accept-encoding': 'identity' } });
    const body = await response.arrayBuffer();
    const scraper = new Worker(SCRAPER, { eval: true });
    const scrape = async () => {
      scraper.postMessage(port);
      const [bytes] = await once(scraper, 'message');
      if (bytes < 0.9 * body.byteLength) throw new Error(`a scrape ended after ${bytes} bytes`);
    };
    return { value: await perScrape(scrape, change), series: fingerprint(body) };
  },

  async refilledGauge({ make, scrape, size }) {
    const labelSets = requests(size);
    let round = 0;
    make('Gauge', {
      name: 'in_flight',
      ...REQUEST,
      collect() {
        round++;
        this.reset();
        labelSets.forEach(([method, route, status], i) => this.set({ method, route, status }, i + round));
      },
    });
    const series = fingerprint(await scrape());
    return { value: await perScrape(scrape), series };
  },

  /** The series depend on the process, so they are not compared. The event loop turns between scrapes. */
  async defaults({ addDefaults, scrape }) {
    addDefaults();
    return { value: await perScrape(() => scrape().then(() => new Promise(setImmediate))) };
  },

  /** Each worker runs this task too. */
  async cluster({ library, size }) {
    const client = createRequire(import.meta.url)(library);
    const aggregator = new client.AggregatorRegistry();
    if (cluster.isWorker) {
      fillService((type, options) => new client[type](options), requests(size));
      process.send('ready');
      await once(process, 'disconnect');
      process.exit();
    }
    await Promise.all(Array.from({ length: 8 }, () => once(cluster.fork(), 'message')));
    const series = fingerprint(await aggregator.clusterMetrics(), { varying: /_sum/ });
    return { value: await perScrape(() => aggregator.clusterMetrics()), series };
  },

  /** The longest wait of a 1 ms timer, over the first scrape and two more. */
  async blocking({ make, scrape, size }) {
    const change = fillService(make, requests(size));
    let [longest, body] = [0];
    for (let round = 0; round < 3; round++) {
      change();
      globalThis.gc();
      let last = performance.now();
      const timer = setInterval(() => {
        longest = Math.max(longest, performance.now() - last);
        last = performance.now();
      }, 1);
      body = await scrape();
      await sleep(5);
      clearInterval(timer);
    }
    return { value: longest, series: fingerprint(body) };
  },

  counterMemory: (context) => bytesPerSeries(context, 'Counter', 'inc'),
  histogramMemory: (context) => bytesPerSeries(context, 'Histogram', 'observe'),
};
