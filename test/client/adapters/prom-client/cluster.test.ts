import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { declaredTypes, storedSeries } from '../../../stored-series.js';

const run = (service, ...args) =>
  JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(new URL(`${service}-service.cjs`, import.meta.url)), ...args], {
      encoding: 'utf8',
      timeout: 40_000,
    }),
  );
const matching = (pattern, page) =>
  Object.entries(storedSeries(page))
    .filter(([series]) => pattern.test(series))
    .sort();

it('two workers give the same aggregates after the move, for the default metrics too', () => {
  const [[before], [after]] = [run('cluster', 'prom-client', 'before'), run('cluster', 'prom-client', 'after')];
  expect(storedSeries(before)).toMatchObject({ 'app_jobs{queue="mail"}': 3, app_average: 15, app_max: 20 });
  const steady = /^app_|^nodejs_version_info|^process_max_fds/;
  expect(matching(steady, after)).toEqual(matching(steady, before));
  expect(declaredTypes(after)).toEqual(declaredTypes(before));
  const names = (page) => matching(/^process_|heap|lag|_total$/, page).map(([series]) => series);
  expect(names(after)).toEqual(names(before));
});

it.each([
  'prom-client-11',
  'prom-client-12',
  'prom-client-13',
  'prom-client-14',
  'prom-client',
  '@prometheus-io/client',
  '@platformatic/prom-client',
])('a real cluster registry of %s aggregates new metrics, and is read by fromPromClient', (library) => {
  const [direct, wrapped] = run('cluster', library, 'after');
  expect(storedSeries(direct)).toMatchObject({
    'app_jobs{queue="mail"}': 3,
    app_min: 10,
    'app_seconds_bucket{le="1"}': 1,
  });
  expect(matching(/^app_/, wrapped)).toEqual(matching(/^app_/, direct));
});

it('a real worker registry is read by fromPromClient', () => {
  expect(storedSeries(run('worker'))).toEqual({ jobs: 3 });
});
