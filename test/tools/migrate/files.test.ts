import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { applyPatch } from 'diff';
import { describe, expect, it } from 'vitest';
import { fix } from '../../../src/diff.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { counter, gauge, values } from '../diff/pages.js';
import { fixFile, ruleFile } from './fixing.js';

const LIMIT = gauge('limit', values('status', '200', '500'));
const served = (name, label) => counter(name, values(label, '200', '500'), 'Jobs done.') + LIMIT;
const [OLD, NEW] = [served('jobs', 'status'), served('jobs_total', 'code')];

const dashboard = (name, label) => `{
  // jobs by status
  "title": "jobs", "schemaVersion": 39,
  "panels": [{ "type": "timeseries", "title": "jobs \\u00e9 😀",   "targets": [
    { "legendFormat": "status {{ ${label} }}", "expr": "sum by (${label}) (\\n\\trate(${name}{${label}=~\\"$status\\"}[$__rate_interval]))" },
    { "legendFormat": "{{status}}", "expr": "limit" }
  ]}],
  "templating": { "list": [{ "name": "status", "type": "query", "query": "label_values(${name}, ${label})" }] }
}`;

const rules = (name, label) => `# jobs
groups:
  - name: jobs
    rules:
      - alert: Plain   # by status
        expr: &shared sum by (${label}) (${name}) > 0
      - alert: Alias
        expr: *shared
      - alert: Folded
        expr: >-
          sum(${name}{${label}="500"})
            / sum(${name})
      - { alert: Flow, expr: '${name}{${label}=''500''} > 0', annotations: { text: "{{ $labels.${label} }}" } }
`;

const configMap = (embed) => (name, label) =>
  `apiVersion: v1\nkind: ConfigMap\ndata:\n  jobs.json: ${embed(dashboard(name, label))}\n`;

const FORMS = [
  ['dashboard.json', dashboard],
  ['rules.yml', rules],
  ['block.yaml', configMap((json) => `|\n${json.replace(/^/gm, '    ')}`)],
  ['quoted.yaml', configMap(JSON.stringify)],
];

describe('only the changed tokens change', () => {
  it.each(FORMS)('in %s', (path, form) => {
    expect(fixFile(OLD, NEW, form('jobs', 'status'), {}, path)).toMatchObject({
      text: form('jobs_total', 'code'),
      leftAlone: [],
    });
  });

  it.each([
    ['CRLF and a BOM', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('with %s', async (_, save) => {
    const saved = FORMS.map(([path, form]) => [`queries/${path}`, save(form('jobs', 'status'))]);
    const cwd = folderWith({ 'old.prom': OLD, 'new.prom': NEW, ...Object.fromEntries(saved) });
    await fix(join(cwd, 'old.prom'), join(cwd, 'new.prom'), { dashboards: [join(cwd, 'queries')], write: true });
    for (const [path, form] of FORMS)
      expect(readFileSync(join(cwd, 'queries', path))).toEqual(save(form('jobs_total', 'code')));
  });

  it('a template that another rule shares and needs as it is stays', () => {
    const annotations = { text: '{{ $labels.status }}' };
    const text = ruleFile([
      { alert: 'A', expr: 'jobs > 0', annotations },
      { alert: 'B', expr: 'limit > 0', annotations },
    ]);
    expect(text).toContain('*a1');
    expect(fixFile(OLD, NEW, text)).toMatchObject({
      files: [],
      leftAlone: [{ owner: 'A', reason: expect.stringContaining('shares a text with B') }],
    });
  });

  it('a name from a variable stays', () => {
    const templating = { list: [{ name: 'm', type: 'custom', query: 'jobs,limit' }] };
    const text = JSON.stringify({
      schemaVersion: 39,
      templating,
      panels: [{ title: 'P', targets: [{ expr: 'sum($m)' }] }],
    });
    expect(fixFile(OLD, NEW, text, {}, 'd.json')).toMatchObject({
      files: [],
      leftAlone: [{ reason: expect.stringContaining('variable') }],
    });
  });
});

describe('the command', () => {
  const BROKEN = rules('jobs', 'status');
  const run = (cwd, ...more) => runCli(['fix', 'old.prom', 'new.prom', '--rules', 'rules', ...more], { cwd });
  const read = (cwd, path = 'rules/a.yml') => readFileSync(join(cwd, path), 'utf8');

  it('shows a patch, applies it with --write, and then has nothing to do', async () => {
    const cwd = folderWith({ 'old.prom': OLD, 'new.prom': NEW, 'rules/a.yml': BROKEN });
    const shown = await run(cwd);
    expect(shown).toMatchObject({ code: 0, stdout: expect.stringContaining('Would rewrite 4 queries in 1 file.') });
    expect(read(cwd)).toBe(BROKEN);
    expect(applyPatch(BROKEN, shown.stdout.split('\n\nWould')[0] + '\n')).toBe(rules('jobs_total', 'code'));
    await run(cwd, '--write');
    expect(read(cwd)).toBe(rules('jobs_total', 'code'));
    expect(await run(cwd, '--write')).toMatchObject({ code: 0, stdout: 'Nothing to rewrite.\n' });
  });

  it('exits with 1 and says where a person is needed, in printable text', async () => {
    const text = ruleFile([{ alert: 'A\u001b[2J', expr: '{__name__=~"jobs|x"}' }]);
    const { code, stdout } = await run(folderWith({ 'old.prom': OLD, 'new.prom': NEW, 'rules/a.yml': text }));
    expect(code).toBe(1);
    expect(stdout).toMatch(/regex on the name.*\n +rules\/a.yml:5:16 +alert A\\u001b\[2J/);
  });

  it('writes no file if one cannot be written', async () => {
    const cwd = folderWith({ 'old.prom': OLD, 'new.prom': NEW, 'rules/a.yml': BROKEN, 'rules/b.yml': BROKEN });
    chmodSync(join(cwd, 'rules/b.yml'), 0o444);
    expect(await run(cwd, '--write')).toMatchObject({ code: 2, stderr: expect.stringContaining('read-only') });
    expect(read(cwd)).toBe(BROKEN);
  });

  it('moves queries off a dual name only on request', async () => {
    const dual = OLD + counter('jobs_total', values('status', '200', '500'), 'Jobs done.');
    const cwd = folderWith({ 'old.prom': OLD, 'new.prom': dual, 'rules/a.yml': BROKEN });
    expect(await run(cwd, '--write')).toMatchObject({
      stdout: 'Nothing to rewrite.\n',
      stderr: expect.stringContaining('--from-dual'),
    });
    await run(cwd, '--write', '--from-dual');
    expect(read(cwd)).toBe(rules('jobs_total', 'status'));
  });
});

describe("a variable's regex", () => {
  const classic = (query, regex) => ({ templating: { list: [{ name: 'v', type: 'query', query, regex }] } });
  const v2 = (query, regex) => ({
    elements: {},
    layout: {},
    variables: [{ kind: 'QueryVariable', spec: { name: 'v', regex, query: { group: 'prometheus', spec: { query } } } }],
  });

  it.each([classic, v2].flatMap((schema) => ['/@="(.*?)"/', '/.*\\b@=\\"(\\d+)/'].map((regex) => [regex, schema])))(
    'follows a renamed label in %s',
    (regex, schema) => {
      const text = (label) => JSON.stringify(schema('query_result(jobs)', regex.replace('@', label)));
      expect(fixFile(OLD, served('jobs', 'code'), text('status'), {}, 'd.json').text).toBe(text('code'));
    },
  );
});
