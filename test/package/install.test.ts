import { beforeAll, describe, expect, inject, it } from 'vitest';
import { codeBlocks, docText } from '../docs/doc-files.js';
import { followGuide, GIT_IDENTITY } from '../docs/follow-guide.js';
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
  const readme = codeBlocks(docText('README.md')).map(({ code }) => code);
  const fresh = userFolder({}, GIT_IDENTITY);
  const { run } = userFolder(FILES);

  beforeAll(() => {
    const install = readme.find((code) => code.startsWith('npm install'));
    fresh.run(install.replace('git+file:///path/to/prombridge', `"${inject(source)}"`));
    fresh.run('npm install prom-client');
    // A copy saves building prombridge from git a second time.
    run(`cp -RP "${fresh.path}/." . && npm install --no-audit jest@29 typescript@5 @types/node@20`);
  });

  it('the README shows what the command prints', () => {
    const [command, ...lines] = readme.find((code) => code.startsWith('$ ')).split('\n');
    const printed = run(
      `cd node_modules/prombridge/fixtures/shop && node ../../bin/prombridge.js ${command.slice('$ prombridge'.length)}`,
      1,
    );
    for (const excerpt of lines.join('\n').split('…\n')) expect(printed).toContain(excerpt);
  });

  it("the README's commands and the migration guide work word by word in an empty folder", () => {
    followGuide(fresh.path, fresh.run, { swap: true });
    fresh.run(`set -e\n${readme.find((code) => code.startsWith('npx prombridge'))}`);
  }, 900_000);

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
