import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { folderWith, ROOT, runCli, startCli } from '../../cli/run-cli.js';
import { servePage } from '../../cli/serve.js';

const PAGE = '# HELP jobs Jobs.\n# TYPE jobs counter\njobs{queue="a"} 1\n';
const COUNT = "new client.Counter({ name: 'jobs', help: 'Jobs.', labelNames: ['queue'] }).inc({ queue: 'a' });";
const CJS = `const client = require('prom-client'); ${COUNT}`;
const ESM = `import client from 'prom-client'; ${COUNT}`;
const PROMBRIDGE = JSON.stringify(ROOT);

function diffWith(source: string, files: Record<string, string>, ...flags: string[]) {
  return runCli(['diff', 'page.prom', source, ...flags], { cwd: folderWith({ 'page.prom': PAGE, ...files }) });
}

describe('a module source', () => {
  it.each([
    ['a named CommonJS export', 'm.js#register', `${CJS} module.exports = { ...{ register: client.register } };`],
    ['module.exports itself', 'm.cjs', `${CJS} module.exports = client.register;`],
    ['compiled TypeScript', 'm.js', `${CJS} exports.__esModule = true; exports.default = () => client.register;`],
    [
      'a method deep in an export',
      'm.js#app.get',
      `${CJS} exports.app = { r: client.register, get() { return this.r; } };`,
    ],
    [
      'prombridge/prom-client',
      'm.js#register',
      `const client = require(${JSON.stringify(join(ROOT, 'dist/prom-client.js'))}); ${COUNT} module.exports = client;`,
    ],
    ['top-level await', 'm.mjs', `${ESM} export const metrics = await Promise.resolve(client.register);`],
    ['an async function', 'm.mjs#start', `${ESM} export async function start() { return client.register; }`],
    [
      'a registry beside an application',
      'm.mjs',
      `${ESM} export default (a, b, c) => c(); export const r = client.register;`,
    ],
  ])('gives its registry through %s', async (_, source, code) => {
    const run = await diffWith(source, { [source.replace(/#.*/, '')]: code });
    expect(run).toMatchObject({ code: 0, stdout: 'No changes\n', stderr: '' });
  });

  it('may be TypeScript, with enums, decorators, path aliases and imports of .js for .ts', async () => {
    const run = await diffWith('src/m.ts#registry', {
      'tsconfig.json': '{ "compilerOptions": { "baseUrl": ".", "paths": { "@app/*": ["src/*"] } } }',
      'src/queue.ts': "export enum Queue { A = 'a' }",
      'src/jobs.ts': `import { Counter } from 'prom-client';
        export const jobs: Counter<'queue'> = new Counter({ name: 'jobs', help: 'Jobs.', labelNames: ['queue'] });`,
      'src/m.ts': `import * as client from 'prom-client'; import { Queue } from '@app/queue'; import { jobs } from './jobs.js';
        const tracked = (_: unknown) => jobs.inc({ queue: Queue.A });
        @tracked class Worker {}
        export const registry: client.Registry = client.register;`,
    });
    expect(run).toMatchObject({ code: 0, stdout: 'No changes\n' });
  });

  it("shows our own registry under its own naming, and an OpenMetrics registry's suffix", async () => {
    const cwd = folderWith({
      'old.js': `const client = require('prom-client'); client.register.setContentType(client.openMetricsContentType);
        ${COUNT} module.exports = client.register;`,
      'new.js': `const registry = new (require(${PROMBRIDGE}).Registry)({ naming: 'standard' });
        registry.counter({ name: 'jobs', help: 'Jobs.', labelNames: ['queue'] }).inc({ queue: 'a' });
        module.exports = { registry };`,
    });
    expect(await runCli(['diff', 'old.js', 'new.js'], { cwd })).toMatchObject({ code: 0, stdout: 'No changes\n' });
  });

  it('shows a renamed label and a lost bucket with no traffic, though both setups use the global registry', async () => {
    const setup = (label: string, buckets: string) => `const client = require('prom-client');
      new client.Histogram({ name: 'wait', help: 'Wait.', labelNames: ['${label}'], buckets: ${buckets} });
      module.exports = client.register;`;
    const cwd = folderWith({ 'old.js': setup('code', '[1, 5]'), 'new.js': setup('status_code', '[1]') });
    const { code, stdout } = await runCli(['diff', 'old.js', 'new.js', '--format', 'json'], { cwd });
    expect(JSON.parse(stdout).changes).toMatchObject([
      { id: 'label-renamed', label: 'code', to: 'status_code' },
      { id: 'bucket-removed', values: ['5'] },
    ]);
    expect(code).toBe(1);
  });

  it('may log, listen on a port that is taken, keep timers and ignore signals', async () => {
    const { port } = new URL(await servePage(PAGE));
    const code = `${CJS} console.log('x'.repeat(1e6)); console.error('y'.repeat(1e6)); process.send?.('ready');
      require('node:http').createServer().listen(${port}, '127.0.0.1'); setInterval(() => {}, 10);
      process.on('SIGTERM', () => {});
      module.exports = () => new Promise((resolve) => setTimeout(resolve, 50, client.register));`;
    expect(await diffWith('m.js', { 'm.js': code })).toMatchObject({ code: 0, stdout: 'No changes\n', stderr: '' });
  });
});

describe('a module that goes wrong ends with one line', () => {
  it.each([
    [
      'throws',
      `${CJS}\nthrow new TypeError('no DATABASE_URL\\nmore');`,
      /it threw TypeError: no DATABASE_URL \(m\.js:2\)/,
    ],
    [
      'throws later',
      "setTimeout(() => { throw 'late'; }); module.exports = () => new Promise(() => {});",
      /it threw late/,
    ],
    ['does not parse', 'const a = ;', /it threw SyntaxError: .*\(m\.js:1\)/],
    ['lacks a package', "require('./absent');", /Cannot find module '\.\/absent'/],
    ['exits', "console.error('bad config'); process.exit(3);", /exited with code 3 .*after writing: bad config/],
    ['exits with 0', 'process.exit(0);', /exited with code 0 before its registry could be read/],
    ['never settles', 'module.exports = () => new Promise(() => {});', /promise that nothing will ever settle/],
    ['exports nothing', 'exports.answer = 42;', /exports no registry/],
    ['returns nothing', 'module.exports = () => {};', /"default" returned undefined, not a registry/],
    [
      'exports two',
      `${CJS} exports.a = client.register; exports.b = new client.Registry();`,
      /several registries.*#a, #b/,
    ],
    ['holds no metrics', "module.exports = require('prom-client').register;", /it holds no metrics/],
    [
      'has a failing collector',
      `${CJS} new client.Gauge({ name: 'pool', help: 'P.', collect() { throw new Error('closed'); } }); exports.r = client.register;`,
      /"pool".*closed/,
    ],
  ])('when it %s', async (_, code, cause) => {
    const run = await diffWith('m.js', { 'm.js': code });
    expect(run.stderr).toMatch(cause);
    expect(run).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/^prombridge: m\.js: .*\n$/) });
  });

  it('when TypeScript does not parse, even beside a tsconfig.json that cannot be read', async () => {
    const { stderr } = await diffWith('m.ts', {
      'm.ts': '\nconst a: = 1;',
      'tsconfig.json': '{ "extends": "./absent" }',
    });
    expect(stderr).toMatch(/^prombridge: m\.ts: .*Type expected\. \(m\.ts:2\)\n$/);
  });

  it('when it exports only an Express application', async () => {
    const { stderr } = await diffWith('m.js', { 'm.js': `${CJS} module.exports = require('express')();` });
    expect(stderr).toContain("it exports no registry. Export a registry, such as prom-client's global `register`");
  });

  it('when the export is misspelled', async () => {
    const { stderr } = await diffWith('m.js#registr', { 'm.js': `${CJS} exports.register = client.register;` });
    expect(stderr).toBe(
      'prombridge: m.js#registr: it has no export "registr". Add one of these to the path: #register.\n',
    );
  });
});

describe('nothing that a module started is left running', () => {
  const START = `const { pid } = require('node:child_process').spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60_000)']);
    const fs = require('node:fs'); fs.writeFileSync('pids.tmp', process.pid + ' ' + pid); fs.renameSync('pids.tmp', 'pids');`;
  const SPIN = 'for (const end = Date.now() + 60_000; Date.now() < end; );';

  function start(code: string, ...flags: string[]) {
    const cwd = folderWith({ 'page.prom': PAGE, 'm.js': START + code });
    const pids = vi.waitFor(() => readFileSync(join(cwd, 'pids'), 'utf8').split(' ').map(Number), 30_000);
    return { ...startCli(['diff', 'page.prom', 'm.js', '--output', 'report.txt', ...flags], { cwd }), pids, cwd };
  }

  /** Where nothing reaps orphans, as in many containers, a dead process stays listed as a zombie. */
  function isRunning(pid: number) {
    try {
      return process.kill(pid, 0) && !(existsSync('/proc') && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));
    } catch {
      return false;
    }
  }

  async function expectGone(pids: Promise<number[]>) {
    await vi.waitFor(async () => expect((await pids).filter(isRunning)).toEqual([]), 5000);
  }

  it('after a good read', async () => {
    const { done, pids } = start(`${CJS} module.exports = client.register;`);
    expect((await done).code).toBe(0);
    await expectGone(pids);
  });

  it('after it spins past the time limit', async () => {
    const { done, pids } = start(SPIN, '--timeout', '2.5s');
    const stderr = 'prombridge: m.js: it gave no registry within 2.5s. Allow longer with --timeout.\n';
    expect(await done).toMatchObject({ code: 2, stderr });
    await expectGone(pids);
  });

  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)('after %s, which also leaves no report', async (signal, code) => {
    const { child, done, pids, cwd } = start(SPIN);
    expect((await pids).filter(isRunning)).toHaveLength(2);
    child.kill(signal);
    expect(await done).toMatchObject({ code, stderr: `prombridge: interrupted by ${signal}\n` });
    expect(existsSync(join(cwd, 'report.txt'))).toBe(false);
    await expectGone(pids);
  });

  it('after the CLI is killed outright', async () => {
    const { child, pids } = start('module.exports = () => new Promise((resolve) => setTimeout(resolve, 60_000));');
    await pids;
    child.kill('SIGKILL');
    await expectGone(pids);
  });
});
