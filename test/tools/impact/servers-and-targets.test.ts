import { describe, expect, it } from 'vitest';
import { counter, histogram, JOBS, judgeAlert, judgeRules, RENAMED } from './judge.js';

describe('the name of a histogram, as a native one', () => {
  const QUANTILE = 'histogram_quantile(0.9, sum(rate(wait[5m]))) > 1';
  const wait = histogram('wait', '0.5', '1');
  it.each([
    [histogram('shop_wait', '0.5', '1'), QUANTILE, 'broken'],
    [
      wait.replace('histogram', 'summary').replaceAll('_bucket{le', '{quantile').replace('+Inf', '0.9'),
      QUANTILE,
      'broken',
    ],
    [histogram('wait', '1'), QUANTILE, 'changed'],
    [histogram('wait', '1'), 'histogram_count(rate(wait[5m]))', 'unaffected'],
    [wait, QUANTILE, 'unaffected'],
    [wait.replaceAll('{', '{a="b",').replace(/(sum|count) /g, '$1{a="b"} '), QUANTILE, 'unaffected'],
  ])('is followed %#', (after, expr, verdict) => {
    expect(judgeAlert([wait, after], expr).verdict).toBe(verdict);
  });

  it('breaks when the service stops exposing native buckets', () => {
    const native = { schema: 0, zeroThreshold: 0, zeroCount: 0, positive: [], negative: [] };
    const point = { labels: {}, buckets: [{ le: { value: Infinity, text: '+Inf' }, count: 0 }], count: 0, sum: 0 };
    const pages = [{ ...point, native }, point].map((one) => ({
      families: [{ type: 'histogram', name: 'wait', help: '', declared: { labelNames: [] }, points: [one] }],
    }));
    expect(judgeAlert(pages, QUANTILE)).toMatchObject({ verdict: 'broken', why: ['histogram-storage-changed'] });
    expect(judgeAlert(pages, 'rate(wait_count[5m])').verdict).toBe('unaffected');
  });

  it('does not stand in for a gauge that had the name', () => {
    expect(judgeAlert(['wait 1\n', wait], 'wait > 1').verdict).toBe('broken');
  });
});

describe('names with dots', () => {
  const dotted = '{"queue.depth","queue.name"="a"} 1\n';
  it.each([
    ['ok 1\n', 'queue_depth', '2', 'broken'],
    ['ok 1\n', 'queue_depth', '3', 'unrelated'],
    ['ok 1\n', '{"queue.depth"}', '3', 'broken'],
    ['{"queue.depth"} 1\n', 'sum by (queue_name) (queue_depth)', '2', 'broken'],
    ['queue_depth{queue_name="a"} 1\n', 'queue_depth{queue_name="a"}', '2', 'unaffected'],
    [dotted, 'queue_depth', '2:3', 'broken'],
  ])('have underscores on Prometheus 2 only %#', (after, expr, prometheus, verdict) => {
    expect(judgeAlert([dotted, after], expr, { prometheus }).verdict).toBe(verdict);
  });

  it('name the version on which a query breaks', () => {
    expect(judgeAlert([dotted, 'ok 1\n'], 'queue_depth')).toMatchObject({ verdict: 'broken', prometheus: '2' });
    expect(judgeAlert([dotted, 'ok 1\n'], '{"queue.depth"}')).toMatchObject({ verdict: 'broken', prometheus: '3' });
  });

  it('change their labels in an upgrade', () => {
    const page = 'depth{"queue.name"="a"} 1\n';
    const upgrade = (expr: string) => judgeAlert([page, page], expr, { prometheus: '2:3' }).verdict;
    expect([upgrade('depth{queue_name="a"}'), upgrade('sum(depth)')]).toEqual(['broken', 'unaffected']);
    expect(judgeAlert([dotted, dotted], 'queue_depth', { prometheus: '2:3' }).message).toMatch(
      /can no longer fire: Prometheus 3 stores the dots/,
    );
  });
});

