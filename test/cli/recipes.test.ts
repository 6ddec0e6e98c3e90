import { execSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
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

const [github, gitlab] = blocks('ci.md', 'yaml');
const [, withBaseline] = blocks('ci.md', 'sh');

it.each([
  ['GitHub Actions', parse(github).jobs.prombridge.steps.flatMap(({ run }) => run ?? []), ['summary']],
  ['GitLab CI', parse(gitlab).prombridge.script, ['results.xml', 'report.html']],
  ['a committed baseline', withBaseline.trim().split('\n'), []],
])('the recipe for %s passes on main, and fails on a branch that renames a counter', (_, commands, reports) => {
  const cwd = folderWith({ 'src/metrics.js': service('jobs'), 'dashboards/a.json': DASHBOARD, 'rules/a.yml': RULES });
  const env = { PATH: process.env.PATH, GITHUB_STEP_SUMMARY: join(folderWith(), 'summary'), GITHUB_BASE_REF: 'main' };
  const run = (command: string) =>
    spawnSync(command.replace('npx prombridge', `"${process.execPath}" "${BIN}"`), { cwd, env, shell: true }).status;
  const statuses = () => new Set(commands.filter((command) => command !== 'npm ci').map(run));

  run('npx prombridge snapshot src/metrics.js#registry --output metrics.prom');
  const commit = 'git -c user.name=t -c user.email=t@t.invalid commit -q --no-gpg-sign -m Base';
  execSync(`git init -q -b work && git add -A && ${commit} && git update-ref refs/remotes/origin/main HEAD`, { cwd });
  expect(statuses()).toEqual(new Set([0]));

  writeFileSync(join(cwd, 'src/metrics.js'), service('jobs_total'));
  expect(statuses()).toEqual(new Set([1]));
  for (const report of reports) {
    expect(readFileSync(report === 'summary' ? env.GITHUB_STEP_SUMMARY : join(cwd, report), 'utf8')).toContain(
      'JobsStalled',
    );
  }
});

it.each(blocks('configuration.md', 'yaml'))('example %# of the configuration is valid', async (example) => {
  const options = await loadConfig(join(folderWith({ 'c.yaml': example }), 'c.yaml'));
  expect(Object.values(options).filter(Boolean)).not.toEqual([]);
});
