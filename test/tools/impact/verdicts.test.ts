import { describe, expect, it } from 'vitest';
import { counter, histogram, JOBS, judgeAlert, judgePanels, RENAMED, ROWS } from './judge.js';

const LIMITS = counter('limits', 'route="/a"', 'route="/b"');
const jobsWith = (change) => [JOBS + LIMITS, counter('jobs', ...new Set(ROWS.flatMap(change))) + LIMITS];
const idle = (name: string, labelNames) => ({
  families: [{ type: 'counter', name, help: '', points: [], declared: { labelNames } }],
});

const PAGES = {
  renamed: RENAMED,
  dual: [JOBS, JOBS + RENAMED[1]],
  'dual ended': [JOBS + RENAMED[1], RENAMED[1]],
  'label renamed': jobsWith((row) => row.replace('status', 'status_code')),
  'label dropped': jobsWith((row) => row.replace(/,.*/, '')),
  split: jobsWith((row) => [`${row},pool="x"`, `${row},pool="y"`]),
  'constant label': jobsWith((row) => `${row},app="shop"`),
  classes: jobsWith((row) => row.replace(/\d\d"/, 'xx"')),
  'value gone': jobsWith((row) => (row.includes('404') ? [] : row)),
  'all values new': jobsWith((row) => row.replace('/a', 'cart').replace('/b', 'pay')),
  'new version': ['1.0', '1.1'].map((version) => JOBS + counter('build_info', `version="${version}"`)),
  'bucket removed': [histogram('wait', '0.5', '1'), histogram('wait', '1')],
  'idle renamed': [idle('jobs', ['status']), idle('jobs_total', ['status'])],
  'idle label renamed': [idle('jobs', ['route', 'status']), idle('jobs', ['route', 'status_code'])],
  'gone idle': [JOBS, idle('jobs', ['route', 'status'])],
  'gone idle, other label': [JOBS, idle('jobs', ['route', 'status_code'])],
  'gone idle on a page': [JOBS, counter('jobs')],
  'idle on both pages, renamed': [counter('jobs'), counter('jobs_total')],
};

describe.each([
  [
    'renamed',
    [
      ['rate(jobs[5m]) > 1e9', 'broken', 'can no longer fire'],
      ['absent(jobs{job="shop"})', 'broken', 'fires at once'],
      ['(sum(jobs) or vector(0)) == 0', 'broken', 'fires at once'],
      ['sum(jobs) or vector(0)', 'broken', 'has silently lost an input'],
      ['rate(jobs{status="500",pod=~"a.*"}[5m]) > 0', 'broken', 'can no longer fire'],
      ['jobs unless jobs offset 1h', 'broken', 'can no longer fire'],
      ['elsewhere * on (route) group_left jobs', 'broken', 'can no longer fire'],
      ['sum(rate(jobs[5m]) or rate(jobs_total[5m])) > 1', 'unaffected'],
      ['absent(jobs) and absent(jobs_total)', 'unaffected'],
      ['sum({__name__=~"jobs.*"})', 'unaffected'],
      ['jobs_total > 1', 'changed', 'can now fire'],
      ['absent(jobs_total)', 'changed', 'stops firing'],
      ['up == 0', 'unrelated'],
      ['jobs{a=~"("}', 'unknown'],
      ['count_over_time({job="shop"}[1m])', 'unknown'],
    ],
  ],
  [
    'dual',
    [
      ['sum({__name__=~"jobs(_total)?"}) > 1', 'changed', 'now counts twice'],
      ['(sum(jobs) or vector(0)) + (sum(jobs_total) or vector(0)) > 1', 'changed', 'now counts twice'],
      ['rate({__name__=~"jobs(_total)?"}[5m])', 'broken', 'fails with an error'],
      ['max({__name__=~"jobs(_total)?"})', 'unaffected'],
      ['sum(jobs > 0 or jobs_total > 0)', 'unaffected'],
    ],
  ],
  [
    'dual ended',
    [
      ['sum(jobs or jobs_total)', 'unaffected'],
      ['sum(jobs)', 'broken'],
    ],
  ],
  [
    'label renamed',
    [
      ['jobs{status="500"} > 0', 'broken', 'can no longer fire'],
      ['sum by (status) (jobs) > 0', 'broken', 'can no longer tell series apart by status'],
      ['sum(jobs{status!="200"}) > 0', 'broken', 'no longer filters by status'],
      ['sum(jobs{status!="503"}) > 0', 'changed', 'no longer filters by status'],
      ['jobs * on (status) group_left elsewhere', 'broken'],
      ['sum(jobs{status="404"} or jobs{status_code="404"})', 'unaffected'],
      ['sum by (status, status_code) (jobs)', 'changed'],
      ['max by (route, instance) (jobs{job="shop",namespace="prod"})', 'unaffected'],
    ],
  ],
  [
    'label dropped',
    [
      ['sum by (route) (rate(jobs[5m])) / on (route) limits', 'unaffected'],
      ['avg(jobs)', 'changed', 'tests other values'],
      ['count(jobs) > 2', 'broken', 'can no longer fire'],
    ],
  ],
  [
    'split',
    [
      ['sum without (pool) (increase(jobs[1h]))', 'unaffected'],
      ['sum(jobs * on (instance) group_left up)', 'unaffected'],
      ['absent(jobs)', 'unaffected'],
      ['max(jobs)', 'changed'],
      ['sum(jobs > 5)', 'changed'],
      ['jobs{status="200"} / on (route) limits', 'broken', 'fails with an error'],
      ['limits / on (route) jobs{status="200"}', 'broken', 'fails with an error'],
      ['limits * on (route) group_left topk by (route) (1, jobs)', 'changed'],
      ['limits > scalar(jobs{status="404"})', 'broken'],
    ],
  ],
  [
    'constant label',
    [
      ['jobs / ignoring (status) group_left limits', 'broken', 'can no longer fire'],
      ['jobs unless ignoring (status) limits', 'broken', 'fires at once'],
      ['jobs > 5', 'changed', 'fires for other series'],
      ['topk(1, sum by (route) (jobs))', 'unaffected'],
    ],
  ],
  [
    'classes',
    [
      ['jobs{status="404"}', 'broken'],
      ['jobs{status="503"}', 'broken'],
      ['sum(jobs{code="404"} or jobs{status="404"})', 'broken'],
      ['sum(jobs{status=~"4.."})', 'unaffected'],
    ],
  ],
  [
    'value gone',
    [
      ['jobs{status="404"} > 0', 'changed'],
      ['absent(jobs{status="404"})', 'changed'],
      ['limits{route="/a"} unless on (route) jobs{status="404"}', 'changed'],
      ['jobs{status="500"} > 0', 'unaffected'],
      ['jobs{status="200"} > 0', 'unaffected'],
    ],
  ],
  ['all values new', [['jobs{route="/a"}', 'broken']]],
  ['new version', [['jobs * on (instance) group_left (version) build_info', 'changed']]],
  [
    'bucket removed',
    [
      ['wait_bucket{le="0.5"}', 'broken'],
      ['histogram_quantile(0.9, rate(wait_bucket[5m]))', 'changed'],
      ['wait_bucket{le="+Inf"} / ignoring (le) wait_count', 'unaffected'],
    ],
  ],
  ['idle renamed', [['rate(jobs{status="500"}[5m]) > 0', 'broken']]],
  [
    'idle label renamed',
    [
      ['rate(jobs{status=~"5.."}[5m]) > 0', 'broken'],
      ['sum by (status) (jobs)', 'broken'],
      ['sum by (route) (jobs{route="/a"})', 'unaffected'],
    ],
  ],
  ['gone idle', [['sum by (route) (jobs{status="404"})', 'unaffected']]],
  ['gone idle, other label', [['jobs{status="404"}', 'broken']]],
  ['gone idle on a page', [['sum(jobs) > 0', 'changed']]],
  ['idle on both pages, renamed', [['sum by (a) (jobs{b="c"}) > 0', 'broken']]],
])('%s', (change, cases) => {
  it.each(cases)('%s is %s', (expr, verdict, effect?) => {
    const judgement = judgeAlert(PAGES[change], expr);
    expect(judgement).toMatchObject({ verdict, ...(effect && { effect }), countsTwice: effect === 'now counts twice' });
    expect(judgement.causes.length > 0).toBe(verdict === 'broken' || verdict === 'changed');
  });
});

describe('causes', () => {
  const everything = [
    JOBS + LIMITS,
    counter('jobs', 'route="/a",status_code="2xx",app="x"', 'route="/b",status_code="2xx",app="x"') +
      LIMITS.replaceAll('limits', 'limits_total'),
  ];
  const several = [JOBS, counter('jobs', 'route="/a",status="200",app="x"', 'route="/b",status="200",app="x"')];

  it.each([
    [everything, 'sum(jobs{status="200"})', ['label-renamed', 'label-value-regrouped'], ['status="200"']],
    [everything, 'sum(jobs{route="/b"}) / sum(limits)', ['metric-renamed'], ['limits']],
    [several, 'sum(jobs)', ['label-value-removed'], ['jobs']],
    [several, 'jobs{status="200"}', ['label-added'], ['jobs']],
    [PAGES['constant label'], 'jobs / ignoring (status) group_left limits', ['label-added'], ['/']],
    [PAGES['label renamed'], 'sum by (route, status) (jobs)', ['label-renamed'], ['status']],
    [[JOBS, RENAMED[1].replace('counter', 'gauge')], 'jobs', ['metric-renamed'], ['jobs']],
  ])('are only those that query %# notices, with carets under them', (pages, expr, why, marked) => {
    expect(judgeAlert(pages, expr)).toMatchObject({ why, marked });
  });

  it('are told in a sentence', () => {
    expect(judgePanels(RENAMED, [{ expr: 'sum(jobs)' }])[0].message).toMatch(
      /^The panel shows no data: jobs matches nothing now\. .*jobs_total/,
    );
  });
});

describe('Prometheus versions', () => {
  const [whole, dotted] = [histogram('wait', '1'), histogram('wait', '1.0')];

  it('names the one on which a query breaks', () => {
    expect(judgeAlert([whole, dotted], 'wait_bucket{le="1"}')).toMatchObject({
      verdict: 'broken',
      prometheus: '2',
      why: ['bucket-respelled'],
    });
    expect(judgeAlert([whole, dotted], 'wait_bucket{le="1"}', { prometheus: '3' }).verdict).toBe('unaffected');
    expect(judgeAlert([whole, histogram('wait', '2')], 'wait_bucket{le="1.0"}')).toMatchObject({
      verdict: 'broken',
      prometheus: '3',
    });
    expect(judgeAlert([whole, JOBS], 'wait_bucket{le="+Inf"}').prometheus).toBeUndefined();
  });

  it.each([
    ['wait_bucket{le="1"}', 'broken'],
    ['sum(wait_bucket{le=~"1(\\\\.0)?"})', 'unaffected'],
    ['histogram_quantile(0.5, wait_bucket)', 'unaffected'],
  ])('finds that an upgrade alone leaves %s %s', (expr, verdict) => {
    expect(judgeAlert([whole, whole], expr, { prometheus: '2:3' }).verdict).toBe(verdict);
  });
});

describe('labels', () => {
  it('that the target sets never count as missing', () => {
    const pages = [counter('jobs', 'pod="a",job="b"'), counter('jobs', '')];
    expect(judgeAlert(pages, 'sum(jobs{pod="a"})').verdict).toBe('broken');
    expect(judgeAlert(pages, 'sum by (pod) (jobs{pod="a",job="b"})', { targetLabels: ['pod'] }).verdict).toBe(
      'unaffected',
    );
    expect(judgeAlert(pages, 'jobs{exported_job="b"}')).toMatchObject({ verdict: 'broken', why: ['label-removed'] });
  });

  it('may have any name', () => {
    const pages = [counter('constructor', '__proto__="a","a.b"="c"'), counter('constructor', '"a.b"="c"')];
    expect(judgeAlert(pages, 'sum by (__proto__) (constructor)').verdict).toBe('broken');
    expect(judgeAlert(pages, 'sum by ("a.b", toString) ({"constructor", "a.b"="c"})').verdict).toBe('unaffected');
  });
});

it('knows a native histogram from the classic series that it replaces', () => {
  const le = { value: Infinity, text: '+Inf' };
  const native = { schema: 0, zeroThreshold: 0, zeroCount: 0, positive: [], negative: [] };
  const families = [
    {
      type: 'histogram',
      name: 'wait',
      help: '',
      points: [{ labels: {}, buckets: [{ le, count: 0 }], count: 0, sum: 0, native }],
    },
  ];
  const [classic, stored] = [{ families }, { families, format: 'protobuf' }];
  expect(judgeAlert([classic, stored], 'histogram_quantile(0.9, rate(wait_bucket[5m]))')).toMatchObject({
    verdict: 'broken',
    why: ['histogram-storage-changed'],
  });
  expect(judgeAlert([stored, classic], 'histogram_count(sum(rate(wait[5m])))').verdict).toBe('broken');
});

it('adds up the counts of a split summary, but not its quantiles', () => {
  const summary = (...pools: string[]) =>
    `# TYPE wait summary\n${pools.map((pool) => `wait{${pool}quantile="0.9"} 0\nwait_count{${pool}} 0\n`).join('')}`;
  const pages = [summary(''), summary('pool="x",', 'pool="y",')];
  expect(judgeAlert(pages, 'sum(wait_count)').verdict).toBe('unaffected');
  expect(judgeAlert(pages, 'sum(wait{quantile="0.9"})')).toMatchObject({ verdict: 'changed', why: ['label-added'] });
});
