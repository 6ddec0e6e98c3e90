import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { findQueries } from '../../../src/tools/queries/find-queries.js';
import { inJson, inText, textAt } from './read.js';

const panel = (title: string, expr: string, more = {}) => ({ title, targets: [{ expr }], ...more });
const brief = (queries) => queries.map(({ kind, owner, expr }) => `${kind} ${owner}: ${expr}`);
const printed = ({ templates }) => templates.flatMap(({ labels }) => labels.map(({ name }) => name));
const DASHBOARD = { title: 'Shop', panels: [panel('Orders', 'sum(orders)')] };
const GROUPS = { groups: [{ name: 'shop', rules: [{ alert: 'Down', expr: 'up == 0' }] }] };

describe('Grafana', () => {
  it('finds panels, folded rows, variables and annotations', () => {
    const queries = inJson({
      annotations: {
        list: [{ name: 'Deploys', expr: 'changes(build[1m])', titleFormat: '{{version}}', tagKeys: 'a,b' }],
      },
      panels: [panel('Top', 'a'), { type: 'row', title: 'Row', panels: [panel('Folded', 'b')] }, panel('Blank', ' ')],
      templating: {
        list: [
          { type: 'query', name: 'route', query: 'label_values(a, route)' },
          { type: 'query', name: 'job', query: { query: 'query_result(up)' } },
          { type: 'custom', name: 'size', query: 'a_b' },
        ],
      },
    });
    expect(brief(queries)).toEqual([
      'annotation Deploys: changes(build[1m])',
      'panel Top: a',
      'panel Folded: b',
      'variable route: label_values(a, route)',
      'variable job: query_result(up)',
    ]);
    expect(printed(queries[0])).toEqual(['version', 'a', 'b']);
  });

  it('lays folded rows out as if they were open', () => {
    const at = (y: number, h: number) => ({ gridPos: { x: 0, y, w: 24, h } });
    const folded = { type: 'row', title: 'One', ...at(0, 1), panels: [panel('A', 'a', at(40, 5))] };
    const [{ dashboard }] = inJson({
      panels: [panel('B', 'b', at(2, 3)), folded, { type: 'row', title: 'Two', ...at(1, 1) }],
    });
    expect(dashboard.panels.map(({ title, grid }) => [title, grid.y])).toEqual([
      ['One', 0],
      ['A', 1],
      ['Two', 6],
      ['B', 7],
    ]);
  });

  it('wraps the panels of the old layout by their spans', () => {
    const panels = [panel('A', 'a', { span: 8 }), panel('B', 'b', { span: 4 }), panel('C', 'c', { span: 6 })];
    expect(inJson({ rows: [{ height: '300px', panels }] }).map(({ panel }) => panel.grid)).toEqual([
      { x: 0, y: 0, w: 16, h: 10 },
      { x: 16, y: 0, w: 8, h: 10 },
      { x: 0, y: 10, w: 12, h: 10 },
    ]);
  });

  it.each([
    ['its type', { type: 'loki', uid: 'x' }],
    ['an input', '${DS_LOGS}'],
    ['a variable', { uid: '$source' }],
    ['its name', 'Loki prod'],
  ])('leaves out a datasource that is known as another by %s', (_, datasource) => {
    const queries = inJson({
      __inputs: [{ name: 'DS_LOGS', pluginId: 'loki' }],
      templating: {
        list: [
          { type: 'datasource', name: 'source', query: 'loki' },
          { type: 'query', name: 'v', datasource, query: 'label_values(app)' },
        ],
      },
      panels: [
        panel('Logs', 'rate({a="b"}[1m])', { datasource }),
        { title: 'Mixed', datasource: '-- Mixed --', targets: [{ expr: 'no', datasource }, { expr: 'yes' }] },
      ],
    });
    expect(brief(queries)).toEqual(['panel Mixed: yes']);
  });

  it('takes a library panel from the export or from another file, and reports one that is nowhere', () => {
    const uses = (uid: string) => ({ libraryPanel: { uid, name: uid } });
    const dashboard = {
      __elements: { a: { uid: 'a', model: panel('A', 'exported') } },
      panels: ['a', 'b', 'c'].map(uses),
    };
    const elsewhere = {
      result: {
        elements: [
          { uid: 'b', model: panel('B', 'used') },
          { uid: 'd', model: panel('D', 'unused') },
        ],
      },
    };
    const queries = findQueries(
      [dashboard, elsewhere].map((content, i) => ({ path: `${i}.json`, text: JSON.stringify(content) })),
    );
    expect(queries.map(({ file, owner, expr }) => [file, owner, expr])).toEqual([
      ['0.json', 'a', 'exported'],
      ['0.json', 'c', ''],
      ['1.json', 'b', 'used'],
      ['1.json', 'D', 'unused'],
    ]);
    expect(queries[1].unreadable).toContain('library panel "c"');
  });

  it('reads schema v2, with tabs', () => {
    const query = (group: string, spec) => ({ kind: 'DataQuery', group, spec });
    const queries = [query('prometheus', { expr: 'a', legendFormat: '{{route}}' }), query('loki', { expr: 'b' })];
    const grid = { spec: { items: [{ spec: { x: 6, y: 0, width: 6, height: 4, element: { name: 'p' } } }] } };
    const found = inJson({
      spec: {
        elements: {
          p: { spec: { title: 'A', data: { spec: { queries: queries.map((each) => ({ spec: { query: each } })) } } } },
        },
        layout: { spec: { tabs: [{ spec: { title: 'Tab', layout: grid } }] } },
        variables: [
          { kind: 'QueryVariable', spec: { name: 'v', query: query('prometheus', { query: 'label_values(a, b)' }) } },
        ],
        annotations: [{ spec: { name: 'N', query: query('prometheus', { expr: 'c' }) } }],
      },
    });
    expect(brief(found)).toEqual(['panel A: a', 'variable v: label_values(a, b)', 'annotation N: c']);
    expect([found[0].panel.grid, printed(found[0])]).toEqual([{ x: 6, y: 1, w: 6, h: 4 }, ['route']]);
  });
});

