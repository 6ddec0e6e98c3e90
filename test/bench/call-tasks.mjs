// The calls that record a value. Each task gives nanoseconds per call.

import { measure } from 'mitata';
import { fingerprint, heapBytes, REQUEST, requests } from './workload.mjs';

const COUNTER = { name: 'http_requests_total', ...REQUEST };
const DURATION = { name: 'http_seconds', ...REQUEST };

/** The median over passes of `size` calls. The first pass gives the series to compare, except for `varying` values. */
async function perCall({ scrape, size }, pass, varying) {
  pass();
  const series = fingerprint(await scrape(), { varying });
  await measure(pass, { min_cpu_time: 1e8 });
  return { value: (await measure(pass, { min_cpu_time: 2e8 })).p50 / size, series };
}

export const callTasks = {
  inc(context) {
    const [counter, labelSets] = [context.make('Counter', COUNTER), requests(context.size)];
    return perCall(context, () => {
      for (const values of labelSets) counter.inc({ method: values[0], route: values[1], status: values[2] });
    });
  },

  otherOrder(context) {
    const [counter, labelSets] = [context.make('Counter', COUNTER), requests(context.size)];
    return perCall(context, () => {
      for (const values of labelSets) counter.inc({ status: values[2], method: values[0], route: values[1] });
    });
  },

  concatenated(context) {
    const counter = context.make('Counter', COUNTER);
    const labelSets = requests(context.size).map(([method, route, status]) => [method, route.slice(16), status]);
    return perCall(context, () => {
      for (const values of labelSets) {
        counter.inc({ method: values[0], route: '/api/v1/resource' + values[1], status: values[2] });
      }
    });
  },

  positional(context) {
    const [counter, labelSets] = [context.make('Counter', COUNTER), requests(context.size)];
    return perCall(context, () => {
      for (const values of labelSets) counter.labels(values[0], values[1], values[2]).inc();
    });
  },

  observe(context) {
    const [histogram, labelSets] = [context.make('Histogram', DURATION), requests(context.size)];
    return perCall(context, () => {
      for (let i = 0; i < labelSets.length; i++) {
        const values = labelSets[i];
        histogram.observe({ method: values[0], route: values[1], status: values[2] }, (i % 1000) / 317);
      }
    });
  },

  timer(context) {
    const [histogram, labelSets] = [context.make('Histogram', DURATION), requests(context.size)];
    const pass = () => {
      for (const values of labelSets)
        histogram.startTimer({ method: values[0] })({ route: values[1], status: values[2] });
    };
    return perCall(context, pass, /_(sum|bucket)/);
  },

  /** Twenty series, so that each sketch fills. No value repeats, because equal values are cheaper for a t-digest. */
  summary(context) {
    const summary = context.make('Summary', { ...DURATION, maxAgeSeconds: 600, ageBuckets: 5 });
    const labelSets = requests(20);
    let fraction = 0;
    const pass = () => {
      for (let i = 0; i < context.size; i++) {
        const values = labelSets[i % 20];
        fraction = (fraction + Math.SQRT2) % 1;
        summary.observe({ method: values[0], route: values[1], status: values[2] }, fraction ** 3);
      }
    };
    return perCall(context, pass, /quantile/);
  },

  async child(context) {
    const counter = context.make('Counter', COUNTER);
    const children = requests(context.size).map((values) => counter.labels(...values));
    const pass = () => {
      for (let i = 0; i < children.length; i++) children[i].inc();
    };
    const result = await perCall(context, pass);
    // There are few enough calls that no garbage collection can run in between and hide what they allocate.
    const before = heapBytes();
    for (let i = 0; i < 20; i++) pass();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return { ...result, allocated: (heapUsed + arrayBuffers - before) / (20 * context.size) };
  },
};
