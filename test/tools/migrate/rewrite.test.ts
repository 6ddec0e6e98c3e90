import { describe, expect, it } from 'vitest';
import { counter, gauge, histogram, values } from '../diff/pages.js';
import { expectLeftAlone, expectRewrite, fixFile, ruleFile } from './fixing.js';

const statuses = (label) => values(label, '200', '500');
const OTHERS = gauge('limit', statuses('status')) + gauge('threads');
const OLD = counter('jobs', statuses('status'), 'Jobs done.') + histogram('wait', ['0.5', '1']) + OTHERS;
const SUFFIXED = OLD.replace(/\bjobs\b/g, 'jobs_total');
const RELABELLED = OLD.replaceAll('jobs{status', 'jobs{code');
const RESPELLED = OLD.replace('le="1"', 'le="1.0"');

describe('a renamed metric', () => {
  it.each([
    ['sum(rate( jobs {status="500"}[5m])) # jobs', 'sum(rate( jobs_total {status="500"}[5m])) # jobs'],
    ['jobs{status!="jobs"} / jobs offset 1h', 'jobs_total{status!="jobs"} / jobs_total offset 1h'],
    ["{__name__='jobs'}", "{__name__='jobs_total'}"],
    ['{"jobs"} > other_jobs', '{"jobs_total"} > other_jobs'],
    ['absent(jobs)', 'absent(jobs_total)'],
    ['sum(jobs or jobs_total)', 'sum(jobs or jobs_total)'],
    ['sum({__name__=~"jobs(_total)?"})', 'sum({__name__=~"jobs(_total)?"})'],
  ])('%s', (query, expected) => expectRewrite(OLD, SUFFIXED, query, expected));

  it('moves a name with dots into the braces', () => {
    const renames = [{ metric: 'jobs', to: 'app.jobs' }];
    const after = '{"app.jobs",status="200"} 1';
    expectRewrite(OLD, after, 'jobs{status="200"} + jobs', '{"app.jobs", status="200"} + {"app.jobs"}', { renames });
  });

  it.each([
    ['sum(rate(jobs[5m] offset 1h))', 'sum((rate(jobs_total[5m] offset 1h) or rate(jobs[5m] offset 1h)))'],
    ['jobs offset 1h / 2', '(jobs_total offset 1h or jobs offset 1h) / 2'],
    ['max_over_time(jobs[1h:1m])', 'max_over_time((jobs_total or jobs)[1h:1m])'],
    ['absent(jobs{job="a"})', '(absent(jobs_total{job="a"}) and absent(jobs{job="a"}))'],
  ])('reads both names on request: %s', (query, expected) => {
    expectRewrite(OLD, SUFFIXED, query, expected, { bothNames: true });
  });

  it('reads only the new name where both could count twice', () => {
    const after = SUFFIXED.replaceAll('jobs_total{status', 'jobs_total{code');
    expect(fixFile(OLD, after, ruleFile(['sum(jobs)']), { bothNames: true }).rewritten).toMatchObject([
      { rewritten: 'sum(jobs_total)', caveats: [expect.stringContaining('count twice')] },
    ]);
  });
});

describe('a renamed label', () => {
  it.each([
    ['sum by (status) (jobs{status=~"5.."})', 'sum by (code) (jobs{code=~"5.."})'],
    ['sum without (status) (jobs)', 'sum without (code) (jobs)'],
    ['sum(jobs{status="500"}) / sum(limit{status="500"})', 'sum(jobs{code="500"}) / sum(limit{status="500"})'],
    ['jobs{status="503"} / on (status) jobs', 'jobs{code="503"} / on (code) jobs'],
    ['jobs / ignoring (status) group_left threads', 'jobs / ignoring (code) group_left threads'],
    ['threads * on () group_left (status) jobs{status="200"}', 'threads * on () group_left (code) jobs{code="200"}'],
    [
      'sum by (c) (label_replace(jobs, "c", "status $1", "status", "(.).."))',
      'sum by (c) (label_replace(jobs, "c", "status $1", "code", "(.).."))',
    ],
    [
      'sum by (status) (label_replace(jobs, "status", "${1}xx", "status", "(.).."))',
      'sum by (code) (label_replace(jobs, "code", "${1}xx", "code", "(.).."))',
    ],
  ])('%s', (query, expected) => expectRewrite(OLD, RELABELLED, query, expected));

  it('is followed through recording rules and into alert templates', () => {
    const rules = (label) => [
      { alert: 'A', expr: `top{${label}="500"} > 0`, annotations: { summary: `status {{ $labels.${label} }}` } },
      { alert: 'Total', expr: `sum without (${label}) (by_status)` },
      { record: 'top', expr: 'topk(3, by_status)' },
      { record: 'by_status', expr: `sum by (${label}) (jobs)` },
      { record: 'fixed', expr: 'sum(jobs)', labels: { status: 'all' } },
      { alert: 'B', expr: 'fixed{status="all"} > 0' },
    ];
    expect(fixFile(OLD, RELABELLED, ruleFile(rules('status')))).toMatchObject({
      text: ruleFile(rules('code')),
      leftAlone: [],
    });
  });

  it('leaves the readers of a rule that is left alone', () => {
    const rules = [
      { record: 'r', expr: 'sum by (status) (jobs) / sum by (status) (limit)' },
      'r{status="500"} * on () sum(jobs{status="200"})',
    ];
    const { files, leftAlone } = fixFile(OLD, RELABELLED, ruleFile(rules));
    expect(files).toEqual([]);
    expect(leftAlone.map(({ owner }) => owner)).toEqual(['r', 'Q2']);
  });
});

