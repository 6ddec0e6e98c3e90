import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { open } from './libraries.mjs';

const require = createRequire(import.meta.url);

export const REQUEST = { help: 'Requests.', labelNames: ['method', 'route', 'status'] };
const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const STATUSES = ['200', '204', '404', '500'];

/** The label values of `count` series, in a scattered order. */
export function requests(count) {
  const routes = Array.from({ length: count / 20 }, (_, i) => Buffer.from(`/api/v1/resource/${i}`).toString());
  return Array.from({ length: count }, (_, i) => {
    const id = (i * 7919) % count;
    return [METHODS[id % 5], routes[Math.floor(id / 20)], STATUSES[Math.floor(id / 5) % 4]];
  });
}

/** Runs a dozen other metrics first, so that the library's call sites have seen as many shapes as in a service. */
export async function exerciseOthers(library, options) {
  const { make, scrape } = open(library, options);
  for (let n = 0; n < 12; n++) {
    const [type, method] = [
      ['Counter', 'inc'],
      ['Histogram', 'observe'],
      ['Gauge', 'set'],
    ][n % 3];
    const labelNames = Array.from({ length: 1 + (n % 4) }, (_, i) => `label_${n}_${i}`);
    const metric = make(type, { name: `other_${n}_total`, help: 'Other.', labelNames });
    for (let call = 0; call < 8000; call++) {
      const values = labelNames.map((_, i) => (i === 1 ? call % 3 : `value${(call + i) % 7}`));
      const labels = {};
      labelNames.forEach((name, i) => (labels[name] = values[i]));
      if (call % 4 === 0) metric.labels(...values)[method](0.5);
      else if (call % 4 === 1 && metric.startTimer) metric.startTimer(n % 2 ? labels : {})(n % 2 ? undefined : labels);
      else metric[method](labels, call % 5);
    }
  }
  await scrape();
}

/** Seven histograms and a counter: 99 samples per label set. Gives the function that changes every series' values. */
export function fillService(make, labelSets) {
  const counter = make('Counter', { name: 'http_requests_total', ...REQUEST });
  const histograms = Array.from({ length: 7 }, (_, i) =>
    make('Histogram', { name: `http_stage_${i}_duration_seconds`, ...REQUEST }),
  );
  let round = 0;
  const change = () => {
    round++;
    labelSets.forEach(([method, route, status], i) => {
      counter.inc({ method, route, status }, 1 + (i % 50));
      for (const histogram of histograms)
        histogram.observe({ method, route, status }, ((i * 31 + round * 7) % 1000) / 317);
    });
  };
  change();
  return change;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function heapBytes() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Equal for two expositions with the same series and values, in any order and format. `varying` values are ignored. */
export function fingerprint(body, { format, varying } = {}) {
  let text = Buffer.from(body).toString();
  if (format === 'protobuf') {
    const families = require('../../dist/formats/protobuf/read.js').readProtobuf(body, { file: 'scrape' });
    text = require('../../dist/formats/encode.js')
      .encodeBlocking(families, 'text')
      .body.toString()
      .replaceAll('.0"', '"');
  }
  const samples = text.split('\n').filter((line) => /^\w/.test(line));
  const sorted = samples
    .map((line) => (varying?.test(line) ? line.replace(/ \S+$/, '') : line))
    .map((line) => line.split(/[{},]/).sort().join())
    .sort();
  return `${samples.length} samples ${createHash('sha256').update(sorted.join('\n')).digest('hex').slice(0, 12)}`;
}
