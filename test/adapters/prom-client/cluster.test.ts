import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { declaredTypes, storedSeries } from '../../stored-series.js';

const service = fileURLToPath(new URL('cluster-service.cjs', import.meta.url));
const run = (...args) =>
  JSON.parse(execFileSync(process.execPath, [service, ...args], { encoding: 'utf8', timeout: 40_000 }));
const matching = (pattern, page) =>
  Object.entries(storedSeries(page))
    .filter(([series]) => pattern.test(series))
    .sort();

it('two workers give the same aggregates after the move, for the default metrics too', () => {
  const [[before], [after]] = [run('prom-client', 'before'), run('prom-client', 'after')];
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
  '@platformatic/prom-client',
])('a real cluster registry of %s aggregates new metrics, and is read by fromPromClient', (library) => {
  const [direct, wrapped] = run(library, 'after');
  expect(storedSeries(direct)).toMatchObject({
    'app_jobs{queue="mail"}': 3,
    app_min: 10,
    'app_seconds_bucket{le="1"}': 1,
  });
  expect(matching(/^app_/, wrapped)).toEqual(matching(/^app_/, direct));
});
