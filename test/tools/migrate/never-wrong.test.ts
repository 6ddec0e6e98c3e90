import { describe, expect, it } from 'vitest';
import { judgeQueries } from '../../../src/tools/impact/judge-queries.js';
import { rewritableChanges } from '../../../src/tools/migrate/fix/rewritable.js';
import { findQueries } from '../../../src/tools/queries/find-queries.js';
import { counter, diff, gauge, values } from '../diff/pages.js';
import { expectLeftAlone, expectRewrite, fixFile, ruleFile } from './fixing.js';

const one = (make, name, value, help = 'What it measures.') => make(name, [` => ${value}`], help);
const [JOBS, JOBS_TOTAL] = ['jobs', 'jobs_total'].map((name) => counter(name, values('status', '200', '500')));
const RELABELLED = JOBS.replaceAll('status', 'code');

describe('a change of meaning is left to a person', () => {
  it.each([
    ['door_open', 1, 'door_shut', 0],
    ['lag_p50', 2, 'lag_p99', 2],
    ['avg_lag', 2, 'peak_lag', 2],
    ['ready', 1, 'not_ready', 0],
    ['sent_per_minute', 600, 'sent_per_second', 10],
    ['hits_per_user', 4, 'user_per_hits', 0.25],
    ['wait', 2500, 'wait_seconds', 2.5],
    ['wait', 2500, 'wait_seconds', 3.1],
    ['wait', 0, 'wait_seconds', 0],
    ['waitTime', 2500, 'wait_time', 2.5],
  ])('%s at %d, and %s at %d with the same help', (from, old, to, now) => {
    expectLeftAlone(one(gauge, from, old), one(gauge, to, now), `${from} > 1`, /probably|unit changed/);
  });

  it.each([
    [counter, 'faults_total', gauge, 'faults', 'increase(faults_total[5m]) > 0'],
    [gauge, 'faults', counter, 'faults_total', 'faults < 5'],
  ])('a new type, declared or not: %#', (oldType, from, newType, to, query) => {
    for (const renames of [[], [{ metric: from, to }]]) {
      expectLeftAlone(one(oldType, from, 3), one(newType, to, 3), query, /type changed/, { renames });
    }
  });

  it('except a rate of a counter that was typed as a gauge', () => {
    const before = one(gauge, 'sent', 3);
    expectRewrite(before, one(counter, 'sent_total', 3), 'rate(sent[5m])', 'rate(sent_total[5m])');
    expectLeftAlone(before, one(counter, 'sent_total', 4000), 'rate(sent[5m])', /type changed/);
    const renames = [{ metric: 'sent', to: 'sent_total' }];
    expectLeftAlone(before, one(counter, 'sent_total', 3, 'Other.'), 'rate(sent[5m])', /type changed/, { renames });
  });

  it('a rescaled metric next to a renamed one', () => {
    const [before, after] = [one(gauge, 'lag', 900, 'In milliseconds.'), one(gauge, 'lag', 0.9, 'In seconds.')];
    expectLeftAlone(JOBS + before, JOBS_TOTAL + after, 'sum(jobs) * sum(lag)', /unit changed/);
  });

  it('a gauge that became a set of states', () => {
    const after = gauge('belt_state', ['state="on" => 0', 'state="jammed" => 1'], 'What it measures.');
    expectLeftAlone(one(gauge, 'beltState', 2), after, 'sum(beltState) == 2', /do not add up/);
  });

  it('a maximum over series that were split', () => {
    const after = counter('sent_total', ['shard="a" => 4', 'shard="b" => 6'], 'What it measures.');
    expectRewrite(one(counter, 'sent', 10), after, 'sum(sent)', 'sum(sent_total)');
    expectLeftAlone(one(counter, 'sent', 10), after, 'max(sent)', /new label shard/);
  });

  it('a value that the new metric lacks', () => {
    expectLeftAlone(JOBS, counter('jobs_total', ['status="200"']), 'jobs{status="500"}', /select nothing/);
    expectRewrite(JOBS, counter('jobs_total', []), 'jobs{status="500"}', 'jobs_total{status="500"}');
  });
});

describe('a metric that another was merged into', () => {
  const old = (other = 'sent_failed') => one(counter, 'sent', 90) + one(counter, other, 10, 'Failures.');
  const merged = (ok, name = 'sent_total') =>
    counter(name, [`result="ok" => ${ok}`, 'result="failed" => 10'], 'What it measures.');

  it('gets a matcher where the values show which', () => {
    expectRewrite(old(), merged(90), 'sum(sent)', 'sum(sent_total{result="ok"})');
    expectRewrite(old(), merged(90, 'sent'), 'sum(sent)', 'sum(sent{result="ok"})');
    expectRewrite(old(), merged(80), 'sum(sent)', 'sum(sent_total)');
  });

  it('is otherwise left alone', () => {
    expectLeftAlone(old(), merged(55), 'sum(sent)', /also holds what sent_failed held/);
    expectLeftAlone(old(), merged(55, 'sent'), 'sum(sent)', /also holds what sent_failed held/);
    expectLeftAlone(old('sent_bounces'), merged(55).replace('10', '7'), 'sum(sent)', /may now include sent_bounces/);
  });

  it('is left alone when it gained no label', () => {
    expectLeftAlone(old(), one(counter, 'sent_total', 100), 'sum(sent)', /may now include sent_failed/);
    const coded = (name, ...codes) => counter(name, values('code', ...codes));
    const before = coded('calls', '200') + one(counter, 'calls_refused', 4);
    expectLeftAlone(before, coded('calls_total', '200', '429'), 'sum(calls)', /may now include calls_refused/);
  });

  it('is left alone when two metrics are declared to have one new name', () => {
    const renames = ['sent', 'sent_failed'].map((metric) => ({ metric, to: 'mails' }));
    expectLeftAlone(old(), one(counter, 'mails', 100), 'sum(sent)', /also holds/, { renames });
  });
});

