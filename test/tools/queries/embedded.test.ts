import { describe, expect, it } from 'vitest';
import { exposition, RELABELLED, repository } from '../api/repository.js';

// Each query is on the second line of its file.
const FILES: [path: string, text: string][] = [
  ['scaler.yaml', 'triggers:\n- metadata: { query: "sum(rate(depot_sent[2m]))" }\n'],
  ['bare.yaml', 'spec:\n  query: depot_sent\n'],
  ['analysis.yaml', 'query: |\n  sum(rate(depot_sent{pod=~"{{args.pod}}"}[{{ args.window }}]))\n  > 0\n'],
  ['adapter.yaml', 'rules:\n- metricsQuery: sum by (<<.GroupBy>>) (rate(depot_sent{<<.LabelMatchers>>}[1m]))\n'],
  ['slo.yaml', 'apiVersion: pyrra.dev/v1alpha1\ntotal: { metric: depot_sent }\n'],
  ['federate.yml', 'params:\n  match[]: [\'depot_sent{dock_name="north"}\']\n'],
  ['chart.yaml', '{{- if .Values.on }}\nquery: rate(depot_sent{ {{ include "selector" . }} }[5m])\n{{- end }}\n'],
  ['action.yaml', 'a: {{ .Values.a }}\n{{- $q := "rate(depot_sent[5m])" }}\n'],
  ['broken.yaml.j2', 'a: {{ b }} c: [\nexpr: rate(depot_sent[{{ window }}])\n  > {{ limit }}\n'],
  ['mixin.libsonnet', "{\n  expr: 'rate(depot_sent{%(selector)s}[5m])' % $._config,\n}\n"],
  ['twice.libsonnet', "{\n  expr: 'sum by (%%(label)s) (rate(depot_sent[5m]))' % $._config,\n}\n"],
  ['block.jsonnet', '{ expr: |||\n  sum(rate(depot_sent{job="a"}[5m]))\n||| }\n'],
  ['joined.jsonnet', "[\n  target('sum(rate(depot_sent{' + selector + '}[5m])) > ' + limit),\n]\n"],
  ['variable.libsonnet', "[\n  template.new('dock', 'label_values(depot_sent, dock_name)'),\n]\n"],
  ['alerts.tf', 'rule {\n  expr = "rate(depot_sent{env=\\"${var.envs["eu"]}\\"}[5m])"\n}\n'],
  ['heredoc.tf', 'query = <<-EOT\n  rate(depot_sent[5m])\n  EOT\n'],
  ['nomad.hcl', 'query = <<eot\nrate(depot_sent[5m])\neot\n'],
  ['raw.rs', '\nlet q = r#"rate(depot_sent{job="a"}[5m])"#;\n'],
  ['queries.txt', 'sum(up)\nrate(depot_sent[5m])\n'],
  ['play.yml', '- copy:\n    content: "rate(depot_sent[5m])"\n'],
  ['checks.yml', '- { name: sent, help: Too few,\n    query: "rate(depot_sent[5m])" }\n'],
  [
    'cloud.json',
    '{"panels": [{"targets": [{"refId": "A", "datasource": {"type": "stackdriver"},\n"promQLQuery": {"expr": "depot_sent"}}]}]}',
  ],
  [
    'plugin.json',
    '{"panels": [{"targets": [{"query": "depot_sent", "refId": "A"},\n{"query": "rate(depot_sent[5m])"}]}]}',
  ],
  ['board.ts', '// It\'s a dashboard.\npanel.expr(`rate(depot_sent{job="${job}"}[${window()}])`);\n'],
  ['board.py', "Target(\n  expr=f'rate(depot_sent{{job=\"{job}\"}}'\n  f'[{window}])')\n"],
  ['board.go', 'package a\nvar q = fmt.Sprintf(`rate(depot_sent{job="%s"}[%s])`, job, window)\n'],
  ['gate.sh', '#!/bin/sh\npromtool query instant "$URL" \'increase(depot_sent[1h])\'\n'],
  ['agent.toml', '[check]\nquery = "depot_sent > 5"\n'],
  ['saved.promql', 'sum(\n  depot_sent\n)\n'],
  ['map.yaml', 'data:\n  slo.json: \'{"good": "rate(depot_sent{dock_name=\\"north\\"}[5m])"}\'\n'],
  [
    'note.yml',
    'groups: [{ rules: [{ alert: A, expr: up,\n  annotations: { summary: \'{{ query "sum(depot_sent)" | first }}\' } }] }]\n',
  ],
];

describe.each(FILES)('PromQL in %s', (path, text) => {
  it('breaks, keeps the counter from moving, and is rewritten in place', async () => {
    const repo = repository({ [path]: text });
    expect(await repo.failures()).toEqual([`embedded ${path}:${path.endsWith('.promql') ? 1 : 2}`]);
    expect((await repo.plan()).status).toBe('read');
    expect((await repo.fix()).leftAlone).toEqual([]);
    expect(repo.read(path)).toBe(text.replace(/depot_sent(?![^]*depot_sent)/, 'depot_sent_total'));
    expect(await repo.failures()).toEqual([]);
  });
});

