import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Registry } from '../../../src/index.js';

async function observed(values: number[], native) {
  const registry = new Registry();
  const histogram = registry.histogram({ name: 'h', help: 'H.', native });
  for (const value of values) histogram.observe(value);
  return (await registry.gather())[0].points[0].native;
}

it('puts a value where the logarithm says, away from the bounds', async () => {
  const magnitude = fc.double({ min: Number.MIN_VALUE, max: Number.MAX_VALUE, noNaN: true });
  const property = fc.asyncProperty(magnitude, fc.integer({ min: -4, max: 8 }), async (value, schema) => {
    const position = Math.log2(value) * 2 ** schema;
    fc.pre(Math.abs(position - Math.round(position)) > 1e-6);
    const { positive, negative } = await observed([value, -value], { schema, zeroThreshold: 0 });
    expect([positive, negative]).toEqual(Array(2).fill([{ index: Math.ceil(position) + 0, count: 1 }]));
  });
  await fc.assert(property, { seed: 6, numRuns: 500 });
});

it.each([
  [0, 1, 0],
  [0, 1.0000000000000002, 1],
  [3, 0.5, -8],
  [8, 2 ** -1074, -1074 * 256],
  [-1, 4, 1],
  [-1, 4.000000000000001, 2],
  [-2, 1 / 16, -1],
])('at schema %d the value %d is in bucket %d', async (schema, value, index) => {
  expect((await observed([value], { schema, zeroThreshold: 0 })).positive).toEqual([{ index, count: 1 }]);
});

it('counts magnitudes up to the threshold as zero', async () => {
  expect(await observed([0, -0.001, 0.001, 1], { zeroThreshold: 0.001 })).toMatchObject({ zeroCount: 3, negative: [] });
  expect(await observed([], true)).toMatchObject({ schema: 3, zeroThreshold: 2 ** -128 });
});

it('meets the bucket limit by lowering the schema, as if it had started there', async () => {
  const values = Array.from({ length: 500 }, (_, i) => (i % 7 === 0 ? -1 : 1) * 1.03 ** (i - 250));
  const limited = await observed(values, { schema: 8, maxBuckets: 30 });
  const size = ({ positive, negative }) => positive.length + negative.length;
  expect(size(limited)).toBeLessThanOrEqual(30);
  expect(limited).toEqual(await observed(values, { schema: limited.schema, maxBuckets: 1000 }));
  expect(size(await observed(values, { schema: limited.schema + 1, maxBuckets: 1000 }))).toBeGreaterThan(30);
});
