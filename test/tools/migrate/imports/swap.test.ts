import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { dependent, json, manifest, projectWith } from './migrating.js';

const REQUIRE = "const client = require('prom-client');\n";
const SWAPPED = "const client = require('prombridge/prom-client');\n";

// `§` stands for the name of the module.
it.each([
  ['a.js', 'const { Counter } = require("§")'],
  ['a.js', 'const client = require(`§`);'],
  ['a.js', "module.exports = () => module.require('§').register;"],
  ['a.js', "delete require.cache[require.resolve('§')];"],
  ['a.cjs', "#!/usr/bin/env node\nif (!process.env.METRICS) return;\nimport('§').then(use);"],
  ['a.mjs', "import client, { Counter as C } from '§';\nimport * as all from '§';\nimport '§';"],
  ['a.mjs', "export * from '§';\nexport * as client from '§';\nexport { register as default } from '§';"],
  ['a.mjs', "const { Gauge } = await import(/* lazy */ '§');\nimport.meta.resolve('§');"],
  ['a.mjs', "const _require = createRequire(import.meta.url);\n_require('§');\ncreateRequire(import.meta.url)('§');"],
  ['a.ts', "import type { Registry } from '§';\nimport { type Counter } from '§';\nexport type { Gauge } from '§';"],
  ['a.ts', "import client = require('§');\nlet a: import('§').Registry;\nlet b = <typeof import('§')>client;"],
  ['a.ts', "import { Gauge } from '§';\n@Injectable()\nclass A { constructor(@Inject('x') private g: Gauge) {} }"],
  ['a.d.ts', "declare module 'shop' {\n  import { Registry } from '§';\n  export const registry: Registry;\n}"],
  ['a.tsx', "import { register } from '§';\nexport const Page = <T,>() => <pre>{register.contentType}</pre>;"],
  ['a.js', "// @flow\nimport type { Registry } from '§';\nconst a: ?Registry = null;"],
  ['a.js', '/** @type {import(\'§\').Counter} */\nlet a;\n/** @import { Gauge } from "§" */'],
  ['a.ts', '/// <reference types="§" />\n'],
  ['a.test.js', "jest.mock('§', () => ({ ...jest.requireActual('§') }));\njest.doMock('§');\njest.unmock('§');"],
  ['a.test.ts', "vi.mock(import('§'));\nvi.mock('§', () => vi.importActual<typeof import('§')>('§'));"],
  ['a.test.mjs', "t.mock.module('§', {});\njest.unstable_mockModule('§', f);\nesmock('./a.js', { '§': {} });"],
  ['a.test.js', "proxyquire.noCallThru().load('./a', { '§': stub });"],
])('swaps the module in %s: %s', async (name, code) => {
  const project = projectWith({ [name]: code.replaceAll('§', 'prom-client') });
  expect(await project.migrate()).toMatchObject({ ok: true, written: true, joined: false, notes: [], changed: [name] });
  expect(project.read(name)).toBe(code.replaceAll('§', 'prombridge/prom-client'));
});

it('leaves comments, text and other packages as they are', async () => {
  const code = [
    "// const old = require('prom-client');",
    'const text = `import x from "prom-client"`;',
    "const others = [require('prom-client-extra'), require('./prom-client'), require('@platformatic/prom-client')];",
  ].join('\n');
  const project = projectWith({ 'a.js': code, 'README.md': REQUIRE });
  expect(await project.migrate()).toMatchObject({ changed: [], notes: [], written: false });
});