describe('targets', () => {
  it.each(['namespace', 'pod', 'container', 'service', 'endpoint'])(
    'may set %s, unless their labels are listed',
    (to) => {
      const [before, after] = ['team', to].map((label) => counter('a', values(label, 'red', 'blue')));
      expectLeftAlone(before, after, 'sum by (team) (a)', /honor_labels/);
      expectRewrite(before, after, 'sum by (team) (a)', `sum by (${to}) (a)`, { targetLabels: [] });
    },
  );

  it("keeps another job's metric and its labels", () => {
    const query = (name, label) => `sum(${name}{job="app", ${label}="500"}) / sum(jobs{job!="app", status="500"})`;
    const after = JOBS_TOTAL.replaceAll('status', 'code');
    expectRewrite(JOBS, after, query('jobs', 'status'), query('jobs_total', 'code'), { job: 'app' });
  });

  it('leaves a selector for this job and another alone', () => {
    expectLeftAlone(JOBS, JOBS_TOTAL, 'sum(jobs{job=~"app|web"})', /job web/, { job: 'app' });
    const options = { job: ['app', 'web'] };
    expectRewrite(JOBS, JOBS_TOTAL, 'sum(jobs{job=~"app|web"})', 'sum(jobs_total{job=~"app|web"})', options);
  });
});

describe('rules', () => {
  const chain = (label, first) => [
    ...Array.from({ length: 1500 }, (_, i) => ({ record: `r${1500 - i}`, expr: `sum by (${label}) (r${1499 - i})` })),
    { record: 'r0', expr: first },
  ];

  it('are followed through a long chain', () => {
    const { text } = fixFile(JOBS, RELABELLED, ruleFile(chain('status', 'sum by (status) (jobs)')));
    expect(text).toBe(ruleFile(chain('code', 'sum by (code) (jobs)')));
  });

  it('are all left alone when the first of a long chain is', () => {
    const first = 'label_replace(jobs, "code", "x", "", "")';
    const { files, leftAlone } = fixFile(JOBS, RELABELLED, ruleFile(chain('status', first)));
    expect([files.length, leftAlone.length]).toEqual([0, 1501]);
  });

  it("are followed into ALERTS, which has the labels of an alert's result", () => {
    const rules = (label) =>
      ruleFile(['jobs > 1', `ALERTS{alertname="Q1", ${label}="500"}`, 'ALERTS{alertname="B", status="500"}']);
    expect(fixFile(JOBS, RELABELLED, rules('status'))).toMatchObject({ text: rules('code'), leftAlone: [] });
  });
});

describe('no use of an old name is passed over', () => {
  const dashboard = (panel) => JSON.stringify({ schemaVersion: 39, panels: [{ title: 'P', type: 'table', ...panel }] });

  it('in a transformation, when no query needs an edit', () => {
    const text = (label) =>
      dashboard({
        targets: [{ expr: 'jobs' }, { expr: 'sum(jobs)' }],
        transformations: [{ id: 'joinByField', options: { byField: label } }],
      });
    expect(fixFile(JOBS, RELABELLED, text('status'), {}, 'd.json')).toMatchObject({
      text: text('code'),
      leftAlone: [],
    });
  });

  it('in a query whose result stays the same', () => {
    expectRewrite(JOBS, JOBS_TOTAL, 'vector(1) or on () jobs', 'vector(1) or on () jobs_total');
    expectLeftAlone(JOBS + gauge('threads'), JOBS, 'absent(threads)', /threads is gone/);
  });
});

it.each([
  ['sum(jobs)', ['metric-renamed']],
  ['sum(jobs_total)', []],
  ['{__name__=~"jobs|a"}', []],
])('knows for which changes it would rewrite %s', (query, expected) => {
  const found = diff(JOBS, JOBS_TOTAL);
  const impacts = judgeQueries(findQueries([{ path: 'r.yml', text: ruleFile([query]) }]), found);
  expect([...rewritableChanges(impacts, found, {})].map((index) => found.changes[index].id)).toEqual(expected);
});

describe('a query that a rewrite would spoil is left to a person', () => {
  it.each([
    'count_values by (status) ("code", jobs)',
    { record: 'jobs:sum', expr: 'sum by (status) (jobs)', labels: { code: 'E1' } },
    { alert: 'Busy', expr: 'jobs > 1', labels: { code: 'E1' } },
  ])('it sets the new name of a label: %j', (query) => {
    expectLeftAlone(JOBS, RELABELLED, query, /sets the label code/);
  });

  it('it already reads the value that moved to a metric of its own', () => {
    const before = counter('cpu', ['mode="idle" => 9', 'mode="guest" => 2']);
    const after = counter('cpu', ['mode="idle" => 9']) + counter('cpu_guest', [' => 2']);
    const renames = [{ metric: 'cpu', where: { mode: 'guest' }, to: 'cpu_guest' }];
    expectLeftAlone(before, after, 'sum(cpu) + sum(cpu_guest)', /count it twice/, { renames });
  });

  it('its regex matches the name in both units', () => {
    const [before, after] = [one(gauge, 'lag_ms', 900), one(gauge, 'lag_seconds', 0.9)];
    const renames = [{ metric: 'lag_ms', to: 'lag_seconds' }];
    expectLeftAlone(before, after, '{__name__=~"lag_.+"} > 100', /unit/, { renames });
  });
});
