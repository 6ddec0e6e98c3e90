import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { exposition, RELABELLED, repository } from '../../api/repository.js';

const scrape = (rules: object[], job_name = 'depot') => ({
  'p.yml': stringify({ scrape_configs: [{ job_name, metric_relabel_configs: rules }] }),
});
const onName = (action: string, regex: string, more = {}) => ({ action, source_labels: ['__name__'], regex, ...more });

describe('keep and drop lists', () => {
  it.each([
    ['keeps only the old name', [onName('keep', 'depot_(sent|open)')], 'broken'],
    ['drops the new name', [onName('drop', '.*_total')], 'broken'],
    [
      'keeps by job and name',
      [{ action: 'keep', source_labels: ['job', '__name__'], regex: 'depot;depot_sent|other;.*' }],
      'broken',
    ],
    [
      'keeps through a temporary label',
      [
        onName('replace', 'depot_sent', { target_label: '__tmp', replacement: 'y' }),
        { action: 'keep', source_labels: ['__tmp'], regex: 'y' },
      ],
      'broken',
    ],
    [
      'renames the old name',
      [onName('replace', 'depot_(sent)', { target_label: '__name__', replacement: 'app_${1}' })],
      'broken',
    ],
    ['dropped the old name', [onName('drop', 'depot_sent')], 'changed'],
    ['keeps both names', [onName('keep', 'depot_sent(_total)?')], undefined],
    ['keeps other metrics', [onName('keep', 'node_.*')], undefined],
    [
      'restores the old name first',
      [
        onName('replace', 'depot_sent_total', { target_label: '__name__', replacement: 'depot_sent' }),
        onName('keep', 'depot_sent'),
      ],
      undefined,
    ],
  ])('a list that %s', async (_, rules, verdict) => {
    const { queries } = await repository(scrape(rules)).report();
    expect(queries.filter(({ file }) => file.endsWith('p.yml')).map((query) => [query.kind, query.verdict])).toEqual(
      verdict ? [['relabel', verdict]] : [],
    );
  });

  it.each([
    [
      'a ServiceMonitor',
      {
        spec: {
          endpoints: [{ metricRelabelings: [{ action: 'Keep', sourceLabels: ['__name__'], regex: 'depot_sent' }] }],
        },
      },
    ],
    ['remote write', { remote_write: [{ write_relabel_configs: [onName('keep', 'depot_sent')] }] }],
    ['a ConfigMap', { data: { 'prometheus.yml': scrape([onName('keep', 'depot_sent')])['p.yml'] } }],
  ])('in %s stops plan and fix too', async (_, document) => {
    const repo = repository({ 'a.yml': stringify(document) });
    expect((await repo.plan()).queries).toMatchObject([{ kind: 'relabel' }]);
    expect((await repo.fix()).leftAlone).toMatchObject([
      { kind: 'relabel', reason: expect.stringContaining('drops depot_sent_total') },
    ]);
  });

  it.each([
    ['depot_(.*)', 'app_$1', 'app_sent', 'broken'],
    ['depot_(.*)', 'app_$1', 'app_sent_total', undefined],
    [undefined, 'app_$1', 'app_depot_sent', 'broken'],
    ['(depot_sent)_total', '$1', 'depot_sent_total', 'broken'],
    ['(depot_sent)_total', '$1', 'depot_sent', 'changed'],
    ['(depot_sent)_total', '$1', 'depot_sent_total or depot_sent', undefined],
  ])('a list that renames %s to %s, with the query %s', async (regex, replacement, expr, verdict) => {
    const list = scrape([onName('replace', regex, { target_label: '__name__', replacement })]);
    const { queries } = await repository({ ...list, 'r.yml': stringify({ rules: [{ alert: 'A', expr }] }) }).report();
    expect(queries.find(({ kind }) => kind === 'relabel')?.verdict).toBe(verdict);
  });

  it.each([
    ['a list of regexes', [onName('keep', '', { regex: ['depot_open', 'depot_sent'] })]],
    ['a condition', [onName('drop', 'go_.*'), { action: 'keep', if: '{__name__=~"depot_sent|depot_open"}' }]],
  ])('searches a list with %s as text', async (_, rules) => {
    expect(await repository(scrape(rules)).failures()).toHaveLength(1);
  });

  it.each([
    [{ action: 'labelkeep', regex: '__name__|dock_name' }, 'broken'],
    [{ action: 'labeldrop', regex: 'dock_name' }, 'changed'],
    [{ action: 'labeldrop', regex: 'dock.*' }, undefined],
    [{ action: 'keep', source_labels: ['dock_name'], regex: 'north' }, 'broken'],
    [{ action: 'drop', source_labels: ['dock_name'], regex: 'north' }, 'changed'],
    [{ source_labels: ['dock_name'], target_label: 'side' }, 'broken'],
    [{ source_labels: ['dock_name'], regex: '(.+)', target_label: 'dock' }, undefined],
  ])('follows a renamed label into %j', async (rule, verdict) => {
    const { queries } = await repository(scrape([rule]), RELABELLED).report();
    expect(queries.find(({ kind }) => kind === 'relabel')?.verdict).toBe(verdict);
  });

  it("leaves another job's list alone", async () => {
    const repo = repository(scrape([onName('drop', '.*_total')], 'node'));
    expect(await repo.failures({ job: 'depot' })).toEqual([]);
    expect(await repo.failures({ job: 'node' })).toHaveLength(1);
  });

  it('sees a list that would drop a successor which was not paired', async () => {
    const next = '# TYPE depot_open gauge\ndepot_open 1\n# TYPE freight gauge\nfreight 9\n';
    expect(await repository(scrape([onName('keep', 'depot_sent|depot_open')]), next).failures()).toEqual([
      'relabel p.yml:7',
    ]);
  });
});

