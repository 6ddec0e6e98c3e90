import { describe, expect, it } from 'vitest';
import { counter, histogram, JOBS, judgeAlert, judgeRules, metric } from './judge.js';

/** Each row is a query, its verdict, and optionally what the user is told. */
function verdictsFor(title: string, pages, rows, options?) {
  describe(title, () => {
    it.each(rows)('%s is %s', (expr, verdict, effect?) => {
      expect(judgeAlert(pages, expr, options)).toMatchObject({ verdict, ...(effect && { effect }) });
    });
  });
}

const gauge = (name: string, samples: Record<string, number>, help?: string) => metric('gauge', name, samples, help);
const total = (name: string, samples: Record<string, number>) => metric('counter', name, samples);

describe("a join with another service's metric", () => {
  const lag = (...labelSets: string[]) => counter('lag', ...labelSets);
  it.each([
    [lag('q="a",shard="1"', 'q="B",shard="1"'), 'lag / ignoring (job, instance) quota', 'broken'],
    [lag('q="a",shard="1"', 'q="B",shard="1"'), 'quota and ignoring (job, instance) lag', 'broken'],
    [lag('q="a",shard="1"', 'q="B",shard="1"'), 'lag unless ignoring (job, instance) muted', 'broken'],
    [lag('q="a",shard="1"', 'q="B",shard="1"'), 'lag / on (q) quota', 'unaffected'],
    [lag('q="a",shard="1"', 'q="B",shard="1"'), 'lag / on (q, shard) quota', 'changed'],
    [lag('queue="a"', 'queue="B"'), 'lag / ignoring (job, instance) quota', 'broken'],
    [lag('q="A"', 'q="b"'), 'lag / on (q) quota', 'broken'],
    [lag('q="a"', 'q="b"'), 'lag / on (q) quota', 'changed'],
    [lag('q="a"', 'q="B"', 'q="new"'), 'lag / on (q) quota', 'changed'],
  ])('is judged against the old join keys %#', (after, expr, verdict) => {
    expect(judgeAlert([lag('q="a"', 'q="B"'), after], expr).verdict).toBe(verdict);
  });
});

const inUnit = (unit: string, ...bounds: string[]) =>
  ['lag', 'limit'].map((name) => gauge(name, { '': 1 }, `The ${name} in ${unit}.`)).join('') +
  histogram('wait', ...bounds);
const RESCALED = [inUnit('milliseconds', '1', '100', '500', '1000'), inUnit('seconds', '0.001', '0.1', '0.5', '1')];

verdictsFor('a new unit under the same name', RESCALED, [
  ['lag > 1000', 'broken', 'has a threshold in the old unit'],
  ['5 < max_over_time(lag[5m]) / 1000', 'broken'],
  ['time() - lag > 0', 'broken'],
  ['lag > other_service_limit', 'broken'],
  ['histogram_quantile(0.5, sum by (le) (rate(wait_bucket[5m]))) > 200', 'broken'],
  ['rate(wait_sum[5m]) / rate(wait_count[5m]) > 200', 'broken'],
  ['rate(wait_bucket{le="1"}[5m])', 'broken'],
  ['histogram_quantile(0.5, rate(wait[5m])) > 200', 'broken'],
  ['lag > 0', 'changed'],
  ['lag', 'changed'],
  ['lag / limit > 0.9', 'unaffected'],
  ['count(lag) > 0', 'unaffected'],
  ['rate(wait_count[5m]) > 200', 'unaffected'],
  ['histogram_count(rate(wait[5m])) > 200', 'unaffected'],
  ['wait_bucket{le="+Inf"} > 200', 'unaffected'],
]);

it('finds a threshold in the old unit behind a recording rule', () => {
  const rules = [
    { alert: 'A', expr: 'worst > 1000' },
    { record: 'worst', expr: 'max(lag)' },
  ];
  expect(judgeRules(RESCALED, rules)).toMatchObject([
    { verdict: 'broken', why: ['unit-changed'] },
    { verdict: 'changed' },
  ]);
});

