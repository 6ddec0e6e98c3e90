import { afterAll, beforeAll, expect, it } from 'vitest';
import { ANSWERED, EMPTY, MILL } from '../tools/impact/dead/mill.js';
import { startPrometheus } from './harness.js';

// The unit tests expect audit to call the first list dead and the second alive. Here Prometheus confirms both lists.

let prometheus: Awaited<ReturnType<typeof startPrometheus>>;

beforeAll(async () => {
  prometheus = await startPrometheus({ history: [MILL] });
});
afterAll(() => prometheus.stop());

const answer = (expr: string) => prometheus.query(expr, prometheus.timeOf(0));

it.each(EMPTY)('%s gives nothing', async (expr, reason) => {
  if (reason === 'invalid') await expect(answer(expr)).rejects.toThrow(/parse error/);
  else expect(await answer(expr)).toEqual([]);
});

it.each(ANSWERED)('%s gives series', async (expr) => {
  expect(await answer(expr)).not.toEqual([]);
});