describe('a mention of a removed name', () => {
  it.each([
    ['hpa.yaml', 'metric:\n  name: depot_sent\n'],
    ['pod.yaml', 'annotations:\n  checks: \'{"metrics": ["depot_sent"]}\'\n'],
    ['mapping.yaml', 'metrics:\n- depot_sent: sent\n'],
    ['filter.yaml', 'include:\n- depot_(sent|lost)\n'],
    ['agent.alloy', 'rule {\n  regex = "depot_sent|up"\n}\n'],
    ['telegraf.conf', '# depot_sent\nfieldpass = ["depot_sent"]\n'],
    ['smoke.sh', 'set -e\ncurl -s "$URL" | grep depot_sent\n'],
    ['gate.sh', 'set -e\npromtool query instant $URL depot_sent\n'],
    ['.env', 'A=1\nMETRIC=depot_sent\n'],
    ['list.txt', 'depot_open\ndepot_sent\n'],
    ['board.py', 'import grafanalib\nrate_panel("depot_sent")\n'],
    ['link.json', '{\n"url": "graph?g0.expr=rate%28depot_sent%5B5m%5D%29"}'],
    ['versioned.json', '{"schemaVersion": 2,\n"watch": "depot_sent"}'],
  ])('fails in %s', async (path, text) => {
    const repo = repository({ [path]: text });
    expect(await repo.failures()).toEqual([`mention ${path}:2`]);
    expect((await repo.plan()).status).toBe('read');
    expect((await repo.fix()).leftAlone).toHaveLength(1);
  });

  it.each([
    ['prose', { 'docs/a.md': '`rate(depot_sent[5m])`', 'notes.txt': 'We graph rate(depot_sent[5m]) here.' }],
    ['a description', { 'a.yaml': 'description: depot_sent\nwhy: we used to read depot_sent for this\n' }],
    ['comments', { 'a.sh': 'true # depot_sent\n', 'a.tf': '// "depot_sent"\n', 'a.yml': 'a: 1 # depot_sent\n' }],
    ['other comments', { 'a.sql': "-- 'depot_sent'\n", 'a.xml': '<a>\n<!-- old:\ndepot_sent\n-->\n</a>\n' }],
    ['a list with the new name at its end', { 'a.yml': 'a: [depot_sent, depot_open, up, depot_sent_total]\n' }],
    ['a saved exposition', { 'fixtures/scrape': exposition('depot_sent'), 'b.out': 'depot_sent 1\ndepot_open 1\n' }],
    ['a lock file', { 'package-lock.json': '{"a": "depot_sent"}' }],
    [
      'longer names',
      { 'a.yml': 'a: [depot_sent_bytes, job:depot_sent:rate, depot_sent.json, $depot_sent, "{{ depot_sent }}"]\n' },
    ],
    ['a name that is being built', { 'a.js': 'gauge(`depot_${kind.toLowerCase()}`);' }],
    ["a rule group's name", { 'a.libsonnet': "{ name: 'k8s.rules.depot_sent' }" }],
    ['an identifier', { 'a.py': 'depot_sent = 1\n' }],
    [
      'lists that are ready',
      { 'a.yml': 'a: [depot_sent, depot_sent_total]\nb: depot_sent*\nc: depot_sent(_total)?\n' },
    ],
    [
      'the declaration and its constant',
      { 'a.js': "require('prom-client');\nget('depot_sent');", 'names.ts': "export const N = 'depot_sent';" },
    ],
    ["a program's tests", { 'a.test.js': "expect(text).toContain('depot_sent');" }],
    ['our configuration', { 'prombridge.config.yml': 'renames: [{ metric: depot_sent, to: other }]\n' }],
  ])('does not fail in %s', async (_, files) => {
    expect(await repository(files).failures()).toEqual([]);
  });

  describe.each([
    ['an override', { fieldConfig: { overrides: [{ matcher: { id: 'byName', options: 'depot_sent' } }] } }],
    ['a transformation', { transformations: [{ id: 'organize', options: { renameByName: { depot_sent: 'Sent' } } }] }],
  ])('in %s', (_, settings) => {
    const leftAlone = async (legendFormat?: string) => {
      const panels = [{ title: 'Sent', targets: [{ expr: 'depot_sent', legendFormat }], ...settings }];
      const { leftAlone } = await repository({ 'board.json': JSON.stringify({ panels }) }).fix();
      return leftAlone.map(({ kind }) => kind);
    };

    it.each([undefined, '{{__name__}}'])('is left by fix when the legend is %s', async (legend) => {
      expect(await leftAlone(legend)).toEqual(['mention']);
    });

    it('is no mention when the legend gives the series that name', async () => {
      expect(await leftAlone('depot_sent')).toEqual([]);
    });
  });

  it('that is an ordinary word counts only as a metric', async () => {
    const files = {
      'ci.yml': 'jobs:\n  a: { run: echo all jobs, needs: jobs, query: jobs }\n',
      'a.js': "run('count(jobs)', 'jobs[0]', 'build-jobs');",
      'agent.yml': 'metrics: [jobs]\n',
      'scaler.yml': 'type: prometheus\nquery: sum(jobs)\n',
    };
    expect(await repository(files, exposition('jobs_total'), exposition('jobs')).failures()).toEqual([
      'embedded scaler.yml:2',
      'mention agent.yml:1',
    ]);
  });

  it('counts without _total in a list of metrics', async () => {
    const repo = repository(
      { 'a.yml': 'metrics: [depot_sent]\n' },
      exposition('depot_shipped_total'),
      exposition('depot_sent_total'),
    );
    expect(await repo.failures()).toEqual(['mention a.yml:1']);
  });

  it('can be accepted', async () => {
    const repo = repository({ 'hpa.yaml': 'metadata: { name: web }\nmetric: depot_sent\n' });
    const accepted = [{ id: 'query-broken', subject: `${repo.at('hpa.yaml')}#web`, reason: 'Retired.' }];
    expect([(await repo.report()).ok, (await repo.report({ accepted })).ok]).toEqual([false, true]);
  });
});

