import { describe, expect, it } from 'vitest';
import { inJson } from '../queries/read.js';
import { counter, JOBS, judge, judgePanels, judgeRules, RENAMED, ROWS } from './judge.js';

const LABEL_RENAMED = [JOBS, JOBS.replaceAll('status', 'status_code')];
const verdicts = (judgements) => judgements.map(({ verdict }) => verdict);
const owners = (chain) => chain.map(({ owner }) => owner);

describe('recording rules', () => {
  it('carry a break to their readers, with the chain and the first cause', () => {
    const [alert] = judgeRules(RENAMED, [
      { alert: 'A', expr: 'top > 1' },
      { record: 'top', expr: 'sum(middle)' },
      { record: 'middle', expr: 'rate(jobs[5m])' },
    ]);
    expect([alert.verdict, alert.why, owners(alert.chain)]).toEqual(['broken', ['metric-renamed'], ['top', 'middle']]);
  });

  it('are followed through any number of hops', () => {
    const rules = Array.from({ length: 2000 }, (_, i) => ({
      record: `r${i}`,
      expr: i === 1999 ? 'jobs' : `r${i + 1}`,
    }));
    expect(judgeRules(RENAMED, rules)[0].chain).toHaveLength(1999);
  });

  it('are followed round a cycle, wherever it is entered', () => {
    const rules = [
      { record: 'a', expr: 'sum(b) + sum(jobs)' },
      { record: 'b', expr: 'c' },
      { record: 'c', expr: 'a offset 1m' },
    ];
    for (const order of [rules, rules.toReversed()]) {
      const judgements = judgeRules(RENAMED, order);
      expect(judgements.map(({ verdict, why }) => [verdict, why])).toEqual(
        rules.map(() => ['broken', ['metric-renamed']]),
      );
      expect(verdicts(judgeRules(LABEL_RENAMED, order))).toEqual(rules.map(() => 'unaffected'));
    }
  });

  it('pass on a silent loss and a double count, and absorb what their readers sum away', () => {
    const read = (pages, expr: string, reader = 'sum(r) > 1') =>
      judgeRules(pages, [
        { alert: 'A', expr: reader },
        { record: 'r', expr },
      ])[0];
    expect(read(RENAMED, 'sum(jobs) or vector(0)').verdict).toBe('broken');
    expect(read([JOBS, RENAMED.join('')], 'sum({__name__=~"jobs.*"})').countsTwice).toBe(true);
    expect(read(LABEL_RENAMED, 'sum by (status) (jobs)').verdict).toBe('unaffected');
    expect(read(LABEL_RENAMED, 'sum by (status) (jobs)', 'r{status="500"}').verdict).toBe('broken');
    expect(read(RENAMED, 'sum(elsewhere)').verdict).toBe('unrelated');
    expect(read(RENAMED, 'running_sum(jobs)').verdict).toBe('unknown');
  });

  it('over different windows do not cancel each other out', () => {
    const rules = ['5m', '1h'].map((window) => ({ record: `r${window}`, expr: `sum(rate(jobs[${window}]))` }));
    const alerts = ['r5m / r1h > 2', 'r5m / r5m offset 1w > 2'].map((expr) => ({ alert: 'A', expr }));
    expect(new Set(verdicts(judgeRules([JOBS, counter('jobs', ROWS[0])], [...alerts, ...rules])))).toEqual(
      new Set(['changed']),
    );
  });

  it('of one name are told apart by their labels', () => {
    const judgements = judgeRules(RENAMED, [
      { alert: 'A', expr: 'r{of="jobs"}' },
      { alert: 'B', expr: 'r{of="mail"}' },
      { record: 'r', expr: 'sum(jobs)', labels: { of: 'jobs' } },
      { record: 'r', expr: 'sum(mail)', labels: { of: 'mail' } },
    ]);
    expect(verdicts(judgements)).toEqual(['broken', 'unaffected', 'broken', 'unrelated']);
  });

  it('can keep an old name alive', () => {
    const [alert] = judgeRules(RENAMED, [
      { alert: 'A', expr: 'rate(jobs[5m]) > 1' },
      { record: 'jobs', expr: 'jobs_total' },
    ]);
    expect(alert.verdict).toBe('unaffected');
  });
});

