import { expect, it } from 'vitest';
import { mergeFamilies } from '../../../src/client/cluster/merge.js';
import { FamilyPacker, FamilyUnpacker } from '../../../src/client/cluster/packing.js';
import { type Problem, Registry } from '../../../src/index.js';
import { runBlocking } from '../../../src/model/steps.js';

const help = 'Help.';

function familiesOf(fill: (registry: Registry) => unknown) {
  const registry = new Registry();
  fill(registry);
  return registry.gatherBlocking();
}

/** Fills one registry per worker, and merges them after the way over the wire. */
function merged<Input>(inputs: Input[], fill: (registry: Registry, input: Input) => unknown) {
  const problems: Problem[] = [];
  const packed = inputs.map((input) =>
    new FamilyPacker().pack(
      familiesOf((registry) => fill(registry, input)),
      [],
    ),
  );
  const families = packed.flatMap((text) => new FamilyUnpacker().unpack(text, new Map()).families);
  const [family] = runBlocking(mergeFamilies(families, (problem) => problems.push(problem)));
  return { points: family?.points, problems };
}

it.each([
  ['sum', 9],
  ['first', 2],
  ['min', 1],
  ['max', 6],
  ['average', 3],
  ['omit', undefined],
] as const)('combines values by %s', (aggregator, value) => {
  const { points } = merged([2, 6, 1], (registry, own) => registry.gauge({ name: 'g', help, aggregator }).set(own));
  expect(points).toEqual(value && [{ labels: {}, value }]);
});

it('carries NaN, infinity and any label value', () => {
  const { points } = merged([NaN, Infinity], (registry, value) =>
    registry.gauge({ name: 'g', help, labelNames: ['a'] }).set({ a: `"\n\\é${value}` }, value),
  );
  expect(points).toEqual([NaN, Infinity].map((value) => ({ labels: { a: `"\n\\é${value}` }, value })));
});

it.each([false, true])('adds histograms up to what one process would have counted (native: %s)', (native) => {
  const observe = (registry: Registry, values: number[]) => {
    const histogram = registry.histogram({ name: 'h', help, native: native && { maxBuckets: 4 } });
    for (const value of values) histogram.observe(value);
  };
  // The second worker has to lower its resolution, and the first does not.
  const inputs = [
    [1, 0],
    [1, 2, 4, 8, 16, -2],
  ];
  expect(merged(inputs, observe).points).toEqual(familiesOf((registry) => observe(registry, inputs.flat()))[0].points);
});

it('widens unequal zero buckets to a bucket bound', () => {
  const { points } = merged([0.1, 1.5], (registry, zeroThreshold) => {
    const histogram = registry.histogram({ name: 'h', help, native: { schema: 0, zeroThreshold } });
    for (const value of [1, 1.75, 3]) histogram.observe(value);
  });
  expect(points).toMatchObject([{ native: { zeroThreshold: 2, zeroCount: 4, positive: [{ index: 2, count: 2 }] } }]);
});

it('serves only the buckets that all workers have, and reports it', () => {
  const { points, problems } = merged(
    [
      [1, 5],
      [2, 5],
    ],
    (registry, buckets) => registry.histogram({ name: 'h', help, buckets }).observe(1),
  );
  expect(points).toMatchObject([
    {
      buckets: [
        { le: { text: '5' }, count: 2 },
        { le: { text: '+Inf' }, count: 2 },
      ],
    },
  ]);
  expect(problems).toMatchObject([{ code: 'PROMBRIDGE_BOUNDS_MENDED', metric: 'h' }]);
});

it('keeps the newest exemplar and the earliest created time', () => {
  const { points } = merged([2, 3, 1], (registry, time) => {
    const exemplar = { labels: { id: String(time) }, value: 1, timestampMs: time };
    const point = { labels: {}, value: 1, exemplar, createdSeconds: time };
    registry.register({ collect: () => [{ type: 'counter', name: 'c_total', help, points: [point] }] });
  });
  expect(points).toMatchObject([{ value: 3, createdSeconds: 1, exemplar: { labels: { id: '3' } } }]);
});

it("combines each of a summary's samples", () => {
  const { points } = merged([2, 4], (registry, value) =>
    registry.summary({ name: 's', help, percentiles: [0.5], aggregator: 'average' }).observe(value),
  );
  expect(points).toMatchObject([{ quantiles: [{ value: 3 }], sum: 3, count: 1 }]);
});

it('serves each different info once', () => {
  const { points } = merged(['1', '2', '1'], (registry, version) =>
    registry.info({ name: 'build', help, labelNames: ['version'] }).set({ version }),
  );
  expect(points).toEqual([{ labels: { version: '1' } }, { labels: { version: '2' } }]);
});

it.each([
  ['sum', true],
  ['min', false],
] as const)('under %s, a state that only some workers have on is %s', (aggregator, enabled) => {
  const { points } = merged(['up', 'down'] as const, (registry, state) =>
    registry.stateSet({ name: 'link', help, states: ['up', 'down'], aggregator }).set(state),
  );
  expect(points).toMatchObject([{ states: [{ enabled }, { enabled }] }]);
});

it('sends labels again only when the series have changed, or the primary lacks them', () => {
  const [registry, packer, unpacker] = [new Registry(), new FamilyPacker(), new FamilyUnpacker()];
  const gauge = registry.gauge({ name: 'g', help, labelNames: ['queue'] });
  let known = new Map();
  const sendsLabels = () => {
    const expected = registry.gatherBlocking();
    const packed = packer.pack(expected, [...known.keys()]);
    const { families, lists } = unpacker.unpack(packed, known);
    expect(families).toEqual(expected);
    known = new Map(lists);
    return Buffer.from(packed, 'base64').includes('mail');
  };
  const changes = [
    () => gauge.set({ queue: 'mail' }, 1),
    () => gauge.set({ queue: 'mail' }, 2),
    () => gauge.set({ queue: 'sms' }, 3),
    () => (gauge.remove('sms'), gauge.set({ queue: 'fax' }, 4)),
    () => known.clear(),
  ];
  expect(changes.map((change) => (change(), sendsLabels()))).toEqual([true, false, true, true, true]);
});