it('reads the rules of a Helm template as rules, through their recorded series', async () => {
  const rules = `{{- if .Values.alerts }}
groups:
  - name: {{ .Release.Name }}
    rules:
      - record: depot:sent:rate
        expr: rate(depot_sent[{{ .Values.window }}])
      - alert: Stalled
        expr: depot:sent:rate < {{ .Values.least }}
{{- end }}
`;
  const repo = repository({ 'rules.yaml': rules, 'scaler.yaml': 'query: max(depot:sent:rate)\n' });
  expect(await repo.failures()).toEqual(['record rules.yaml:6', 'alert rules.yaml:8', 'embedded scaler.yaml:1']);
});

it('judges a name whose prefix is a hole, and leaves it to a person', async () => {
  const repo = repository({ 'a.jsonnet': "{ expr: 'rate(%(prefix)s_sent[5m])' % c }" });
  expect(await repo.failures()).toEqual(['embedded a.jsonnet:1']);
  expect((await repo.fix()).leftAlone).toHaveLength(1);
});

it('fails on a part of a query that names the old metric, and names it when nothing changes', async () => {
  const files = { 'a.js': "parts.push('sum(rate(depot_sent{');" };
  expect(await repository(files).failures()).toEqual(['embedded a.js:1']);
  const { ok, queries } = await repository(files, exposition('depot_sent')).report();
  expect([ok, queries[0].verdict]).toEqual([true, 'unknown']);
});

it.each([
  ['a.nix', "{ expr = ''\n  rate(depot_sent[5m]) > 0\n''; }"],
  ['a.lua', '\nlocal q = [[sum(depot_sent{job="a"})]]'],
  ['a.rb', '\nq = %q(rate(depot_sent[5m]))'],
])('fails on a query in a kind of string that it cannot read: %s', async (path, text) => {
  const repo = repository({ [path]: text });
  expect(await repo.failures()).toEqual([`embedded ${path}:2`]);
  expect((await repo.plan()).status).toBe('read');
  expect((await repo.fix()).leftAlone).toHaveLength(1);
});

it('follows a label through escapes, and lists its uses beside the query', async () => {
  const text = 'expr = "sum by (dock_name) (depot_sent{dock_name=\\"north\\"})"\nlegend = "{{dock_name}}"\n';
  const repo = repository({ 'a.tf': text }, RELABELLED);
  expect((await repo.fix()).leftAlone).toMatchObject([{ kind: 'mention', line: 2 }]);
  expect(repo.read('a.tf')).toBe('expr = "sum by (dock) (depot_sent{dock=\\"north\\"})"\nlegend = "{{dock_name}}"\n');
});

it.each([
  ['a.jsonnet', '{ expr: \'rate(depot_sent{job="%s"}[5m])\' % job }'],
  ['a.py', 'query(f\'rate(depot_sent{{job="{job}"}}[5m])\')'],
  ['slo.yaml', 'apiVersion: pyrra.dev/v1alpha1\ntotal: { metric: depot_sent }\n'],
  ['test.yml', 'input_series:\n- series: depot_sent{dock_name="north"}\n'],
])('does not write a fallback where %s cannot hold one', async (path, text) => {
  const repo = repository({ [path]: text });
  expect((await repo.fix({ bothNames: true })).leftAlone).toHaveLength(1);
  expect(repo.read(path)).toBe(text);
});

it('reads YAML whose brackets and quotes go on without indentation, as Prometheus does', async () => {
  const text =
    "groups: [{name: g, rules: [ # all\n{alert: A, expr: depot_sent},\n{alert: B, expr: 'depot_sent\n> 1'},\n]}]\n";
  const repo = repository({ 'a.yml': text });
  expect(await repo.failures({ rules: repo.at('a.yml') })).toEqual(['alert a.yml:2', 'alert a.yml:3']);
  await repo.fix();
  expect(repo.read('a.yml')).toBe(text.replaceAll('depot_sent', 'depot_sent_total'));
});

it('reads label_names(x) as Grafana does: for every name that contains x', async () => {
  const list = [{ name: 'l', type: 'query', datasource: 'Prometheus', query: 'label_names(depot_sent)' }];
  const files = { 'a.json': JSON.stringify({ templating: { list }, panels: [] }) };
  expect(await repository(files).failures()).toEqual([]);
  expect(await repository(files, exposition('depot_shipped')).failures()).toEqual(['variable a.json:1']);
});

it('calls a query past a limit unknown, and judges the rest', async () => {
  const rules = 'groups: [{ rules: [{ alert: Deep, expr: ((((((depot_open)))))) }, { alert: B, expr: depot_sent }] }]';
  const { queries } = await repository({ 'a.yml': rules }).report({ limits: { maxQueryDepth: 4 } });
  expect(queries.slice(0, 2)).toMatchObject([
    { verdict: 'unknown', message: expect.stringContaining('--max-query-depth') },
    { verdict: 'broken' },
  ]);
});