it('reads Perses', () => {
  const plugin = (kind: string, spec) => ({ spec: { name: 'v', plugin: { kind, spec } } });
  const queries = [plugin('PrometheusTimeSeriesQuery', { query: 'a' }), plugin('TempoTraceQuery', { query: '{}' })];
  const found = inJson({
    spec: {
      panels: { p: { spec: { display: { name: 'A' }, queries } } },
      layouts: [],
      variables: [plugin('PrometheusLabelValuesVariable', { labelName: 'route', matchers: ['b{}'] })],
    },
  });
  expect([brief(found), printed(found[1])]).toEqual([['panel A: a', 'variable v: b{}'], ['route']]);
});

describe('rules', () => {
  it('reads the labels that a rule sets, and those that an alert prints', () => {
    const annotations = {
      a: '{{ $labels.route }} {{ .Labels.status }}',
      b: '{{ index $labels "http.method" }} {{ $value }}',
    };
    const rules = [
      { record: 'r', expr: 'a', labels: { tier: 'web' } },
      { alert: 'A', expr: 'b', annotations },
    ];
    const [record, alert] = inText(stringify({ groups: [{ name: 'g', labels: { team: 'x' }, rules }] }));
    expect(Object.fromEntries(record.ruleLabels)).toEqual({ team: 'x', tier: 'web' });
    expect(printed(alert)).toEqual(['route', 'status', 'http.method']);
  });

  it("reads Grafana's alerting without its expressions, and a server's list of rules", () => {
    const data = [
      { datasourceUid: 'p', model: { expr: 'a' } },
      { datasourceUid: '__expr__', model: { expression: 'A' } },
    ];
    expect(brief(inJson({ spec: { rules: [{ title: 'Slow', data }] } }))).toEqual(['alert Slow: a']);
    const reply = { data: { groups: [{ rules: [{ type: 'recording', name: 'r', query: 'b' }] }] } };
    expect(brief(inJson(reply))).toEqual(['record r: b']);
  });

  it('follows aliases and merge keys', () => {
    const text = 'groups:\n- rules:\n  - &base {alert: A, expr: up == 0}\n  - <<: *base\n    alert: B\n';
    expect(brief(inText(text))).toEqual(['alert A: up == 0', 'alert B: up == 0']);
  });

  it("does not take an Ingress's rules for its own", () => {
    expect(inText(stringify({ kind: 'Ingress', spec: { rules: [{ host: 'shop' }] } }))).toEqual([]);
  });
});

const json = JSON.stringify(DASHBOARD, undefined, 2);
const rules = stringify(GROUPS);