describe('an upgrade to Prometheus 3', () => {
  const page = counter('jobs', 'text="a\\nb",pool="x"', 'text="c",pool="x"');
  it.each([
    ['holt_winters(jobs[10m], 0.5, 0.5) > 1', 'broken'],
    ['holt_winters(elsewhere[10m], 0.5, 0.5) > 1', 'broken'],
    ['rate(jobs[1m:60s]) or vector(0)', 'broken'],
    ['count_over_time(jobs[1h30m:1m])', 'changed'],
    ['rate(jobs[2m:1m])', 'unaffected'],
    ['max_over_time(jobs[1m:1m])', 'unaffected'],
    ['jobs{text=~".+"}', 'changed'],
    ['jobs{text!~".+"}', 'broken'],
    ['jobs{text=~"(?s).+",pool=~".+"}', 'unaffected'],
  ])('leaves %s %s', (expr, verdict) => {
    const { message, ...judgement } = judgeAlert([page, page], expr, { prometheus: '2:3' });
    expect([judgement.verdict, message.includes('Prometheus 3')]).toEqual([verdict, verdict !== 'unaffected']);
    expect(judgeAlert([page, page], expr, { prometheus: '3' }).verdict).toMatch(/unaffected|unrelated/);
  });

  it('breaks the readers of a rule that it breaks', () => {
    const rules = [
      { alert: 'A', expr: 'r > 1' },
      { record: 'r', expr: 'rate(jobs[1m:1m])' },
    ];
    expect(judgeRules([page, page], rules, { prometheus: '2:3' })[0].verdict).toBe('broken');
  });
});

describe('the job option', () => {
  it.each([
    ['jobs{job="other"}', 'unrelated'],
    ['jobs_total{job!~"shop|mail"}', 'unrelated'],
    ['recorded{job="other"}', 'unrelated'],
    ['jobs{job="mail"}', 'broken'],
    ['jobs{job=~"sh.*"}', 'broken'],
    ['jobs', 'broken'],
    ['recorded{job="shop"}', 'broken'],
    ['sum(jobs{job="shop"}) / sum(jobs{job="other"})', 'broken'],
  ])('makes %s %s', (expr, verdict) => {
    const rules = [
      { alert: 'A', expr },
      { record: 'recorded', expr: 'sum by (job) (jobs)' },
    ];
    expect(judgeRules(RENAMED, rules, { job: ['shop', 'mail'] })[0].verdict).toBe(verdict);
  });
});

describe('an own label that Kubernetes setups put on the target too', () => {
  const pages = [JOBS.replaceAll('route', 'namespace'), JOBS.replaceAll('route', 'tenant')];
  it.each([
    ['sum by (exported_namespace) (jobs)', undefined, 'broken'],
    ['sum by (exported_namespace) (jobs)', ['namespace'], 'broken'],
    ['sum by (exported_namespace) (jobs)', [], 'unaffected'],
    ['sum by (namespace) (jobs)', undefined, 'broken'],
    ['sum by (namespace) (jobs)', ['namespace'], 'unaffected'],
    ['sum(jobs{namespace="prod",exported_namespace=~".*"})', undefined, 'unaffected'],
  ])('leaves %s with the target labels %j %s', (expr, targetLabels, verdict) => {
    expect(judgeAlert(pages, expr, { targetLabels }).verdict).toBe(verdict);
  });

  it('is followed through a recording rule', () => {
    const rules = [
      { alert: 'A', expr: 'count(r) > 1' },
      { record: 'r', expr: 'sum by (exported_namespace) (jobs)' },
    ];
    expect(judgeRules(pages, rules)[0].verdict).toBe('broken');
  });
});

describe('declarations without series', () => {
  const declared = (labelNames?: string[], bounds?: number[]) => ({
    families: [
      {
        type: 'histogram',
        name: 'wait',
        help: '',
        points: [],
        declared: labelNames && { labelNames, bounds: bounds?.map((value) => ({ value, text: String(value) })) },
      },
    ],
  });
  const before = declared(['route', 'status'], [0.5, 2.5]);
  it.each([
    [declared(['route', 'status_code'], [0.5, 2.5]), 'wait_count{status="500"}', 'broken'],
    [declared(['route', 'status_code'], [0.5, 2.5]), 'sum by (route) (wait_count)', 'unaffected'],
    [declared(['route'], [0.5, 2.5]), 'sum by (status) (wait_count)', 'broken'],
    [declared(['route', 'status', 'pool'], [0.5, 2.5]), 'sum by (route) (wait_count)', 'unaffected'],
    [declared(['route', 'status'], [2.5]), 'wait_bucket{le="0.5"}', 'broken'],
    [declared(['route', 'status'], [2.5]), 'wait_bucket{le="2.5"}', 'unaffected'],
    [declared(['route', 'status']), 'wait_bucket{le="0.5"}', 'unaffected'],
    [declared(), 'sum by (status) (wait_bucket{le="0.5"})', 'unaffected'],
  ])('break a query only by what is known %#', (after, expr, verdict) => {
    expect(judgeAlert([before, after], expr).verdict).toBe(verdict);
  });
});
