import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Registry } from '../../../src/index.js';
import { planMigration } from '../../../src/tools/migrate/plan.js';
import { recordingRules, relabelConfig } from '../../../src/tools/migrate/server-config.js';
import { searchFiles } from '../../../src/tools/queries/find-queries.js';
import { ROOT, runCli } from '../../cli/run-cli.js';
import { counter, gauge, page } from '../diff/pages.js';
import { ruleFile } from './fixing.js';

const planFor = (served, rules) =>
  planMigration(page(served), rules.length > 0 ? searchFiles([{ path: 'rules.yml', text: ruleFile(rules) }]) : []);
const statuses = ({ counters }) => Object.fromEntries(counters.map(({ metric, status }) => [metric, status]));

describe('a plan', () => {
  const free = counter('unread') + counter('either');
  const read = counter('top') + counter('bottom') + counter('idle', []) + counter('odd') + counter('both', [' => 7']);
  const served = free + read + counter('both_total', [' => 7']) + counter('clash') + gauge('clash_total') + gauge('g');
  const plan = planFor(served, ['top / bottom', 'sum(either or either_total)', 'idle > 0', 'rollup(odd)', 'both + g']);

  it('tells the counters that can move from those that must stay', () => {
    expect(statuses(plan)).toEqual({
      unread: 'free',
      either: 'free',
      top: 'read',
      bottom: 'read',
      idle: 'read',
      odd: 'read',
      both: 'read',
      clash: 'taken',
    });
    expect(plan.counters.find(({ metric }) => metric === 'bottom').queries).toMatchObject([{ owner: 'Q1', line: 5 }]);
  });

  it('gives a naming option under which a registry renames only the free ones', async () => {
    const registry = new Registry({ naming: plan.naming });
    for (const name of ['unread', 'top', 'both', 'moved_earlier']) registry.counter({ name, help: 'Help.' });
    const names = (await registry.gather()).map(({ name }) => name);
    expect(names.sort()).toEqual(['both', 'both_total', 'moved_earlier_total', 'top', 'unread_total']);
  });

  it('keeps on the server only the names that are read and not served already', () => {
    const kept = ['bottom', 'idle', 'odd', 'top'];
    expect(parse(relabelConfig(plan)).metric_relabel_configs.map(({ replacement }) => replacement)).toEqual(kept);
    expect(parse(recordingRules(plan)).groups[0].rules).toEqual(
      kept.map((record) => ({ record, expr: `${record}_total` })),
    );
  });

  it('frees nothing without queries, and everything that no query reads', () => {
    expect(planFor(counter('a'), [])).toMatchObject({ counters: [{ status: 'unchecked' }], naming: { legacy: ['a'] } });
    expect(planFor(counter('a'), ['up == 0']).naming).toBe('standard');
  });
});

it('shows what the half-migrated shop still takes from prom-client', async () => {
  const cwd = join(ROOT, 'fixtures/shop');
  const { code, stdout } = await runCli(['plan', 'after.js#legacy', '--dashboards', 'dashboards', '--rules', 'rules'], {
    cwd,
  });
  expect(code).toBe(0);
  expect(stdout).toMatch(/Must stay legacy[^]*dashboards\/.*:\d+:\d+ +panel "/);
  expect(stdout).toMatch(/Still from prom-client: \d+ of \d+ families\n/);
  expect(stdout).toContain(
    "new Registry({ naming: { default: 'standard', legacy: ['http_requests', 'jobs', 'orders_failed'] } })",
  );
});
