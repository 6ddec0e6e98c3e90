import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { storedSeries } from '../../stored-series.js';

function scrape(...apis: string[]) {
  const file = fileURLToPath(new URL('cluster-service.cjs', import.meta.url));
  return storedSeries(execFileSync(process.execPath, [file, ...apis], { encoding: 'utf8', timeout: 50_000 }));
}

let expected: Record<string, number>;
beforeAll(() => {
  expected = scrape('prom-client', 'prom-client');
  expect(expected).toMatchObject({ jobs: 3, 'average{env="test"}': 1.5 });
});

it.each(['prombridge/prom-client', 'prombridge', 'prom-client'])(
  "a primary on %s gets the series of prom-client's cluster from workers on the drop-in",
  (primary) => expect(scrape(primary, 'prombridge/prom-client')).toEqual(expected),
);

it("once joined, prom-client's setRegistries also chooses what the drop-in shares", () => {
  expect(scrape('prombridge/prom-client', 'prombridge/prom-client', 'prom-client')).toEqual(expected);
});
