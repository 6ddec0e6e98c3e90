import { expect, it, onTestFinished } from 'vitest';
import { Registry } from '../../src/index.js';
import { scrapePages } from './harness.js';

const SCHEMAS = [-4, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8];

function histogram(schema: number, values: number[]) {
  const registry = new Registry();
  const metric = registry.histogram({ name: 'h', help: 'H.', buckets: [], native: { schema, maxBuckets: 1000 } });
  for (const value of values) metric.observe(value);
  return registry;
}

it('a value on one of the bounds that Prometheus reports, and the next float up, fall on either side of it', async () => {
  const octave = Array.from({ length: 1024 }, (_, i) => 2 ** ((i + 0.5) / 1024));
  const pages = await Promise.all(
    SCHEMAS.map(async (schema) => [`s${schema}`, await histogram(schema, octave).encode('protobuf')]),
  );
  const prometheus = await scrapePages(Object.fromEntries(pages), { protobuf: true });
  onTestFinished(prometheus.stop);

  for (const schema of SCHEMAS) {
    const [stored] = await prometheus.query(`h{job="s${schema}"}`);
    const bounds = stored.histogram[1].buckets.map(([, , upper]) => Number(upper));
    expect(bounds).toHaveLength(Math.max(2 ** schema, 1));
    const indexes = async (values) =>
      (await histogram(schema, values).gather())[0].points[0].native.positive.map(({ index }) => index);
    expect(await indexes(bounds), `schema ${schema}`).toEqual(bounds.map((_, i) => i + 1));
    expect(await indexes(bounds.map(nextUp)), `schema ${schema}`).toEqual(bounds.map((_, i) => i + 2));
  }
});

function nextUp(value: number) {
  const floats = Float64Array.of(value);
  new BigInt64Array(floats.buffer)[0]++;
  return floats[0];
}