verdictsFor(
  'a declared factor',
  [histogram('wait_ms', '100', '500'), histogram('wait_seconds', '0.1', '0.5')],
  [
    ['sum(wait_ms_sum or wait_seconds_sum * 1000) > 5', 'unaffected'],
    ['sum(wait_ms_sum or wait_seconds_sum * 100) > 5', 'changed'],
    ['sum(wait_ms_bucket{le="100"} or wait_seconds_bucket{le="0.1"})', 'unaffected'],
    ['histogram_quantile(0.5, wait_ms_bucket) or histogram_quantile(0.5, wait_seconds_bucket) * 1000', 'unaffected'],
  ],
  { prometheus: '2', renames: [{ metric: 'wait_ms', to: 'wait_seconds', factor: 0.001 }] },
);

verdictsFor(
  'a counter that became a gauge',
  [JOBS, JOBS.replace('counter', 'gauge')],
  [
    ['rate(jobs[5m]) > 0', 'changed'],
    ['increase(sum(jobs)[1h:])', 'changed'],
    ['rate(jobs{status="404"}[5m]) / rate(jobs{status="404"}[1h])', 'changed'],
    ['max_over_time(jobs[5m]) > 0', 'unaffected'],
  ],
);

describe('a sum over a new label', () => {
  const states = (a: number, b: number) => ({ 'state="on"': a, 'state="off"': b });
  const shards = (a: number, b: number) => ({ 'shard="a"': a, 'shard="b"': b });
  it.each([
    ['a split counter', total('x', { '': 9 }), total('x', shards(5, 7)), 'unaffected'],
    ['a gauge whose parts add up', gauge('x', { '': 9 }), gauge('x', states(5, 4)), 'unaffected'],
    ['a gauge without values', gauge('x', { '': 0 }), gauge('x', shards(0, 0)), 'unaffected'],
    ['a gauge whose parts do not add up', gauge('x', { '': 20 }), gauge('x', shards(20, 21)), 'changed'],
    ['an enum that became a state set', gauge('x', { '': 2 }), gauge('x', states(0, 1)), 'changed'],
    ['the same without values', gauge('x', { '': 0 }), gauge('x', states(0, 0)), 'changed'],
    ['a counter that gained other data', total('x', { '': 9 }), total('x', shards(9, 7)), 'changed'],
    ['a total beside its parts', total('x', { '': 9 }), total('x', { ...shards(5, 7), 'shard="all"': 12 }), 'changed'],
  ])('of %s is %s', (_, before, after, verdict) => {
    const why = verdict === 'changed' ? ['label-added'] : [];
    expect(judgeAlert([before, after], 'sum(x)')).toMatchObject({ verdict, why });
  });

  it('of an info metric counts each series', () => {
    expect(judgeAlert([gauge('x_info', { '': 1 }), gauge('x_info', shards(1, 1))], 'sum(x_info)').verdict).toBe(
      'changed',
    );
  });

  it('is not claimed to differ when that is not known', () => {
    expect(judgeAlert([gauge('x', { '': 9 }), gauge('x', shards(5, 7))], 'sum(x)').effect).toBe(
      'may test other values',
    );
  });
});

verdictsFor(
  'metrics that were folded into a label',
  [gauge('box_cpu', { '': 2 }) + gauge('box_memory', { '': 64 }), gauge('box', { 'of="cpu"': 2, 'of="memory"': 64 })],
  [
    ['box_cpu > 1', 'broken'],
    ['sum(box_cpu or box{of="cpu"})', 'unaffected'],
    ['sum(box_cpu or box{of="memory"})', 'changed'],
    ['sum(box_cpu or box)', 'changed'],
    ['sum({__name__=~"box.*"})', 'unaffected'],
  ],
);

const MODES = { 'mode="busy"': 50, 'mode="idle"': 30 };
verdictsFor(
  'a value that moved to a metric of its own',
  [total('cpu', { ...MODES, 'mode="guest"': 7 }), total('cpu', MODES) + total('cpu_guest', { '': 7 })],
  [
    ['rate(cpu{mode="guest"}[5m]) > 0', 'broken', 'can no longer fire'],
    ['sum(cpu)', 'changed'],
    ['cpu{mode="idle"}', 'unaffected'],
    ['sum(cpu{mode="guest"} or cpu_guest)', 'unaffected'],
    ['absent(cpu{mode="guest"}) and on () absent(cpu_guest)', 'unaffected'],
  ],
);

