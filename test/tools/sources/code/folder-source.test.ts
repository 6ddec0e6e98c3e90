import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT, runCli } from '../../../cli/run-cli.js';

const METRICS = `const { Counter } = require('prom-client');
require('not-installed');
new Counter({ name: 'parcels_total', help: 'Parcels.', labelNames: ['lane'] });
`;

/** The metrics of a snapshot, each with its type, labels and bounds. */
const declarationsIn = (snapshot: string) =>
  snapshot.split('\n').filter((line) => /^# (?:TYPE|prombridge family)/.test(line));

it.each([
  ['before.js', 'register', 'after.js'],
  ['after.js', 'dual', 'before.js'],
])('the shop’s %s declares the same metrics as code and as a module', async (file, name, other) => {
  const cwd = join(ROOT, 'fixtures/shop');
  const [code, module, forward, backward] = await Promise.all([
    runCli(['snapshot', '.', '--exclude', other], { cwd }),
    runCli(['snapshot', `${file}#${name}`], { cwd }),
    runCli(['diff', '.', `${file}#${name}`, '--exclude', other, '--format', 'json'], { cwd }),
    runCli(['diff', `${file}#${name}`, '.', '--exclude', other, '--format', 'json'], { cwd }),
  ]);
  // Some default metrics exist on Linux only.
  const onThisPlatform = (line: string) =>
    process.platform === 'linux' || !/process_(?:virtual|heap|open|max)/.test(line);
  expect(declarationsIn(module.stdout).length).toBeGreaterThan(60);
  expect(declarationsIn(code.stdout).filter(onThisPlatform)).toEqual(declarationsIn(module.stdout));
  expect([forward, backward].map(({ stdout }) => JSON.parse(stdout).changes)).toEqual([[], []]);
});

it('reads a folder without running it, and warns of a declaration that it cannot read', async () => {
  const cwd = folderWith({
    'src/metrics.js': METRICS,
    'src/plugins.js': `const client = require('prom-client');\nexports.add = (p) => new client.Counter({ name: p.id(), help: 'Calls.' });`,
  });
  const { code, stdout, stderr } = await runCli(['snapshot', '.'], { cwd });
  expect({ code, stdout, stderr }).toEqual({
    code: 0,
    stdout: expect.stringContaining('{"name":"parcels_total","labels":["lane"]}'),
    stderr: expect.stringContaining('src/plugins.js:2:22: the code alone does not tell the name'),
  });
});

it('reads a folder from git, also from inside it and when the checkout has lost it', async () => {
  const cwd = folderWith({ 'app/src/metrics.js': METRICS, 'copy/metrics.js': METRICS });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@t.invalid', ...args], { cwd });
  git('init', '--quiet');
  git('add', 'app', 'copy');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Base');
  git('rm', '--quiet', '-r', 'copy');
  writeFileSync(join(cwd, 'app/src/metrics.js'), METRICS.replace("['lane']", '[]'));
  for (const old of ['git:HEAD:.', 'git:HEAD:../copy']) {
    const { code, stdout } = await runCli(['diff', old, 'src', '--format', 'json'], { cwd: join(cwd, 'app') });
    expect([code, JSON.parse(stdout).changes]).toMatchObject([1, [{ id: 'label-removed', label: 'lane' }]]);
  }
});

it('reads code as Windows saves it', async () => {
  const text = `\uFEFF${METRICS.replaceAll('\n', '\r\n')}`;
  const cwd = folderWith({ 'a.js': text });
  writeFileSync(join(cwd, 'b.js'), Buffer.from(text.replace('parcels', 'crates'), 'utf16le'));
  writeFileSync(join(cwd, 'c.js'), Buffer.from(`// é\n${METRICS.replace('parcels', 'boxes')}`, 'latin1'));
  expect((await runCli(['snapshot', '.'], { cwd })).stdout.match(/(?<=# TYPE )\w+/g)).toEqual([
    'boxes_total',
    'crates_total',
    'parcels_total',
  ]);
});

it('refuses a folder without metrics, and says what to do', async () => {
  const run = await runCli(['snapshot', '.'], { cwd: folderWith({ 'main.js': 'console.log(1);' }) });
  expect(run).toMatchObject({ code: 2, stderr: expect.stringMatching(/no metrics were found.*Name the folder/) });
});