describe('rules that write one name', () => {
  it.each([
    ['sum by (route) (rate(jobs{route="/a"}[5m])) * 100', false],
    ['jobs{route="/a"} / on (route) group_left elsewhere', false],
    ['sum(jobs{route="/a"})', true],
    ['jobs{route="/a"} or jobs{route="/b"}', true],
    ['label_replace(jobs{route="/a"}, "route", "/b", "", "")', true],
    ['jobs{route="/a"} * on () group_left (route) elsewhere', true],
  ])('are skipped only if they cannot write the selected series: %s', (expr, isRead) => {
    const [reader] = judgeRules(RENAMED, [
      { alert: 'A', expr: 'r{route!="/a"}' },
      { record: 'r', expr },
    ]);
    expect(reader.verdict).toBe(isRead ? 'broken' : 'unrelated');
  });
});

describe('ALERTS', () => {
  const alerts = [
    { alert: 'Slow', expr: 'jobs > 1', labels: { severity: 'page' } },
    { alert: 'Errors', expr: 'sum(jobs{status="404"}) > 1', labels: { severity: 'page' } },
    { alert: 'Busy', expr: 'sum by (route) (jobs) > 1' },
  ];
  it.each([
    ['ALERTS{alertname="Slow",status="404"}', 'broken'],
    ['ALERTS{alertname="Errors",alertstate="firing"}', 'broken'],
    ['count by (status) (ALERTS_FOR_STATE{alertname="Slow"})', 'broken'],
    ['count(ALERTS{severity="page"})', 'changed'],
    ['count by (route) (ALERTS{alertname="Slow"})', 'unaffected'],
    ['ALERTS{alertname="Busy"}', 'unaffected'],
    ['ALERTS{alertname="Elsewhere"}', 'unrelated'],
  ])('carries the labels of each alert, so %s is %s', (expr, verdict) => {
    expect(judgeRules(LABEL_RENAMED, [{ record: 'r', expr }, ...alerts])[0].verdict).toBe(verdict);
  });
});

describe('the labels that an alert lost', () => {
  it.each([
    ['jobs > 1', ['status']],
    ['jobs{status="404"} > 1', ['status']],
    ['sum by (status) (recorded) > 1', ['status']],
    ['sum by (route) (jobs{status="404"}) > 1', []],
    ['vector(1) and on () jobs{status="404"}', []],
  ])('are listed for %s', (expr, labels) => {
    const [{ lostLabels }] = judgeRules(LABEL_RENAMED, [
      { alert: 'A', expr },
      { record: 'recorded', expr: 'rate(jobs[5m])' },
    ]);
    expect(lostLabels).toEqual(labels.map((label) => ({ label, cause: 0 })));
  });

  it('leave out one that the rule sets itself', () => {
    expect(judgeRules(LABEL_RENAMED, [{ alert: 'A', expr: 'jobs', labels: { status: 'x' } }])[0].lostLabels).toEqual(
      [],
    );
  });
});

describe('a query that cannot be judged', () => {
  it.each([
    [RENAMED, 'running_sum(jobs)', ['metric-renamed']],
    [RENAMED, 'running_sum({__name__="jobs"})', ['metric-renamed']],
    [RENAMED, 'running_sum(jobs_total)', []],
    [RENAMED, 'running_sum(up{app="jobs"})', []],
    [RENAMED, 'running_sum(jobs{job="other"})', []],
    [LABEL_RENAMED, 'running_sum(jobs{status="404"})', ['label-renamed']],
    [LABEL_RENAMED, 'running_sum(jobs{route="/a"})', []],
    [LABEL_RENAMED, 'running_sum(up{status="404"})', []],
  ])('says whether it names something that is removed %#', (pages, expr, why) => {
    const [judgement] = judgeRules(pages, [{ alert: 'A', expr }], { job: 'shop' });
    expect(judgement).toMatchObject({ verdict: 'unknown', namesRemoved: why.length > 0, why });
  });
});

it('gives each excluded value its own verdict, although like values share their work', () => {
  const routes = Array.from({ length: 50 }, (_, i) => `route="/r${i}",method="get"`);
  const pages = ['PUT', 'put'].map((method) => counter('jobs', ...routes, `route="/odd",method="${method}"`));
  const exprs = [
    'sum by (method) (jobs{route!="/r7"})',
    'sum by (method) (jobs{route!="/odd"})',
    'sum by (method) (jobs{route!="/r8",route!="/odd"})',
    'jobs and on () count(jobs{route!="/r8",route!="/r9"}) == 49',
  ];
  const judgements = judgeRules(
    pages,
    exprs.map((expr) => ({ alert: 'A', expr })),
  );
  expect(judgements.map(({ verdict, effect }) => [verdict, effect])).toEqual([
    ['changed', 'fires for other series'],
    ['unaffected', ''],
    ['unaffected', ''],
    ['changed', 'fires for other series'],
  ]);
});

