import { execSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../src/diff.js';
import { BIN, folderWith, ROOT } from './run-cli.js';
import { DASHBOARD, RULES } from './samples.js';

function blocks(page: string, language: string) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  return [...text.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, 'g'))].map(([, block]) => block);
}

const service = (name: string) => `const { Counter, register } = require('prom-client');
  new Counter({ name: '${name}', help: 'Jobs.', labelNames: ['queue'] }).inc({ queue: 'café' });
  exports.registry = register;`;

const [config, github, gitlab] = blocks('ci.md', 'yaml');

describe.each([
  ['GitHub Actions', parse(github).jobs.prombridge.steps.flatMap(({ run }) => run ?? []), 'summary'],
  ['GitLab CI', parse(gitlab).prombridge.script, 'results.xml'],
])('the recipe for %s', (_, commands, reportFile) => {
  it('passes on the baseline, and fails on a branch that renames a counter', () => {
    const files = {
      'prombridge.config.yaml': config,
      'src/metrics.js': service('jobs'),
      'dashboards/a.json': DASHBOARD,
      'rules/a.yml': RULES,
    };
    const cwd = folderWith(files);
    const env = { ...process.env, GITHUB_STEP_SUMMARY: join(cwd, 'summary') };
    const run = (command: string) =>
      spawnSync(command.replace('npx prombridge', `"${process.execPath}" "${BIN}"`), { cwd, env, shell: true }).status;
    const steps = () => commands.filter((command) => command !== 'npm ci').map(run);

    expect(run(blocks('ci.md', 'sh')[0])).toBe(0);
    const commit = 'git -c user.name=t -c user.email=t@t.invalid commit -q --no-gpg-sign -m Baseline';
    execSync(`git init -q -b main && git add metrics.prom && ${commit} && git remote add origin .`, { cwd });
    expect(steps()).toEqual([0, 0, 0]);

    writeFileSync(join(cwd, 'src/metrics.js'), service('jobs_total'));
    expect(steps()).toEqual([0, 1, 1]);
    for (const file of [reportFile, 'report.html'])
      expect(readFileSync(join(cwd, file), 'utf8')).toContain('JobsStalled');
  });
});

it.each(blocks('configuration.md', 'yaml'))('example %# of the configuration is valid', async (example) => {
  const options = await loadConfig(join(folderWith({ 'c.yaml': example }), 'c.yaml'));
  expect(Object.values(options).filter(Boolean)).not.toEqual([]);
});
