import { beforeAll, describe, expect, inject, it } from 'vitest';
import { ROOT } from '../run-script.js';
import { userFolder } from './user-folder.js';

it('publint and attw find nothing', () => {
  const { run } = userFolder();
  expect(run(`cd "${ROOT}" && npx publint --strict "${inject('tarball')}"`)).toContain('All good');
  expect(run(`cd "${ROOT}" && npx attw "${inject('tarball')}"`)).toContain('No problems found');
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

describe.each(['tarball', 'gitUrl'] as const)('installed from a %s', (source) => {
  const { run } = userFolder(FILES);
  beforeAll(
    () => void run(`npm install --no-audit "${inject(source)}" prom-client@15 jest@29 typescript@5 @types/node@20`),
  );

  it.each(['app.cjs', 'app.mjs', 'app.ts'])('the CLI judges %s', (app) => {
    const diff = (name, status) => run(`npx prombridge diff ${app}#old ${app}#${name} --rules rules.yml`, status);
    expect(diff('bridged', 0)).toContain('No changes');
    expect(diff('standard', 1)).toContain('alert Stalled can no longer fire');
  });

  it.each([
    ['commonjs', 'node10'],
    ['nodenext', 'nodenext'],
  ])('TypeScript compiles to %s with moduleResolution %s, and the result runs', (module, resolution) => {
    const flags = `--strict --esModuleInterop --target es2018 --types node --outDir ${resolution}`;
    run(`npx tsc app.ts --module ${module} --moduleResolution ${resolution} ${flags}`);
    const script = `require('./${resolution}/app.js').bridged().metrics().then(console.log)`;
    expect(run(`node -e "${script}"`)).toContain('\njobs 1\n');
  });

  it('every entry point can be imported by name', () => {
    const script = `import { diff } from 'prombridge/diff'; import { Counter } from 'prombridge/prom-client'; import { standard } from './app.mjs'; console.log(diff.name, typeof Counter, await standard().metrics())`;
    expect(run(`node --input-type=module -e "${script}"`)).toMatch(/^diff function .*\njobs_total 1\n/s);
  });

  it('works under Jest', () => {
    expect(JSON.parse(run('npx jest --json app.test.js')).numPassedTests).toBe(2);
  });
});
