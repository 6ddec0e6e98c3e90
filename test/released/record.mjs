// Records what a release does, for compatibility.test.ts. The fixtures are those of commit 84b2edc. Do not record
// them again to make a test pass: they are what users already have.
//
//   node test/released/record.mjs PATH/TO/A/BUILT/CHECKOUT
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const release = resolve(process.argv[2]);
const fixtures = join(import.meta.dirname, 'fixtures');
const read = (path) => fs.readFileSync(join(release, path), 'utf8');
const save = (path, text) => fs.writeFileSync(join(fixtures, path), text);

fs.mkdirSync(join(fixtures, 'programs'), { recursive: true });
fs.cpSync(join(release, 'fixtures/shop'), fixtures, { recursive: true, filter: (path) => !path.endsWith('demo.js') });
for (const doc of fs.readdirSync(join(release, 'docs')).filter((name) => name.endsWith('.md'))) {
  const blocks = [...read(`docs/${doc}`).matchAll(/^```ts\n(.*?)^```$/gms)];
  blocks.forEach(([, code], index) => save(`programs/${doc.replace('.md', '')}-${index + 1}.mts`, code));
}

const folder = fs.mkdtempSync(join(tmpdir(), 'prombridge-record-'));
fs.cpSync(fixtures, folder, { recursive: true });
fs.mkdirSync(join(folder, 'node_modules'));
fs.symlinkSync(release, join(folder, 'node_modules/prombridge'));
for (const name of ['prom-client', '@types']) {
  fs.symlinkSync(join(release, 'node_modules', name), join(folder, 'node_modules', name));
}
const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
const cli = (line) => node('node_modules/prombridge/bin/prombridge.js', ...line.split(' '));

cli('snapshot before.js#register --mask region --output metrics.prom');
fs.copyFileSync(join(folder, 'metrics.prom'), join(fixtures, 'metrics.prom'));

const commands = [
  'diff --format json',
  'diff metrics.prom after.js#legacy --no-config --dashboards dashboards --rules rules --fail-on warning --format json',
  'diff metrics.prom after.js#dual --no-config --rules rules --prometheus 2:3 --format json',
  'fix metrics.prom after.js#standard --no-config --rules rules --both-names --format json',
  'plan metrics.prom --no-config --dashboards dashboards --format json',
  'lint metrics.prom --no-config --format json',
  'diff metrics.prom missing.prom --no-config',
].map((line) => {
  const { status, stdout } = cli(line);
  return { line, status, ...(stdout && { report: JSON.parse(stdout) }) };
});

node(join(release, 'node_modules/typescript/bin/tsc'));
const programs = fs.readdirSync(join(fixtures, 'programs')).map((name) => {
  const { status, stdout, stderr } = node(`programs/${name.replace(/ts$/, 'js')}`);
  if (status !== 0) throw new Error(stderr);
  // Text for people may be reworded, so only scrape output is kept.
  return [name, stdout.startsWith('# ') ? stdout : ''];
});

const require = createRequire(join(folder, 'index.js'));
const namesIn = (text, pattern) => [...new Set(text.match(pattern))].sort();
const sources = fs.readdirSync(join(release, 'src'), { recursive: true }).filter((path) => path.endsWith('.ts'));
const recorded = {
  exports: Object.fromEntries(['prombridge', 'prombridge/diff'].map((entry) => [entry, Object.keys(require(entry))])),
  flags: Object.fromEntries(
    namesIn(cli('--help').stdout, /(?<=^ {2})\w+(?= \[options)/gm).map((command) => [
      command,
      namesIn(cli(`${command} --help`).stdout, /(?<=^ {2}(?:-\w, )?)--?\w[\w-]*/gm),
    ]),
  ),
  errorCodes: namesIn(sources.map((path) => read(`src/${path}`)).join(), /(?<=')PROMBRIDGE_\w+(?=')/g),
  programs: Object.fromEntries(programs),
  commands,
};
save('recorded.json', `${JSON.stringify(recorded, null, 1)}\n`);
fs.rmSync(folder, { recursive: true });