it.each([
  ['metric: { name: depot_sent, selector: { matchLabels: { dock: north } } }', 1],
  ['metric: { name: depot_sent, selector: { matchExpressions: [{ key: dock }] } }', 1],
  ['{ match: depot_sent, without: [dock] }', 1],
  ['{ metrics: [depot_sent], exclude_labels: [dock] }', 1],
  ['{ metric: depot_sent, selector: { matchLabels: { dock: north } } }', 0],
])('a renamed label that is an ordinary word, in %s', async (text, count) => {
  const repo = repository({ 'a.yml': text }, exposition('depot_sent', 'bay'), exposition('depot_sent', 'dock'));
  expect(await repo.failures()).toHaveLength(count);
});

describe("an alert's renamed label", () => {
  const rules = (expr: string, labels = {}) => stringify({ groups: [{ rules: [{ alert: 'A', expr, labels }] }] });
  const alertmanager = `route:
  group_by: [alertname, dock_name]
  routes:
    - matchers: ['dock_name="north"', 'team="dock_name"']
    - match: { dock_name: south, team: dock_name }
    - matchers: [{ name: dock_name, value: north }]
inhibit_rules:
  - equal: [dock_name]
receivers:
  - name: dock_name
    title: '{{ .CommonLabels.dock_name }}'
`;
  const test = 'tests:\n- alert_rule_test:\n  - exp_alerts: [{ exp_labels: { dock_name: north } }]\n';
  const mentions = async (expr: string, labels = {}) => {
    const repo = repository({ 'rules.yml': rules(expr, labels), 'am.yml': alertmanager, 'test.yml': test }, RELABELLED);
    return (await repo.failures()).filter((failure) => failure.startsWith('mention'));
  };
  const ALL = [...[2, 4, 5, 6, 8, 11].map((line) => `mention am.yml:${line}`), 'mention test.yml:3'];

  it('is followed into routes, inhibitions, templates and rule tests', async () => {
    expect(await mentions('depot_sent > 1')).toEqual(ALL);
  });

  it('is followed when the rule was already rewritten', async () => {
    expect(await mentions('sum by (dock) (depot_sent) > 1')).toEqual(ALL);
  });

  it('harms nothing if the alert never had it, or sets it itself', async () => {
    expect(await mentions('sum(depot_sent) > 1')).toEqual([]);
    expect(await mentions('sum by (dock) (depot_sent) > 1', { dock_name: '{{ $labels.dock }}' })).toEqual([]);
  });
});
