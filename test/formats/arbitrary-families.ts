import fc from 'fast-check';
import { boundOf } from '../../src/model/numbers.js';

const text = fc.string({ unit: fc.constantFrom(...'ab 1"\\\n,{}#=é☃𝄞\t'), maxLength: 6 });
const labelName = fc.constantFrom('a', 'b', 'zone', 'constructor', '__proto__', 'http.method');
const labels = fc
  .uniqueArray(fc.tuple(labelName, text.filter(Boolean)), { selector: ([name]) => name, maxLength: 3 })
  .map((pairs) => Object.fromEntries(pairs.sort()));
const value = fc.double().map((number) => number + 0);
const amount = fc.double({ min: 0, noNaN: true });
const count = fc.oneof(
  fc.nat(1000),
  fc.maxSafeNat().map((number) => Math.floor(number / 64)),
);
const timestampMs = fc.integer({ min: 1e12, max: 2e12 });
const createdSeconds = timestampMs.map((milliseconds) => milliseconds / 1000);
const exemplar = fc.record({ labels, value, timestampMs }, { requiredKeys: ['labels', 'value'] });
const ascending = (number) => fc.uniqueArray(number, { maxLength: 4 }).map((list) => list.sort((a, b) => a - b));

const nativeSide = ascending(fc.integer({ min: -6, max: 6 })).chain((indexes) =>
  fc.tuple(
    ...indexes.map((index) => fc.record({ index: fc.constant(index), count: fc.oneof(count, fc.constant(0.5)) })),
  ),
);
const native = fc.record({
  schema: fc.integer({ min: -4, max: 8 }),
  zeroThreshold: fc.constantFrom(0, 2 ** -128),
  zeroCount: count,
  positive: nativeSide,
  negative: nativeSide,
});

const point = (required, optional = {}) =>
  fc.record({ labels, timestampMs, ...required, ...optional }, { requiredKeys: ['labels', ...Object.keys(required)] });

const histogram = (required, optional?) =>
  ascending(fc.double({ min: 1e-9, max: 1e22, noNaN: true }))
    .chain((bounds) => {
      const bucket = (le) =>
        fc.record({ le: fc.constant(boundOf(le)), count, exemplar }, { requiredKeys: ['le', 'count'] });
      return point({ buckets: fc.tuple(...[...bounds, Infinity].map(bucket)), sum: amount, ...required }, optional);
    })
    .map((drawn) => {
      let total = 0;
      return {
        ...drawn,
        buckets: drawn.buckets.map((bucket) => ({ ...bucket, count: (total += bucket.count) })),
        count: total,
      };
    });

const quantiles = ascending(fc.constantFrom(0, 0.5, 0.99, 1)).chain((list) =>
  fc.tuple(...list.map((quantile) => fc.record({ quantile: fc.constant(boundOf(quantile)), value: amount }))),
);
const states = fc.uniqueArray(fc.record({ name: text.filter(Boolean), enabled: fc.boolean() }), {
  selector: ({ name }) => name,
  minLength: 1,
  maxLength: 3,
});

const family = (type: string, suffix: string, points) =>
  fc.record({
    type: fc.constant(type),
    name: fc.constantFrom('a', 'b:c', 'jobs', 'constructor', 'my.métric', 'x1').map((stem) => stem + suffix),
    help: text.map((help) => help.trim()),
    points: fc.uniqueArray(points, { selector: (drawn) => JSON.stringify(drawn.labels), maxLength: 3 }),
  });

/** Valid families of every type, with awkward text and numbers. No two share the start of their names. */
export const families = fc.uniqueArray(
  fc.oneof(
    family('counter', '_total', point({ value: amount }, { exemplar, createdSeconds })),
    family('gauge', '', point({ value })),
    family('unknown', '', point({ value })),
    family('info', '_info', point({})),
    family('stateset', '_state', point({ states })),
    family('summary', '', point({ quantiles, count, sum: amount }, { createdSeconds })),
    family('histogram', '', histogram({}, { createdSeconds })),
    family('histogram', '', histogram({ native })),
    family('gaugehistogram', '', histogram({})),
  ),
  { selector: ({ name }) => name[0], maxLength: 4 },
);