it.each([
  ['CRLF and a byte-order mark', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['a legacy code page', (text) => Buffer.from(text, 'latin1')],
])('keeps every other byte of a file with %s', async (_, save) => {
  const project = projectWith({ 'a.js': save(`// Größe\n${REQUIRE}`) });
  await project.migrate();
  expect(readFileSync(join(project.folder, 'a.js'))).toEqual(save(`// Größe\n${SWAPPED}`));
});

it('changes nothing without `write`', async () => {
  const project = projectWith({ 'a.js': REQUIRE });
  const { written, files } = await project.run({ write: false });
  expect([written, project.read('a.js')]).toEqual([false, REQUIRE]);
  expect(files[0].patch).toContain(`-${REQUIRE}+${SWAPPED}`);
});

it('writes no file if one cannot be written', async () => {
  const project = projectWith({ 'a.js': REQUIRE, 'b.js': REQUIRE, 'c.js': REQUIRE });
  chmodSync(join(project.folder, 'b.js'), 0o444);
  const before = project.contents();
  await expect(project.run()).rejects.toThrow(/cannot write .*b\.js: the file is read-only/);
  expect(project.contents()).toEqual(before);
});

it('edits neither ignored files, nor dependencies, nor what a link leads to outside the project', async () => {
  const elsewhere = projectWith({ 'b.js': REQUIRE });
  const project = projectWith({
    '.gitignore': 'dist',
    'dist/a.js': REQUIRE,
    'node_modules/x/a.js': REQUIRE,
    'a.js': REQUIRE,
  });
  symlinkSync(elsewhere.folder, join(project.folder, 'linked'));
  symlinkSync('a.js', join(project.folder, 'same.js'));
  expect((await project.migrate()).changed).toEqual(['a.js']);
});

it('skips committed build output, and leaves vendored code on prom-client unless it is given', async () => {
  const project = projectWith({ 'dist/a.js': REQUIRE, 'src/dist/a.js': REQUIRE, 'vendor/a.js': REQUIRE });
  expect(await project.migrate()).toMatchObject({ changed: ['src/dist/a.js'], places: ['remains vendor/a.js:1'] });
  expect((await project.migrate({ paths: ['vendor'] })).changed).toEqual(['vendor/a.js']);
});

it('names a path that does not exist, and a package.json that is not valid', async () => {
  await expect(projectWith({}).run({ paths: ['scr'] })).rejects.toThrow(/scr: no such file or folder/);
  await expect(projectWith({ 'package.json': '{\n"name" "x"}' }).run()).rejects.toThrow(
    /package\.json:2:8: not valid JSON/,
  );
});

describe('lists with file and line', () => {
  it.each([
    ['cannot-move', 'a.js', "require('prom-client/lib/util');", /private file/],
    ['cannot-move', 'a.ts', "declare module 'prom-client' { interface Registry { a: 1 } }", /adds to/],
    ['cannot-move', 'a.js', "require('prom-client'); if (", /cannot be parsed/],
    ['cannot-move', 'a.vue', "<script>import c from 'prom-client'</script>", /by hand/],
    ['differs', 'a.js', "const name = 'prom-client'; require(name);", /outside an import/],
    ['differs', 'a.js', "new (require('prom-client').Histogram)({ buckets: [-1, 5, 1] });", /out of order/],
    ['differs', 'a.js', "require('prom-client'); gauge.sortedLabelNames;", /private member/],
    ['differs', 'a.js', "require('prom-client'); gauge.hashMap[key] = { value: 0 };", /hashMap/],
    ['differs', 'a.js', "require('prom-client'); expect(text).toBe('# TYPE a gauge');", /sorts them/],
  ])('%s in %s: %s', async (kind, name, code, message) => {
    const { places, notes, ok } = await projectWith({ [name]: `\n${code}` }).migrate();
    expect([places, ok]).toEqual([[`${kind} ${name}:2`], kind === 'differs']);
    expect(notes[0].message).toMatch(message);
  });

  it('nothing for the uses of hashMap and buckets that work', async () => {
    const code = `${REQUIRE}g.hashMap = {}; delete g.hashMap[k]; a = g.hashMap[k].value; g.hashMap[k].value = 0; h({ buckets: [-2, -1, x, 0] });`;
    expect((await projectWith({ 'a.js': code }).migrate()).notes).toEqual([]);
  });

  it('a mock that is found by its path', async () => {
    const { places } = await projectWith({ 'a.js': REQUIRE, '__mocks__/prom-client.js': '' }).migrate();
    expect(places).toEqual(['cannot-move __mocks__/prom-client.js:1']);
  });

  const OLD_CODE = `${REQUIRE}res.end(client.register.metrics());
client.linearBuckets(0.1, 0.1, 5), client.linearBuckets(0, 10, 5);
gateway.push({ jobName: 'a' }, done), list.push({ a: 1 }, 2);`;

  it.each([
    ['^15.0.0', [], true],
    ['>=11', [], true],
    ['npm:@platformatic/prom-client@1', ['differs package.json:4'], true],
    ['^14.2.0', ['differs package.json:4'], true],
    ['13.x', ['differs package.json:4', 'differs a.js:3', 'differs a.js:4'], true],
    ['~12.0.0', ['cannot-move package.json:4', 'differs a.js:2', 'differs a.js:3', 'differs a.js:4'], false],
  ])('what changed since prom-client %s', async (range, expected, moves) => {
    const project = projectWith({ 'package.json': manifest({ 'prom-client': range }), 'a.js': OLD_CODE });
    expect(await project.migrate()).toMatchObject({ places: expected, written: moves, ok: moves });
  });
});

describe('prombridge as a dependency', () => {
  it('moves from the development tools to what the service needs', async () => {
    const dependencies = { 'prom-client': '15.1.3' };
    const before = json({ dependencies, devDependencies: { prombridge: 'file:../p.tgz' }, license: 'MIT' });
    const project = projectWith({ 'package.json': before, 'pnpm-lock.yaml': '', 'a.js': REQUIRE });
    const { nextSteps } = await project.migrate();
    const after = { dependencies: { ...dependencies, prombridge: 'file:../p.tgz' }, license: 'MIT' };
    expect(project.read('package.json')).toBe(json(after));
    expect(nextSteps.join()).toMatch(/can remove it from .*package.json.*"pnpm install"/);
  });

  it('is asked for, where nothing tells where it comes from', async () => {
    const project = projectWith({ 'package.json': manifest({ prombridge: undefined }), 'a.js': REQUIRE });
    const { changed, nextSteps } = await project.migrate();
    expect(changed).toEqual(['a.js']);
    expect(nextSteps[0]).toMatch(/^Install prombridge as a dependency/);
  });

  it.each([
    ['package.json', { workspaces: ['packages/*'] }, ''],
    ['pnpm-workspace.yaml', {}, "packages:\n  - './packages/*'\n"],
  ])('is added to the package that moves, in a workspace set up in %s', async (_, fields, yaml) => {
    const member = json({ name: 'api', dependencies: { 'prom-client': '^15.0.0' } });
    const project = projectWith({
      'package.json': json({ ...fields, devDependencies: { prombridge: 'file:tools/p.tgz' } }),
      'pnpm-workspace.yaml': yaml,
      'packages/api/package.json': member,
      'packages/api/a.js': REQUIRE,
      'packages/jobs/package.json': member.replace('api', 'jobs'),
      'packages/jobs/b.js': REQUIRE,
    });
    expect(await project.migrate({ paths: ['packages/api'] })).toMatchObject({
      changed: ['packages/api/a.js', 'packages/api/package.json'],
      places: ['remains packages/jobs/b.js:1'],
      joined: true,
    });
    expect(JSON.parse(project.read('packages/api/package.json')).dependencies.prombridge).toBe(
      'file:../../tools/p.tgz',
    );
  });
});

describe('finds a dependency that uses prom-client', () => {
  const files = { 'package.json': manifest({ web: '^1.0.0' }), 'a.js': REQUIRE };
  const npmLock = (entries) => json({ packages: { '': { dependencies: { 'prom-client': '^15.1.0' } }, ...entries } });
  const wants = { 'prom-client': '^15.0.0' };

  it('among the installed packages, at any depth', async () => {
    const web = { 'node_modules/web/package.json': json({ dependencies: { '@a/deep': '1' } }) };
    const project = projectWith({ ...files, ...web, ...dependent('@a/deep'), ...dependent('not-needed') });
    expect((await project.migrate()).places).toEqual(['remains node_modules/@a/deep/package.json:5']);
  });

  it.each([
    ['package-lock.json', 10, npmLock({ 'node_modules/web/node_modules/@a/deep': { peerDependencies: wants } })],
    [
      'npm-shrinkwrap.json',
      5,
      json({ dependencies: { '@a/deep': { requires: wants }, 'prom-client': { version: '15.1.3' } } }),
    ],
    [
      'pnpm-lock.yaml',
      9,
      "importers:\n  .:\n    dependencies:\n      prom-client:\n        specifier: ^15.1.0\nsnapshots:\n  '@a/deep@1.0.0(b@1.0.0)':\n    dependencies:\n      prom-client: 15.1.3\n",
    ],
    [
      'yarn.lock',
      4,
      '"@a/deep@^1.0.0", "@a/deep@^1.1.0":\r\n  version "1.1.0"\r\n  dependencies:\r\n    prom-client "^15.0.0"\r\n',
    ],
    [
      'yarn.lock',
      6,
      '"web-app@workspace:.":\n  dependencies:\n    prom-client: "npm:^15.1.0"\n"@a/deep@npm:^1.0.0":\n  dependencies:\n    prom-client: "npm:^15.0.0"\n',
    ],
  ])('in %s, line %i, before an install', async (name, line, lock) => {
    const { places, notes, joined } = await projectWith({ ...files, [name]: lock }).migrate();
    expect([places, joined]).toEqual([[`remains ${name}:${line}`], true]);
    expect(notes[0].message).toMatch(/^@a\/deep depends on prom-client \^?15\.\d\.\d\. /);
  });

  it('and none where the lockfile has none', async () => {
    const lock = npmLock({ 'node_modules/prombridge': { peerDependencies: wants }, 'node_modules/web': {} });
    expect(await projectWith({ ...files, 'package-lock.json': lock }).migrate()).toMatchObject({
      notes: [],
      joined: false,
    });
  });

  it('or assumes one, where nothing tells', async () => {
    expect(await projectWith(files).migrate()).toMatchObject({ places: ['remains package.json:6'], joined: true });
  });
});
