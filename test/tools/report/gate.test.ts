import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { Options } from '../../../src/diff.js';
import { DASHBOARD, dashboardWith, NEW_PAGE, OLD_PAGE, RULES } from '../../cli/samples.js';
import { reportFor, withQueries } from './reports.js';

const PAGES = {
  'a rename': NEW_PAGE,
  'a label value that did not occur': OLD_PAGE.replace('jobs{queue="café"} 3', 'jobs{queue="tea"} 3'),
  'a new metric': `${OLD_PAGE}fresh 1\n`,
};
const RENAME = { id: 'metric-renamed', subject: 'jobs', reason: 'Planned.' } as const;

const gated = (gate: Options, files = {}) => reportFor(files, (at) => ({ ...withQueries(at), ...gate }));

describe('without queries', () => {
  it.each([
    ['a rename', ['breaking', 'warning', 'info']],
    ['a label value that did not occur', ['warning', 'info']],
    ['a new metric', ['info']],
  ] as const)('%s fails at %j', async (change, levels) => {
    for (const failOn of ['breaking', 'warning', 'info', 'never'] as const) {
      const { ok } = await reportFor({ 'new.prom': PAGES[change] }, () => ({ failOn }));
      expect([failOn, ok]).toEqual([failOn, !levels.includes(failOn)]);
    }
  });

  it('a configured severity replaces the usual one', async () => {
    const report = await reportFor({}, () => ({ severities: { 'metric-renamed': 'warning' } }));
    expect(report).toMatchObject({ ok: true, changes: [{ severity: 'warning' }] });
  });
});

describe('with queries', () => {
  const unread = { 'new.prom': OLD_PAGE, 'old.prom': `${OLD_PAGE}unread 1\n` };

  it('a change that none reads is only reported', async () => {
    expect(await gated({ failOn: 'info' }, unread)).toMatchObject({
      ok: true,
      changes: [{ severity: 'breaking', fails: false }],
    });
  });

  it('unless the configuration gives its kind a severity', async () => {
    expect((await gated({ severities: { 'metric-removed': 'breaking' } }, unread)).ok).toBe(false);
  });

  it('queries that have moved with a rename pass, and are not told to move or to keep the name', async () => {
    const moved = {
      'work.json': DASHBOARD.replace('jobs', 'jobs_total'),
      'work.yml': RULES.replace('jobs', 'jobs_total'),
    };
    expect(await gated({}, moved)).toMatchObject({ ok: true, changes: [{ id: 'metric-renamed', remedies: [] }] });
  });

  it('a query that counts twice fails', async () => {
    const files = {
      'new.prom': OLD_PAGE + NEW_PAGE.split('# HELP depth')[0],
      'work.json': dashboardWith(['All', 'sum({__name__=~"jobs.*"})']),
    };
    const { ok, queries } = await gated({}, files);
    expect([ok, queries[0]]).toMatchObject([false, { verdict: 'changed', id: 'query-counts-twice', fails: true }]);
  });

  it.each([
    ['query-changed', { 'new.prom': OLD_PAGE.replace('depth 7', 'depth{zone="a"} 3\ndepth{zone="b"} 4') }, 'warning'],
    ['query-unknown', { 'new.prom': OLD_PAGE, 'work.json': dashboardWith(['Odd', 'depth default 0']) }, 'info'],
  ] as const)('%s passes until the level or its severity says otherwise', async (id, files, failOn) => {
    expect((await gated({}, files)).ok).toBe(true);
    expect((await gated({ failOn }, files)).ok).toBe(false);
    expect((await gated({ severities: { [id]: 'breaking' } }, files)).ok).toBe(false);
  });
});

describe('an acceptance', () => {
  it('of a change covers the queries that it breaks, whose verdict stays', async () => {
    const report = await gated({ accepted: [RENAME] });
    expect(report).toMatchObject({ ok: true, notices: [] });
    expect(report.queries[0]).toMatchObject({ verdict: 'broken', fails: false, accepted: { reason: 'Planned.' } });
  });

  it('does not cover a query that another change breaks too', async () => {
    const files = {
      'new.prom': NEW_PAGE.split('# HELP depth')[0],
      'work.json': dashboardWith(['Both', 'sum(jobs) + sum(depth)']),
    };
    expect((await gated({ accepted: [RENAME] }, files)).queries.map(({ fails }) => fails)).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('of a query covers that one alone', async () => {
    const { queries } = await reportFor({}, (at) => ({
      ...withQueries(at),
      accepted: [{ id: 'query-broken', subject: `${at('work.json')}#Job rate`, reason: 'Retired.' }],
    }));
    expect(queries.filter(({ fails }) => fails).map(({ subject }) => subject)).toEqual(['work.yml#JobsStalled']);
  });

  it.each([
    ['2030-01-31T23:59:59Z', true, []],
    ['2030-02-01T00:00:00Z', false, [{ id: 'acceptance-expired' }]],
  ])('that expires on 31 January: at %s, passing is %s', async (now, ok, notices) => {
    vi.setSystemTime(now);
    onTestFinished(() => void vi.useRealTimers());
    expect(await gated({ accepted: [{ ...RENAME, expires: '2030-01-31' }] })).toMatchObject({ ok, notices });
  });

  it('that matches nothing is reported, as is such a rename', async () => {
    const report = await gated({
      accepted: [{ ...RENAME, id: 'metric-removed' }],
      renames: [{ metric: 'absent', to: 'x' }],
    });
    expect(report).toMatchObject({ ok: false, notices: [{ id: 'acceptance-unused' }, { id: 'rename-unused' }] });
  });
});
