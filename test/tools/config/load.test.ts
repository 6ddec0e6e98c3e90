import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CONFIG_SCHEMA } from '../../../src/tools/config/schema.js';
import { violations } from '../../../src/tools/config/validate.js';
import { loadConfig } from '../../../src/diff.js';
import { folderWith, ROOT, runCli } from '../../cli/run-cli.js';
import { PROJECT } from '../../cli/samples.js';

const EVERYTHING = {
  version: 1,
  old: 'git:main:metrics.prom',
  new: './src/metrics.ts#register',
  dashboards: 'grafana',
  rules: ['../rules/*.yml', 'prometheus+http://127.0.0.1:9090'],
  prometheus: 3,
  targetLabels: ['region'],
  renames: [
    { metric: 'a', to: 'b' },
    { label: 'code', value: 'OK', to: 'ok' },
  ],
  severities: { 'label-added': 'breaking' },
  accepted: [{ id: 'query-broken', subject: 'grafana/a.json#In/out #2', reason: 'Retired.', expires: '2030-01-31' }],
  failOn: 'warning',
  values: { tolerance: 0.01 },
  mask: ['pid'],
  timeout: '2m',
  limits: { maxLabels: 5 },
};

const load = (name: string, text: string) => loadConfig(join(folderWith({ [name]: text }), name));

it('gives options whose paths count from the folder of the file', async () => {
  const root = folderWith({ 'ops/c.json': `\ufeff// ours\n${JSON.stringify(EVERYTHING)}` });
  const at = (path: string) => relative('', join(root, path));
  expect(await loadConfig(join(root, 'ops/c.json'))).toEqual({
    ...EVERYTHING,
    version: undefined,
    old: `git:main:${at('ops/metrics.prom')}`,
    new: `${at('ops/src/metrics.ts')}#register`,
    dashboards: [at('ops/grafana')],
    rules: [at('rules/*.yml'), 'prometheus+http://127.0.0.1:9090'],
    prometheus: '3',
    accepted: [{ ...EVERYTHING.accepted[0], subject: `${at('ops/grafana/a.json')}#In/out #2` }],
    timeout: undefined,
    timeoutMs: 120_000,
  });
});

it.each([
  ['c.yml', 'old: a\ndashbaords: [d]', 'c.yml:2:1: unknown key "dashbaords". Did you mean "dashboards"?'],
  ['c.yml', 'fail-on: info', 'c.yml:1:1: unknown key "fail-on". Did you mean "failOn"?'],
  ['c.yml', 'zzz: 1', 'unknown key "zzz". Use one of $schema, version, old, new,'],
  [
    'c.json',
    '{\n  "limits": { "maxLables": 1 }\n}',
    'c.json:2:15: unknown key "maxLables" in limits. Did you mean "maxLabels"?',
  ],
  ['c.json', '{ "__proto__": {} }', 'c.json:1:3: unknown key "__proto__"'],
  ['c.yml', 'constructor: 1', 'c.yml:1:1: unknown key "constructor"'],
  ['c.yml', 'accepted:\n  - id: metric-removed\n    subject: a', 'c.yml:2:5: accepted[0] lacks the key "reason".'],
  [
    'c.yml',
    'accepted:\n  - { id: metric-remove, subject: a, reason: b }',
    'c.yml:2:7: accepted[0].id cannot be "metric-remove". Did you mean "metric-removed"?',
  ],
  [
    'c.yml',
    'accepted:\n  - { id: metric-removed, subject: a, reason: b, expires: 2030-02-30 }',
    'must be a date such as',
  ],
  ['c.yml', 'renames: [{ to: b }]', 'renames[0] needs one more of metric, label, value, labels, where, factor.'],
  ['c.yml', 'renames: [{ label: code, value: 200, to: ok }]', 'renames[0].value must be text: put it in quotes.'],
  ['c.yml', 'timeout: 30', 'timeout must be text such as "30s".'],
  ['c.yml', 'timeout: 0s', 'timeout must be text such as "30s", not "0s".'],
  ['c.yml', 'future: true\nversion: 2', 'c.yml:2:1: this file has format version 2. Upgrade prombridge to read it.'],
  ['c.yml', 'version: "1"', 'version must be a number: leave out the quotes.'],
  ['c.yml', '- a', 'c.yml:1:1: the configuration must be a mapping'],
  ['c.yml', 'old: a\nold: b', 'c.yml:2:1: this is not valid YAML'],
  ['c.json', '{"old": "a", "old": "b"}', 'c.json:1:14: the key "old" is given twice.'],
  ['c.json', '{"old": "a" "new": "b"}', 'c.json:1:13: this is not valid JSON: comma expected.'],
])('refuses %s holding %j', async (name, text, message) => {
  await expect(load(name, text)).rejects.toThrow(message);
});

describe('the published schema', () => {
  const published = JSON.parse(readFileSync(join(ROOT, 'docs/config.schema.json'), 'utf8'));

  it('is the one that checks files', () => {
    expect(published).toEqual(CONFIG_SCHEMA);
  });

  it('gets the same answers from an independent validator', () => {
    const formats = { date: /^\d{4}-\d\d-\d\d$/ };
    const isValid = new Ajv({ allowUnionTypes: true, formats }).compile(published);
    const scraps = fc.constantFrom<unknown>(
      undefined,
      null,
      '',
      'x',
      '5s',
      'info',
      -1,
      0.5,
      2,
      true,
      [],
      ['x'],
      [1],
      {},
      { to: 'x' },
    );
    const answers = new Set();
    fc.assert(
      fc.property(fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), scraps, (steps, scrap) => {
        const draft = structuredClone(EVERYTHING);
        let [holder, key] = [{ draft }, 'draft'];
        for (const step of steps) {
          if (typeof holder[key] !== 'object') break;
          holder = holder[key];
          key = Object.keys(holder)[step % Object.keys(holder).length];
        }
        holder[key] = scrap;
        const config = JSON.parse(JSON.stringify(draft));
        answers.add(isValid(config));
        expect([...violations(config, CONFIG_SCHEMA)].length === 0).toBe(isValid(config));
      }),
      { seed: 6, numRuns: 1500 },
    );
    expect(answers.size).toBe(2);
  });
});

describe('the CLI', () => {
  const config = 'version: 1\nold: old.prom\nnew: new.prom\nrules: work.yml\nfailOn: never\n';

  it('finds the file by itself, and lets flags override it', async () => {
    const cwd = folderWith({ ...PROJECT, 'prombridge.config.yaml': config });
    expect(await runCli(['diff'], { cwd })).toMatchObject({ code: 0, stdout: expect.stringContaining('1 broken') });
    expect((await runCli(['diff', '--fail-on', 'breaking'], { cwd })).code).toBe(1);
    expect(await runCli(['diff', '--no-config'], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('two sources'),
    });
  });

  it('does not choose between two files', async () => {
    const cwd = folderWith({ 'prombridge.config.yaml': config, 'prombridge.config.json': '{}' });
    expect(await runCli(['diff'], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining('Keep one') });
  });
});
