// Measures one task on one library, and prints `{ value, series }`. Started by run.mjs with one argument of JSON.

import { setTimeout as sleep } from 'node:timers/promises';
import { measure } from 'mitata';
import { open } from './libraries.mjs';
import { exerciseOthers, fillService, fingerprint, REQUEST, requests } from './workload.mjs';

const { task, library, size = 1000, ...options } = JSON.parse(process.argv[2]);
const { gc } = globalThis;

/** Nanoseconds per call, as the median over passes of `size` calls. The first pass gives the page to compare. */
async function perCall(scrape, pass) {
  pass();
  const series = fingerprint(await scrape());
  return { value: (await measure(pass, { min_cpu_time: 1e9 })).p50 / size, series };
}

function heapBytes() {
  gc();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function bytesPerSeries({ make, scrape }, type, method) {
  const labelSets = requests(size);
  const metric = make(type, { name: 'http_requests_total', ...REQUEST });
  const before = heapBytes();
  for (const [verb, route, status] of labelSets) metric[method]({ method: verb, route, status }, 0.25);
  await scrape();
  await sleep(50);
  const value = (heapBytes() - before) / labelSets.length;
  return { value, series: fingerprint(await scrape()) };
}

const tasks = {
  inc({ make, scrape }) {
    const [counter, labelSets] = [make('Counter', { name: 'http_requests_total', ...REQUEST }), requests(size)];
    return perCall(scrape, () => {
      for (const values of labelSets) counter.inc({ method: values[0], route: values[1], status: values[2] });
    });
  },

  observe({ make, scrape }) {
    const [histogram, labelSets] = [make('Histogram', { name: 'http_seconds', ...REQUEST }), requests(size)];
    return perCall(scrape, () => {
      for (let i = 0; i < size; i++) {
        const values = labelSets[i];
        histogram.observe({ method: values[0], route: values[1], status: values[2] }, (i % 1000) / 317);
      }
    });
  },

  async child({ make, scrape }) {
    const counter = make('Counter', { name: 'http_requests_total', ...REQUEST });
    const children = requests(size).map((values) => counter.labels(...values));
    const pass = () => {
      for (let i = 0; i < size; i++) children[i].inc();
    };
    const result = await perCall(scrape, pass);
    // Few enough calls that no collection can run in between and hide what they allocate.
    const before = heapBytes();
    for (let i = 0; i < 20; i++) pass();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return { ...result, allocated: (heapUsed + arrayBuffers - before) / (20 * size) };
  },

  async scrape({ make, scrape }) {
    const change = fillService(make, requests(size));
    const series = fingerprint(await scrape(), options.format);
    const stats = await measure(
      function* () {
        yield { [0]: change, bench: scrape };
      },
      { min_samples: 15, min_cpu_time: 1.5e9 },
    );
    return { value: stats.p50 / 1e6, series };
  },

  /** The longest wait of a 1 ms timer, over the first scrape and two more. */
  async blocking({ make, scrape }) {
    const change = fillService(make, requests(size));
    let [longest, body] = [0];
    for (let round = 0; round < 3; round++) {
      change();
      gc();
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

  counterMemory: (opened) => bytesPerSeries(opened, 'Counter', 'inc'),
  histogramMemory: (opened) => bytesPerSeries(opened, 'Histogram', 'observe'),
};

await exerciseOthers(library, options);
console.log(JSON.stringify(await tasks[task](open(library, options))));
