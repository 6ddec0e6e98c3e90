import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROOT } from '../run-script.js';

const scratch = mkdtempSync(join(tmpdir(), 'prombridge-package-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function run(cwd: string, command: string, args: string[], expected = 0) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', timeout: 500_000 });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(expected);
  return stdout;
}

const tarball = () =>
  join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );

beforeAll(() => void run(ROOT, 'npm', ['pack', '--pack-destination', scratch]));

it('publint and attw find nothing', () => {
  expect(run(ROOT, 'npx', ['publint', '--strict', tarball()])).toContain('All good');
  expect(run(ROOT, 'npx', ['attw', tarball()])).toContain('No problems found');
});

const BODY = `
const old = new client.Registry();
new client.Counter({ name: 'jobs', help: 'Jobs.', registers: [old] }).inc();
function bridged(registry = new Registry({ naming: 'legacy' })) {
  registry.register(fromPromClient(old));
  return registry;
}
const standard = () => bridged(new Registry({ naming: 'standard' }));
`;
const IMPORTS = `import client from 'prom-client';\nimport { fromPromClient, Registry } from 'prombridge';`;
const FILES = {
  'package.json': '{ "private": true }',
  'rules.yml': 'groups: [{ name: g, rules: [{ alert: Stalled, expr: "rate(jobs[5m]) == 0" }] }]\n',
  'app.cjs': `const client = require('prom-client');\nconst { fromPromClient, Registry } = require('prombridge');${BODY}module.exports = { old, bridged, standard };`,
  'app.mjs': `${IMPORTS}${BODY}export { old, bridged, standard };`,
  'app.ts': `${IMPORTS}\nimport { diff, type Report } from 'prombridge/diff';${BODY}const check = (): Promise<Report> => diff('a', 'b');\nexport { old, bridged, standard, check };`,
  'app.test.js': `
    const { PrombridgeError } = require('prombridge');
    const { diff } = require('prombridge/diff');
    const { bridged } = require('./app.cjs');
    test('the library', async () => {
      const registry = bridged();
      registry.summary({ name: 's', help: 'S.' }).observe(1);
      expect(await registry.metrics()).toContain('\\njobs 1\\n');
      expect((await registry.encode('protobuf')).body.length).toBeGreaterThan(0);
    });
    test('the diff', async () => {
      const report = await diff('app.cjs#old', 'app.cjs#standard', { rules: ['rules.yml'] });
      expect(report.queries[0].verdict).toBe('broken');
      await expect(diff('none.prom', 'none.prom')).rejects.toThrow(PrombridgeError);
    });`,
};

describe.each(['a tarball', 'a git URL'])('installed from %s', (source) => {
  const folder = join(scratch, source.replaceAll(' ', '-'));

  beforeAll(() => {
    mkdirSync(folder);
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
    const from = source === 'a tarball' ? tarball() : `git+${pathToFileURL(committedCopy())}`;
    run(folder, 'npm', ['install', '--no-audit', from, 'prom-client@15', 'jest@29', 'typescript@5', '@types/node@20']);
  });

  it.each(['app.cjs', 'app.mjs', 'app.ts'])('the CLI judges %s', (app) => {
    const diff = (name, status) =>
      run(folder, 'npx', ['prombridge', 'diff', `${app}#old`, `${app}#${name}`, '--rules', 'rules.yml'], status);
    expect(diff('bridged', 0)).toContain('No changes');
    expect(diff('standard', 1)).toContain('alert Stalled can no longer fire');
  });

  it.each([
    ['commonjs', 'node10'],
    ['nodenext', 'nodenext'],
  ])('TypeScript compiles to %s with moduleResolution %s, and the result runs', (module, resolution) => {
    const flags = ['--strict', '--esModuleInterop', '--target', 'es2018', '--types', 'node', '--outDir', resolution];
    run(folder, 'npx', ['tsc', 'app.ts', '--module', module, '--moduleResolution', resolution, ...flags]);
    const script = `require('./${resolution}/app.js').bridged().metrics().then(console.log)`;
    expect(run(folder, 'node', ['-e', script])).toContain('\njobs 1\n');
  });

  it('both entry points can be imported by name', () => {
    const script = `import { diff } from 'prombridge/diff'; import { standard } from './app.mjs'; console.log(diff.name, await standard().metrics())`;
    expect(run(folder, 'node', ['--input-type=module', '-e', script])).toMatch(/^diff .*\njobs_total 1\n/s);
  });

  it('works under Jest', () => {
    expect(JSON.parse(run(folder, 'npx', ['jest', '--json', 'app.test.js'])).numPassedTests).toBe(2);
  });
});

/** The working tree as a repository of its own, so that uncommitted changes are tested too. */
function committedCopy() {
  const copy = join(scratch, 'repository');
  const files = run(ROOT, 'git', ['ls-files', '--cached', '--others', '--exclude-standard']).trim().split('\n');
  for (const file of files) cpSync(join(ROOT, file), join(copy, file));
  run(copy, 'git', ['init', '--quiet']);
  run(copy, 'git', ['add', '.']);
  run(copy, 'git', [
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '-m',
    'Copy',
  ]);
  return copy;
}