describe('respelled bounds and values', () => {
  it.each([
    ['by the client', RESPELLED, {}, 'wait_bucket{le="1.0"}'],
    ['by the upgrade', OLD, { prometheus: '2:3' }, 'wait_bucket{le="1.0"}'],
    ['to match both', RESPELLED, { bothNames: true }, 'wait_bucket{le=~"1|1\\\\.0"}'],
  ])('rewrites a bound that was respelled: %s', (_, after, options, expected) => {
    expectRewrite(OLD, after, 'wait_bucket{le="1"}', expected, options);
  });

  it('does not mend a query for Prometheus 2 by breaking it on 3', () => {
    expectRewrite(RESPELLED, OLD, 'wait_bucket{le="1.0"}', 'wait_bucket{le=~"1|1\\\\.0"}');
    expectRewrite(RESPELLED, OLD, 'wait_bucket{le="1.0"}', 'wait_bucket{le="1"}', { prometheus: '2' });
  });

  it('rewrites a value', () => {
    const methods = (...names) => counter('a', values('method', ...names));
    expectRewrite(methods('GET', 'PUT'), methods('get', 'put'), 'sum(a{method!="GET"})', 'sum(a{method!="get"})');
  });
});

describe('what is left alone', () => {
  it.each([
    ['{__name__=~"jobs|threads"}', SUFFIXED, /regex on the name/],
    ['wait_bucket{le=~"1|5"}', RESPELLED, /regex on le/],
    ['jobs / limit', RELABELLED, /joins on status/],
    ['jobs / on (status) limit', RELABELLED, /status is code in one/],
    ['label_replace(jobs{status="500"}, "code", "x", "", "")', RELABELLED, /sets the label code/],
    ['sum(jobs) / sum(threads)', SUFFIXED.replace(gauge('threads'), ''), /threads is gone/],
    ['jobs{status="500"}', SUFFIXED.replace(/(jobs_total\{status="\d)00/g, '$1xx'), /regrouped/],
    ['jobs / limit', SUFFIXED.replaceAll('jobs_total{', 'jobs_total{app="a",'), /new label app/],
  ])('%s', (query, after, reason) => expectLeftAlone(OLD, after, query, reason));

  it.each([
    ['job', 'task', 'a{job="shop"}'],
    ['job', 'task', 'a{job="shop", exported_job="mail"}'],
    ['host', 'instance', 'sum by (host) (a)'],
    ['pod', 'worker', 'a{pod="shop-1"}'],
    ['host', 'instance', { alert: 'A', expr: 'a > 0', annotations: { summary: '{{ $labels.host }}' } }],
  ])('a label that the target has too: %s to %s', (from, to, query) => {
    const [before, after] = [from, to].map((label) => counter('a', values(label, 'mail', 'sms')));
    expectLeftAlone(before, after, query, /depends on honor_labels/, { targetLabels: ['pod'] });
  });

  it('a regex of label_replace on a name that changed', () => {
    expectLeftAlone(OLD, SUFFIXED, 'label_replace(jobs, "kind", "$1", "__name__", "(jobs)")', /regex on __name__/);
  });

  it('a rule that would come to read itself', () => {
    expectLeftAlone(OLD, SUFFIXED, { record: 'jobs_total', expr: 'jobs' }, /would read itself/);
  });

  it('a value that did not occur, when all that did were respelled', () => {
    const methods = (...names) => counter('a', values('method', ...names));
    for (const query of ['a{method="GET"} or a{method="POST"}', 'a{method!="GET", method!="POST"}']) {
      expectLeftAlone(methods('GET', 'PUT'), methods('get', 'put'), query, /what became of "POST"/);
    }
  });

  it('a histogram whose buckets show that it was rescaled', () => {
    const described = (name, bounds) => `# HELP ${name} Time in the queue.\n${histogram(name, bounds)}`;
    const [before, after] = [described('wait', ['100', '500']), described('wait_seconds', ['0.1', '0.5', '1'])];
    expectLeftAlone(before, after, 'wait_sum / wait_count > 500', /unit changed.*divided by 1000/);
  });

  it('a unit change that is not declared', () => {
    expectLeftAlone(gauge('wait_ms'), gauge('wait_seconds'), 'wait_ms > 100', /unit changed.*milliseconds/);
  });

  it('an unsure rename, until it is declared', () => {
    expectLeftAlone(gauge('wait'), gauge('wait_seconds'), 'wait > 1', /probably.*declare it/);
    const renames = [{ metric: 'wait', to: 'wait_seconds' }];
    expectRewrite(gauge('wait'), gauge('wait_seconds'), 'wait > 1', 'wait_seconds > 1', { renames });
  });

  it('a name that another metric has just given up', () => {
    const renames = [
      { metric: 'a', to: 'b' },
      { metric: 'b', to: 'c' },
    ];
    expectLeftAlone(gauge('a') + gauge('b'), gauge('b') + gauge('c'), 'a > 0', /a second run/, { renames });
  });

  it('a new name that PromQL reads as a keyword', () => {
    expectLeftAlone(gauge('a'), gauge('on'), 'a + a', /read back/, { renames: [{ metric: 'a', to: 'on' }] });
  });

  it('a query that cannot be parsed, if it names a changed metric', () => {
    const { leftAlone } = fixFile(OLD, SUFFIXED, ruleFile(['rollup(jobs)', 'rollup(threads)']));
    expect(leftAlone.map(({ expr }) => expr)).toEqual(['rollup(jobs)']);
  });

  it('a rule that was read from a server', () => {
    expect(fixFile(OLD, SUFFIXED, ruleFile(['jobs > 0']), {}, 'http://127.0.0.1:9090')).toMatchObject({
      files: [],
      leftAlone: [{ reason: expect.stringContaining('server') }],
    });
  });
});