describe('a metric that another was merged into', () => {
  const before = total('mail', { '': 90 }) + total('mail_failed', { '': 10 });
  it.each([
    ['as a label value', total('mail', { 'result="ok"': 95, 'result="failed"': 12 }), []],
    ['without a label', total('mail', { '': 100 }), [{ metric: 'mail_failed', to: 'mail' }]],
  ])('%s has another sum', (_, after, renames) => {
    const judgement = judgeAlert([before, after], 'sum(rate(mail[5m]))', { renames });
    expect(judgement).toMatchObject({ verdict: 'changed', incidental: false });
    expect(judgement.why).toContain('metric-merged');
  });
});

const version = (number: string, ...disks: string[]) =>
  gauge('build_info', { [`app="shop",version="${number}"`]: 1 }) +
  counter('io', ...disks.map((disk) => `disk="${disk}"`));

describe('series that come and go', () => {
  const pages = [version('1.2', 'sda1', 'sdb1'), version('1.3', 'sda1', 'nvme0', 'nvme1')];
  it.each([
    ['count(build_info)', 'unaffected', false],
    ['absent(build_info)', 'unaffected', false],
    ['absent(io)', 'unaffected', false],
    ['up * on (instance) group_left (app) build_info', 'unaffected', false],
    ['io{disk="sda1"} * on (instance) group_left (app) build_info', 'unaffected', false],
    ['sum by (version) (build_info)', 'changed', true],
    ['sum(io) > 5', 'changed', true],
    ['io{disk="sdb1"} > 5', 'changed', false],
  ])('leave %s %s', (expr, verdict, incidental) => {
    expect(judgeAlert(pages, expr)).toMatchObject({ verdict, incidental });
  });

  it('are said to leave a result empty, also behind a recording rule', () => {
    const rules = [
      { alert: 'A', expr: 'r > 5' },
      { record: 'r', expr: 'sum(io{disk="sdb1"})' },
    ];
    expect(judgeRules(pages, rules).map(({ effect }) => effect)).toEqual([
      'cannot fire for now',
      'records nothing for now',
    ]);
    expect(judgeAlert(pages, 'absent(io{disk="sdb1"})').effect).toBe('fires at once');
  });

  it('are never counted in a message', () => {
    const { message, marks } = judgeAlert(pages, 'rate(bytes[5m]) * on (disk) group_left io');
    expect([message.replace(/\. .*/, ''), ...marks.map(({ note }) => note)].join()).not.toMatch(/\d/);
  });
});

it('does not say that an alert can now fire when it matches nothing on either side', () => {
  const pages = [counter('disks', 'dev="a"'), counter('disks', 'dev="a",state="ok"', 'dev="a",state="failed"')];
  expect(judgeAlert(pages, 'disks{state="fail"} > 0').verdict).toBe('unaffected');
  expect(judgeAlert(pages, 'disks{state="failed"} > 0').effect).toBe('can now fire');
});

describe('info()', () => {
  const target = (labels: string) => JOBS + gauge('target_info', { [labels]: 1 });
  it.each([
    [JOBS, 'sum by (cluster) (info(jobs))', 'broken'],
    [JOBS, 'sum(info(jobs))', 'unaffected'],
    [JOBS, 'sum(info(jobs, {cluster="a"}))', 'broken'],
    [target('k8s_cluster="a",zone="b"'), 'sum by (cluster) (info(jobs))', 'broken'],
    [target('k8s_cluster="a",zone="b"'), 'info(jobs, {zone=~".+"})', 'unaffected'],
    [target('k8s_cluster="a",zone="b"'), 'info(jobs)', 'changed'],
  ])('reads target_info %#', (after, expr, verdict) => {
    expect(judgeAlert([target('cluster="a",zone="b"'), after], expr).verdict).toBe(verdict);
  });
});
