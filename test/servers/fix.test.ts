import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { findQueries } from '../../src/tools/queries/find-queries.js';
import { folderWith, ROOT, runCli } from '../cli/run-cli.js';
import { prometheusWith, tryFix } from './fix/trial.js';
import { eventually, scrapePages } from './harness.js';

const SHOP = join(ROOT, 'fixtures/shop');
const OLD = await createRequire(import.meta.url)(join(SHOP, 'before.js')).register.metrics();
const COUNTERS = /\b(http_requests|jobs|orders_failed)(?=[{ ])(?<=(?:^|HELP |TYPE )\w+)/gm;
const SUFFIXED = OLD.replace(COUNTERS, '$1_total');
const CHANGES = {
  'counters suffixed': SUFFIXED,
  'everything prefixed': OLD.replace(/^(# \w+ )?(?=\w)/gm, '$1shop_'),
  'a label renamed': OLD.replace(/\bstatus=/g, 'status_code='),
  'a label renamed on one of its metrics': OLD.replace(/^(jobs\{)queue=/gm, '$1queue_name='),
  'bounds respelled': OLD.replace(/le="(\d+)"/g, 'le="$1.0"'),
};

const SHOP_QUERIES = findQueries(
  ['dashboards/shop.json', 'rules/shop.yml'].map((path) => ({ path, text: readFileSync(join(SHOP, path), 'utf8') })),
)
  .filter(({ kind }) => kind !== 'variable')
  .map(({ expr }) => expr.replace('$route', '.+').replace(/\$__rate_interval|\b1d\b/, '5m'));
const BY_NAME = 'sum({__name__=~"jobs(_total)?"})';
const BY_BOUND = 'sum(http_request_duration_seconds_bucket{le=~"1|5"})';

const selector = fc.constantFrom(
  'http_requests',
  'http_requests{status="500"}',
  'http_requests{status!~"2..",route="/cart"}',
  'jobs',
  'jobs{queue!="sms"}',
  'queue_depth',
  'http_request_duration_seconds_bucket{le="1"}',
  'http_request_duration_seconds_count',
);
const labels = fc.subarray(['status', 'route', 'queue', 'le'], { maxLength: 2 }).map((names) => names.join(', '));
const operand = fc.oneof(
  selector,
  selector.map((each) => `rate(${each}[5m] offset 1m)`),
  selector.map((each) => `label_replace(${each}, "route", "$1", "status", "(.)..")`),
);
const aggregated = fc
  .tuple(fc.constantFrom('sum by', 'max without', 'count by'), labels, operand)
  .map(([operator, names, inner]) => `${operator} (${names}) (${inner})`);
const side = fc.oneof(operand, aggregated);
const joined = fc
  .tuple(side, fc.constantFrom('/', '+', 'and', 'unless', 'or'), fc.constantFrom('', 'on', 'ignoring'), labels, side)
  .map(
    ([left, operator, keyword, names, right]) => `${left} ${operator} ${keyword && `${keyword} (${names})`} ${right}`,
  );
const RANDOM_QUERIES = fc.sample(fc.oneof(aggregated, joined, joined), { seed: 6, numRuns: 300 });

describe('on real Prometheus, a fixed query gives what the original gave', () => {
  it('on the shop, where only a regex is left alone', async () => {
    const answer = await prometheusWith([OLD, ...Object.values(CHANGES)]);
    const queries = [
      ...SHOP_QUERIES,
      BY_NAME,
      BY_BOUND,
      'sum by (queue) (jobs)',
      'sum(http_request_duration_seconds_bucket{le="1"})',
    ];
    const left = {};
    for (const [change, after] of Object.entries(CHANGES)) {
      const trial = await tryFix(answer, OLD, after, queries);
      expect(trial.rewritten, change).toBeGreaterThan(0);
      if (trial.left.length > 0) left[change] = trial.left;
    }
    expect(left).toEqual({ 'everything prefixed': [BY_NAME], 'bounds respelled': [BY_BOUND] });
  });

  it('for random queries', async () => {
    const answer = await prometheusWith([OLD, ...Object.values(CHANGES)]);
    const answers = await Promise.all(RANDOM_QUERIES.map((expr) => answer(expr, OLD)));
    const working = RANDOM_QUERIES.filter((_, index) => answers[index] !== 'error' && answers[index].length > 0);
    for (const [change, after] of Object.entries(CHANGES)) {
      const { rewritten, left } = await tryFix(answer, OLD, after, working);
      expect(rewritten, change).toBeGreaterThan(left.length);
    }
  });

  it('before, during and after dual naming, when it reads both names', async () => {
    const dual = OLD + SUFFIXED.match(/^(?:# \w+ )?(?:http_requests|jobs|orders_failed)_total.*\n/gm).join('');
    const answer = await prometheusWith([OLD, dual, SUFFIXED]);
    const queries = [...SHOP_QUERIES, 'count(jobs offset 1m)', 'absent(jobs{queue="none"})'];
    const { fixed, left } = await tryFix(answer, OLD, SUFFIXED, queries, { bothNames: true });
    expect(left).toEqual([]);
    for (const [index, expr] of queries.entries()) {
      for (const exposition of [OLD, dual])
        expect(await answer(fixed[index], exposition), expr).toEqual(await answer(expr, OLD));
    }
  });
});

it('the configuration that plan prints passes promtool and keeps the old names', async () => {
  const emit = async (what) =>
    (await runCli(['plan', 'before.js#register', '-d', 'dashboards', '-r', 'rules', '--emit', what], { cwd: SHOP }))
      .stdout;
  const [scrapeConfig, rules] = [parse(await emit('relabel')), await emit('rules')];
  const config = stringify({ rule_files: ['rules.yml'], scrape_configs: [{ job_name: 'shop', ...scrapeConfig }] });
  const cwd = folderWith({ 'prometheus.yml': config, 'rules.yml': rules });
  expect(execFileSync('promtool', ['check', 'config', 'prometheus.yml'], { cwd, encoding: 'utf8' })).toContain(
    '3 rules found',
  );

  const [relabelled, recorded] = await Promise.all([
    scrapePages({ old: OLD, next: SUFFIXED }, { scrapeConfig }),
    scrapePages({ next: SUFFIXED }, { rules: rules.replace('    rules:', '    interval: 1s\n    rules:') }),
  ]);
  onTestFinished(relabelled.stop);
  onTestFinished(recorded.stop);
  const old = await relabelled.stored('old');
  expect(await relabelled.stored('next')).toEqual(old);
  const restored = async () =>
    (await recorded.query('count(count by (__name__) ({__name__=~"jobs|http_requests|orders_failed"})) == 3')).length;
  await eventually(restored, 'the recording rules');
  expect(await recorded.stored('next')).toEqual(expect.arrayContaining(old));
});
