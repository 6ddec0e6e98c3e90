import { describe, expect, it } from 'vitest';
import { renderReport, type Options } from '../../../src/diff.js';
import { REPORT_FORMATS } from '../../../src/tools/report/format.js';
import { dashboardWith, OLD_PAGE } from '../../cli/samples.js';
import { auditOf, MILL, rulesWith } from '../impact/dead/mill.js';
import { reportFor } from './reports.js';

const diffOf = (next: string, rules: string[], gate: Options = {}) =>
  reportFor({ 'old.prom': MILL, 'new.prom': next, 'work.yml': rulesWith(...rules) }, (at) => ({
    rules: at('work.yml'),
    ...gate,
  }));

describe('in a diff, a dead query', () => {
  it('that was dead before is counted and fails nothing', async () => {
    const report = await diffOf(MILL, ['mill_wheel_speed{gear="2"}']);
    expect(report).toMatchObject({
      ok: true,
      queries: [{ verdict: 'unaffected', id: 'query-dead', severity: 'info' }],
    });
    expect(renderReport(report)).toMatch(/0 unknown; 1 dead\n$/);
  });

  it('fails once the level or its severity says so', async () => {
    for (const gate of [{ failOn: 'info' }, { severities: { 'query-dead': 'breaking' } }] as const)
      expect((await diffOf(MILL, ['mill_wheel_speed{gear="2"}'], gate)).ok).toBe(false);
  });

  it.each(['mill_flour_total{grain="rye"}', 'mill_flour'])('fails if it reads a new metric: %s', async (expr) => {
    const report = await diffOf(`${MILL}# TYPE mill_flour_total counter\nmill_flour_total{kind="fine"} 1\n`, [expr]);
    expect(report).toMatchObject({ ok: false, queries: [{ id: 'query-dead', severity: 'breaking' }] });
  });

  it('that the change broke is reported as broken, once', async () => {
    const report = await diffOf(MILL.replace(/.*wheel.*\n/g, ''), ['mill_wheel_speed']);
    expect(report.queries).toMatchObject([{ id: 'query-broken', dead: { reason: 'no-metric', confidence: 'sure' } }]);
    expect(renderReport(report)).not.toMatch(/dead|unguarded/);
  });
});

it('a diff names what it does not guard, but no exporter, recorded series or other job', async () => {
  const foreign = ['node_load1', 'up', 'a:b', 'loaves{job="bakery"}', 'mill_wheel_speed{job="mill"}'];
  const { ok, queries } = await diffOf(MILL, ['mill_oven_heat', 'http_requests_total', ...foreign]);
  expect([ok, queries.flatMap(({ unguarded = [] }) => unguarded)]).toEqual([
    true,
    ['mill_oven_heat', 'http_requests_total'],
  ]);
});

describe('an audit', () => {
  const files = { 'mon/rules.yml': rulesWith('mill_sacks > 1', 'mill_wheel_speed', 'http_requests_total') };

  it('fails on a dead query unless it is accepted, and ignores acceptances of changes', async () => {
    const { ok, queries } = await auditOf(files);
    expect(ok).toBe(false);
    const accepted = [
      { id: 'metric-removed', subject: 'mill_oven_heat', reason: 'Sold.' },
      { id: 'query-dead', subject: queries[0].subject, reason: 'Next week.' },
    ] as const;
    const again = await auditOf({}, { accepted, rules: queries[0].file });
    expect(again).toMatchObject({ ok: true, notices: [] });
  });

  it('passes a dead query that Grafana hides', async () => {
    const dashboard = dashboardWith(['Sacks', 'mill_sacks']).replace('"expr"', '"hide": true, "expr"');
    expect(await auditOf({ 'mon/mill.json': dashboard })).toMatchObject({
      ok: true,
      queries: [{ hidden: true, dead: { reason: 'wrong-suffix' } }],
    });
  });

  it.each(REPORT_FORMATS)('shows the dead, the unguarded and the unread as %s', async (format) => {
    const output = renderReport(await auditOf(files), format);
    for (const text of ['There is no series mill_sacks', 'unguarded', 'http_requests_total', 'mill_sift_seconds'])
      expect(output).toContain(text);
    expect(output).not.toMatch(/No changes|Nothing changes/);
  });
});

it('an unparsed query that names a removed metric fails the run, unless the removal is accepted', async () => {
  const files = {
    'new.prom': OLD_PAGE.replace(/.*depth.*\n/g, ''),
    'work.json': dashboardWith(['Odd', 'depth default 0']),
  };
  const run = (accepted = []) => reportFor(files, (at) => ({ dashboards: at('work.json'), accepted }));
  expect(await run()).toMatchObject({ ok: false, queries: [{ id: 'query-unknown', fails: true }] });
  expect((await run([{ id: 'metric-removed', subject: 'depth', reason: 'Planned.' }])).ok).toBe(true);
});