it.each([
  ['an API export', 'a.json', JSON.stringify({ dashboard: DASHBOARD, meta: {} })],
  ['an array', 'a.json', JSON.stringify([DASHBOARD])],
  ['a ConfigMap', 'a.yaml', stringify({ kind: 'ConfigMap', data: { 'shop.json': json, 'note.txt': 'hello' } })],
  ['a ConfigMap in JSON', 'a.json', JSON.stringify({ kind: 'List', items: [{ data: { 'shop.json': json } }] })],
  ["an operator's resource", 'a.yaml', stringify({ kind: 'GrafanaDashboard', spec: { json } })],
  ['a later document', 'a.yaml', `a: 1\n---\n---\n${stringify(DASHBOARD)}`],
  [
    'comments and trailing commas',
    'a.json',
    `// Shop\n${json.replace('"Shop",', '"Shop", /* x */').replace(/\]\n\}$/, '],\n}')}`,
  ],
  ['a BOM and CRLF', 'a.json', `\uFEFF${json.replaceAll('\n', '\r\n')}`],
  ['a file with no extension', 'shop', json],
])('finds a panel and its place in %s', (_, path, text) => {
  const queries = inText(text, path);
  expect(brief(queries)).toEqual(['panel Orders: sum(orders)']);
  expect(textAt(text, queries[0])).toMatch(/^sum\(orders\)/);
});

it.each([
  ['a *.rules file', rules],
  ['a PrometheusRule', stringify({ kind: 'PrometheusRule', spec: GROUPS })],
  ['a ConfigMap', stringify({ data: { 'shop.yml': rules } })],
  ['JSON', JSON.stringify(GROUPS)],
  ['a Helm template', `{{- if .Values.rules }}\n${rules}{{- end }}\n`],
  ['a BOM, CRLF and no final newline', `\uFEFF${rules.trimEnd().replaceAll('\n', '\r\n')}`],
  ['carriage returns alone', rules.replace('expr: ', 'expr: |-\n          ').replaceAll('\n', '\r')],
  ['blank lines and comments', rules.replaceAll('\n', ' # note\n\n')],
])('finds a rule and its place in %s', (_, text) => {
  const queries = inText(text, 'shop.rules');
  expect(brief(queries)).toEqual(['alert Down: up == 0']);
  expect(textAt(text, queries[0])).toMatch(/^up == 0/);
});

it.each([
  ['a chart that includes a file', 'data:\n  a.json: |\n    {{ .Files.Get "a.json" }}\n', 'includes another file'],
  ['a dashboard behind a URL', stringify({ kind: 'GrafanaDashboard', spec: { url: 'x' } }), '"url"'],
  ['a packed dashboard', stringify({ kind: 'ConfigMap', binaryData: { 'a.json.gz': 'H4sI' } }), '"a.json.gz"'],
])('lists %s as unreadable', (_, text, reason) => {
  expect(inText(text, 'a.yaml').map(({ unreadable }) => unreadable)).toEqual([expect.stringContaining(reason)]);
});

it.each([
  ['a.json', '{\n  "panels": [}\n', /^a\.json:2:14: not valid JSON/],
  ['a.json', json.slice(0, -20), /not valid JSON: it ends too soon/],
  ['a.json', '{"templating": {}, "panels": 3}', /^a\.json:1:30: "panels" must be a list/],
  ['a.json', '<!DOCTYPE html><title>Log in</title>', /HTML page/],
  ['a.json', '['.repeat(100_000), /nested too deeply/],
  ['a.yml', ' \n', /it is empty/],
  ['a.yml', '# HELP a b\na 1\n', /exposition of metrics/],
  ['a.yml', 'groups:\n- rules:\n  - alert: A\n    expr: a\n    expr: b\n', /^a\.yml:5:5: not valid YAML/],
  ['a.yml', 'groups:\n- rules:\n  - alert: A\n    exp: a\n', /^a\.yml:3:5: the rule "A" has no "expr"/],
  ['a.yml', `${rules}        annotations:\n          a: {{ $labels.b }} is down\n`, /^a\.yml:7:\d+: not valid YAML/],
  ['a.yml', 'data:\n  a.json: |\n    {"panels":\n      [1 2]}\n', /^a\.yml:4:10: not valid JSON/],
  ['a.yml', 'groups: &a [*a]', /^a\.yml:1:13: .*anchor "a"/],
])('refuses malformed file %# with its place', (path, text, message) => {
  expect(() => inText(text, path)).toThrow(message);
});
