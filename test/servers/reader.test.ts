import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CONTENT_TYPES } from '../../src/formats/format.js';
import { readText } from '../../src/formats/read/index.js';
import { samplesOf } from '../../src/model/samples.js';
import { ODD_PAGES } from '../formats/read/odd-pages.js';
import { scrapePages, startPrometheus } from './harness.js';

const cases = Object.entries(ODD_PAGES).flatMap(([name, page]) => [
  { job: `${name} in text`, format: 'text', body: page },
  { job: `${name} in OpenMetrics`, format: 'openmetrics', body: `${page}# EOF\n` },
]);

let prometheus;
let errors;
beforeAll(async () => {
  const pages = cases.map(({ job, format, body }) => [job, { body, contentType: CONTENT_TYPES[format] }]);
  prometheus = await scrapePages(Object.fromEntries(pages));
  errors = await prometheus.scrapeErrors();
});
afterAll(() => prometheus?.stop());

const spell = (labels, value) =>
  JSON.stringify(
    Object.entries(labels)
      .filter(([, text]) => text !== '')
      .sort(),
  ) + value;

describe('the reader agrees with Prometheus', () => {
  it.each(cases)('on $job', async ({ job, format, body }) => {
    const issues = [];
    const families = readText(body, { file: job, format, recover: true, onIssue: (issue) => issues.push(issue) });
    const fails = issues.some(({ effect, only }) => effect === 'fails-scrape' && only !== 3);
    expect(fails, errors[job] || JSON.stringify(issues)).toBe(errors[job] !== '');
    if (fails) return;

    const read = families
      .flatMap((family) => [...samplesOf(family)])
      .filter(({ timestampMs }) => timestampMs === undefined)
      .map(({ name, labels, value }) => spell({ ...labels, __name__: name }, value));
    const stored = await prometheus.stored(job);
    expect(read.sort()).toEqual(
      stored.map(({ labels, value }) => spell(labels, Number(value.replace('Inf', 'Infinity')))).sort(),
    );
  });
});

it('stores a history that can be queried at each step', async () => {
  const server = await startPrometheus({ history: ['a{x="1"} 0\n', 'a{x="1"} 60\n', 'a{x="1"} 120\n'] });
  try {
    expect((await server.query('irate(a[5m])', server.timeOf(2)))[0].value[1]).toBe('1');
  } finally {
    await server.stop();
  }
});
