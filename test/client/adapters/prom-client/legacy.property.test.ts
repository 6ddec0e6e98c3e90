import fc from 'fast-check';
import { expect, it } from 'vitest';
import { storedSeries } from '../../../stored-series.js';
import { ALL, bridge, oldRegistry, WITH_OPENMETRICS } from './versions.js';

const LABELS = ['a', 'b', 'app'];

const labelValue = fc.oneof(
  fc.constantFrom('x', 'y', '', 0, 404, false, true, null, undefined, 7n, 'C:\\new'),
  fc.string({ unit: fc.constantFrom('"', '\\', '\n', 'é', '😀', ',', '=', '}', ' ', '#', 'z'), maxLength: 4 }),
);
const labels = fc.dictionary(fc.constantFrom(...LABELS), labelValue, { noNullPrototype: true });
const bounds = fc.uniqueArray(fc.constantFrom(-2, 0, 1e-7, 0.00001, 0.5, 1, 2.5, 1e6, 1e21), { maxLength: 5 });
const metric = fc.record({
  name: fc.constantFrom('hits', 'hits_total', 'jobs_total', 'jobs_count', 'jobs', 'x:y', 'size_bytes', 'up_info'),
  type: fc.constantFrom('C', 'G', 'H', 'S'),
  labelled: fc.boolean(),
  buckets: bounds.map((list) => list.sort((a, b) => a - b)),
  calls: fc.array(fc.tuple(labels, fc.double({ min: 0, max: 1e7, noNaN: true })), { maxLength: 6 }),
});
const setup = fc.record({
  openMetrics: fc.boolean(),
  defaults: fc.dictionary(fc.constantFrom('app', 'zone'), fc.constantFrom('shop', 5, ''), { noNullPrototype: true }),
  metrics: fc.uniqueArray(metric, { selector: ({ name }) => name, maxLength: 5 }),
});

function build(version, { openMetrics, defaults, metrics }) {
  const makers = oldRegistry(version, { openMetrics: openMetrics && WITH_OPENMETRICS.includes(version) });
  makers.old.setDefaultLabels({ ...defaults });
  for (const { name, type, labelled, buckets, calls } of metrics) {
    const made = makers[type](name, { labelNames: labelled ? LABELS : [], buckets: [...buckets], percentiles: [0, 1] });
    const method = { C: 'inc', G: 'set', H: 'observe', S: 'observe' }[type];
    for (const [given, value] of calls) made[method](labelled ? { ...given } : {}, value);
  }
  return makers.old;
}

it.each(ALL)('%s: legacy naming stores what the old page stored, and leaves that page as it was', async (version) => {
  let compared = 0;
  const property = fc.asyncProperty(setup, async (drawn) => {
    const [wrapped, untouched] = [build(version, drawn), build(version, drawn)];
    const { registry, openMetrics, codes } = bridge(wrapped);
    const pages = [await registry.metrics(), await openMetrics()];
    const oldPage = await untouched.metrics();
    expect(await wrapped.metrics()).toBe(oldPage);

    // Versions 11 to 14 wrote `\new` where `\\new` was due. That is mended, and must have been reported.
    const expected = codes().includes('PROMBRIDGE_LABEL_ESCAPED')
      ? oldPage.replaceAll('C:\\new', 'C:\\\\new')
      : oldPage;
    for (const page of pages) expect(storedSeries(page)).toEqual(storedSeries(expected));
    compared += Object.keys(storedSeries(expected)).length;
  });
  await fc.assert(property, { seed: 20, numRuns: 300 });
  expect(compared).toBeGreaterThan(1000);
});
