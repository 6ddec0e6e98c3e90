import client from 'prom-client';
import { expect, it } from 'vitest';
import { Registry } from '../../../src/index.js';

const options = { name: 's', help: 'Help.', percentiles: [0, 0.001, 0.01, 0.05, 0.5, 0.9, 0.95, 0.99, 0.999, 1] };
const scattered = (i) => (i * Math.SQRT2) % 1;

async function quantiles(summary, values) {
  for (const value of values) summary.observe(value);
  return (await summary.get()).values.slice(0, -2).map(({ value }) => value);
}

it.each([[[7]], [[100, 100, 100, 50, 50]], [Array.from({ length: 150 }, (_, i) => Math.round(scattered(i) * 90) - 9)]])(
  "a few observations give exactly prom-client's quantiles (%#)",
  async (values) => {
    const theirs = await quantiles(new client.Summary({ ...options, registers: [] }), values);
    expect(await quantiles(new Registry().summary(options), values)).toEqual(theirs);
  },
);

it.each([
  ['uniform', scattered],
  ['long-tailed', (i) => 1 / (1.00001 - scattered(i))],
  ['rising', (i) => i],
  ['falling', (i) => -i],
  ['two-peaked', (i) => scattered(i) + (i % 10 < 3 ? 1000 : 0)],
])('of 200,000 %s observations, a quantile is off by under 1%% of its distance to the nearer end', async (_, at) => {
  const values = Array.from({ length: 200_000 }, (_, i) => at(i));
  const estimates = await quantiles(new Registry().summary(options), values);
  options.percentiles.forEach((quantile, i) => {
    const rank = values.filter((value) => value <= estimates[i]).length / values.length;
    expect(Math.abs(rank - quantile), `${quantile}`).toBeLessThan(0.01 * Math.min(quantile, 1 - quantile) + 1e-5);
  });
});