describe('printed labels', () => {
  it('break a legend and an alert text', () => {
    const [panel] = judgePanels(LABEL_RENAMED, [{ expr: 'jobs', legendFormat: '{{route}} {{ status }} {{pod}}' }]);
    const [alert] = judgeRules(LABEL_RENAMED, [
      { alert: 'A', expr: 'jobs > 1', annotations: { a: '{{ $labels.status }}' } },
    ]);
    for (const judgement of [panel, alert]) {
      expect(judgement).toMatchObject({
        verdict: 'broken',
        effect: 'prints a blank for status',
        marked: ['status'],
        why: ['label-renamed'],
      });
    }
  });
});

describe('variables', () => {
  const query = (name: string, text: string) => ({ type: 'query', name, query: text });

  it('that break are reported once, with the panels that use them', () => {
    const list = [query('status', 'label_values(jobs, status)'), query('pod', 'label_values(up{a="$status"}, pod)')];
    const judgements = judgePanels(LABEL_RENAMED, [{ expr: 'up{pod="$pod"}' }, { expr: 'sum(jobs)' }], list);
    expect(verdicts(judgements)).toEqual(['unrelated', 'unaffected', 'broken', 'unrelated']);
    expect(judgements[2]).toMatchObject({ effect: 'has no options', dependents: ['P0'] });
  });

  it.each([
    [LABEL_RENAMED, 'label_values(jobs, route)', 'unaffected'],
    [LABEL_RENAMED, 'label_values(jobs, instance)', 'unaffected'],
    [LABEL_RENAMED, 'label_values(status)', 'broken'],
    [LABEL_RENAMED, 'label_names(jobs)', 'changed'],
    [RENAMED, 'label_values(jobs, instance)', 'broken'],
    [RENAMED, 'label_values(status)', 'unaffected'],
    [RENAMED, 'label_values(cluster)', 'unrelated'],
    [RENAMED, 'metrics(job)', 'changed'],
  ])('judges variable query %#', (pages, text, verdict) => {
    expect(verdicts(judgePanels(pages, [], [query('v', text)]))).toEqual([verdict]);
  });

  it('of Perses list only their label', () => {
    const variables = ['route', 'status'].flatMap((labelName) =>
      [['jobs'], []].map((matchers) => ({
        spec: { plugin: { kind: 'PrometheusLabelValuesVariable', spec: { labelName, matchers } } },
      })),
    );
    const judgements = judge(LABEL_RENAMED, inJson({ panels: {}, layouts: [], variables }));
    expect(verdicts(judgements)).toEqual(['unaffected', 'unaffected', 'broken', 'broken']);
  });

  it("stand for any value, or for the dashboard's own", () => {
    const lowered = [counter('jobs', 'method="GET"', 'method="PUT"'), counter('jobs', 'method="get"', 'method="put"')];
    const targets = [{ expr: 'sum(jobs{method="$m"})' }];
    expect(verdicts(judgePanels(lowered, targets))).toEqual(['unaffected']);
    expect(verdicts(judgePanels(lowered, targets, [{ type: 'custom', name: 'm', query: 'GET,PUT' }]))).toEqual([
      'broken',
    ]);
    expect(verdicts(judgePanels(LABEL_RENAMED, [{ expr: 'sum(jobs{status=~"$s"})' }]))).toEqual(['broken']);
  });

  it('in a name pick one name at a time', () => {
    const targets = [{ expr: 'sum(rate(jobs${suffix}[5m]))' }, { expr: 'sum(rate($metric[5m]))' }];
    expect(verdicts(judgePanels(RENAMED, targets))).toEqual(['unaffected', 'unknown']);
    expect(verdicts(judgePanels([JOBS, RENAMED.join('')], targets))).toEqual(['unaffected', 'unknown']);
    expect(verdicts(judgePanels([JOBS, counter('shop_jobs', ...ROWS)], targets))).toEqual(['broken', 'unknown']);
  });

  it('hold a label to one value, so more values are no duplicates', () => {
    const pages = [counter('jobs', 'route="/a"'), counter('jobs', 'route="/a"', 'route="/b"')];
    expect(verdicts(judgePanels(pages, [{ expr: 'jobs{route="$r"} / on () vector(1)' }]))).toEqual(['changed']);
  });
});
