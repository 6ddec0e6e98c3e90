import { describe, expect, it } from 'vitest';
import { parseQuery } from '../../../src/tools/queries/promql/parse.js';
import { selectorsOf } from '../../../src/tools/queries/promql/syntax.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { inJson, panelQuery } from './read.js';

const [PROMETHEUS, LOKI] = ['prometheus', 'loki'].map((type) => ({ type, uid: type }));
const MIXED = { type: 'datasource', uid: '-- Mixed --' };
const matchedValues = (query) => parseQuery(query).forms.map((form) => selectorsOf(form)[0].matchers[0].value.text);

it.each([
  ["the panel's Prometheus over its own Loki", PROMETHEUS, LOKI, 1],
  ["the panel's Loki over its own Prometheus", LOKI, PROMETHEUS, 0],
  ['its own Loki in a mixed panel', MIXED, LOKI, 0],
  ['its own Prometheus in a mixed panel', MIXED, PROMETHEUS, 1],
  ['its own Loki when the panel has none', undefined, LOKI, 0],
  ['its own Loki when the panel only has a name', 'Logs', LOKI, 0],
  ['no datasource if it is an expression', PROMETHEUS, { type: '__expr__', uid: '__expr__' }, 0],
  ['VictoriaLogs, which is not PromQL', { type: 'victoriametrics-logs-datasource' }, undefined, 0],
])('a target runs on %s', (_, ofPanel, datasource, queries) => {
  expect(inJson({ panels: [{ datasource: ofPanel, targets: [{ expr: 'jobs', datasource }] }] })).toHaveLength(queries);
});

describe('the values of a variable', () => {
  const json = (options) => ({ valuesFormat: 'json', query: JSON.stringify(options) });
  const regions = json([
    { text: 'Europe', value: 'eu', zone: 'eu-1' },
    { value: 7, zone: 'us-1' },
  ]);

  it.each([
    ['JSON objects', '$v', regions, ['eu', '7']],
    ['a field of JSON objects', '${v.zone}', regions, ['eu-1', 'us-1']],
    ['JSON strings', '$v', json(['a,b', ' c ']), ['a,b', 'c']],
    ['a switch', '$v', { type: 'switch', options: [{ value: 'on' }, { value: 'off' }] }, ['on', 'off']],
    ['a single choice, as written', '$v', { query: '4..,5..' }, ['4..', '5..']],
    ['a multiple choice, escaped', '$v', { query: '4..,a|b', multi: true }, ['4\\.\\.', 'a\\|b']],
    ['a multiple choice in another format', '${v:pipe}', { query: '4..,5..', multi: true }, ['4..', '5..']],
    ['a single choice in the regex format', '${v:regex}', { query: '1.5,2' }, ['1\\.5', '2']],
    ['"All", which is never escaped', '$v', { query: 'a.b', includeAll: true, allValue: '.*' }, ['a\\.b', '.*']],
  ])('%s', (_, reference, settings, values) => {
    const query = panelQuery(`jobs{a=~"${reference}"}`, [{ type: 'custom', name: 'v', ...settings }]);
    expect(matchedValues(query)).toEqual(values);
  });

  it('may be anything when its JSON is invalid', () => {
    const { variables } = panelQuery('jobs', [{ type: 'custom', name: 'v', valuesFormat: 'json', query: '[a,b' }]);
    expect(variables.get('v').values).toBeUndefined();
  });
});

it('in schema v2, a row or a tab has variables of its own, which reach only the panels inside it', () => {
  const query = (spec) => ({ kind: 'DataQuery', group: 'prometheus', spec });
  const element = { spec: { data: { spec: { queries: [{ spec: { query: query({ expr: 'jobs{a="$v"}' }) } }] } } } };
  const grid = (name: string) => ({ spec: { items: [{ spec: { element: { name } } }] } });
  const variables = [
    { kind: 'SwitchVariable', spec: { name: 'v', enabledValue: 'yes', disabledValue: 'no' } },
    { kind: 'QueryVariable', spec: { name: 'inner', query: query({ query: 'label_values(jobs{a="$v"}, b)' }) } },
  ];
  const tabs = { spec: { tabs: [{ spec: { title: 'Tab', layout: grid('inside') } }] } };
  const queries = inJson({
    elements: { inside: element, outside: element },
    variables: [{ kind: 'ConstantVariable', spec: { name: 'v', query: 'outer' } }],
    layout: { spec: { rows: [{ spec: { variables, layout: tabs } }, { spec: { layout: grid('outside') } }] } },
  });
  expect(queries.map(matchedValues)).toEqual([['yes', 'no'], ['outer'], ['yes', 'no']]);
});

describe('a hidden target', () => {
  const hidden = { refId: 'A', expr: 'jobs', hide: true };
  const expression = (text: string) => ({ datasource: { uid: '__expr__' }, type: 'math', expression: text });

  it.each([
    ['nothing reads it', { targets: [hidden, expression('$AB * 2')] }, 0],
    ['an expression reads it', { targets: [hidden, expression('$A * 2')] }, 1],
    ["the panel's alert reads it", { targets: [hidden], alert: { conditions: [{ query: { params: ['A'] } }] } }, 1],
  ])('is broken, and when %s the exit code follows', async (_, panel, code) => {
    const files = { old: 'jobs 1\nready 1\n', new: 'ready 1\n', 'a.json': JSON.stringify({ panels: [panel] }) };
    const run = await runCli(['diff', 'old', 'new', '--dashboards', 'a.json', '--format', 'json'], {
      cwd: folderWith(files),
    });
    expect([JSON.parse(run.stdout).queries[0].verdict, run.code]).toEqual(['broken', code]);
  });
});

describe('Perses', () => {
  const plugin = (kind: string, spec) => ({ plugin: { kind, spec } });
  const standalone = (name: string, project: string | undefined, spec) => ({
    kind: project ? 'Variable' : 'GlobalVariable',
    metadata: { name, project },
    spec: { kind: 'ListVariable', spec },
  });

  it('has annotations on a dashboard and on a panel', () => {
    const annotations = (name: string) => [
      { display: { name }, ...plugin('PrometheusPromQLAnnotation', { expr: name, title: '{{a}}', tags: ['b'] }) },
    ];
    const spec = {
      annotations: annotations('deploys'),
      panels: { p: { spec: { annotations: annotations('restarts') } } },
      layouts: [],
    };
    expect(inJson({ spec })).toMatchObject(
      ['deploys', 'restarts'].map((owner) => ({
        kind: 'annotation',
        owner,
        templates: [{ labels: [{ name: 'a' }] }, { labels: [{ name: 'b' }] }],
      })),
    );
  });

  it('has standalone variables, and a dashboard takes those of its own project first', () => {
    const list = (project, value) => standalone('v', project, plugin('StaticListVariable', { values: [value] }));
    const queries = [{ spec: plugin('PrometheusTimeSeriesQuery', { query: 'jobs{a="$v"}' }) }];
    const dashboard = (project) => ({
      kind: 'Dashboard',
      metadata: { project },
      spec: { panels: { p: { spec: { queries } } }, layouts: [] },
    });
    const [shop, mail, variable] = inJson([
      dashboard('shop'),
      dashboard('mail'),
      list('shop', 'own'),
      list(undefined, 'global'),
      standalone('queue', 'shop', plugin('PrometheusLabelValuesVariable', { labelName: 'queue', matchers: ['jobs'] })),
    ]);
    expect([shop, mail].map(matchedValues)).toEqual([['own'], ['global']]);
    expect(variable).toMatchObject({ kind: 'variable', owner: 'queue', expr: 'jobs' });
  });
});
