import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { dependent, json, manifest, projectWith } from './migrating.js';

// test/package/alias.test.ts runs the real package managers on what these tests check as text.

const ALIAS = 'file:./prom-client-alias';
const SOURCE = { 'a.js': "require('prom-client');\n" };
const alias = { alias: true };

it.each([
  ['npm', {}, {}, { overrides: { 'prom-client': '$prom-client', old: { 'prom-client': '^11.5.0' } } }],
  [
    'pnpm',
    { 'pnpm-lock.yaml': '' },
    {},
    { pnpm: { overrides: { 'old>prom-client': '^11.5.0', 'prom-client': ALIAS } } },
  ],
  ['yarn', { 'yarn.lock': '' }, {}, { resolutions: { '**/old/prom-client': '^11.5.0', 'prom-client': ALIAS } }],
  [
    'yarn',
    { 'package-lock.json': '' },
    { packageManager: 'yarn@4.1.0' },
    { resolutions: { 'old/prom-client': '^11.5.0', 'prom-client': ALIAS } },
  ],
])(
  'under %s with %j, all but a dependency on an older major version get the alias',
  async (name, files, fields, settings) => {
    const dependencies = { old: '1', web: '1' };
    const installed = { ...dependent('old', '^11.5.0', 'dependencies'), ...dependent('web') };
    const project = projectWith({ 'package.json': manifest(dependencies, fields), ...SOURCE, ...installed, ...files });
    const { places, nextSteps, ok } = await project.migrate(alias);
    expect(JSON.parse(project.read('package.json'))).toEqual(
      JSON.parse(manifest({ ...dependencies, 'prom-client': ALIAS }, { ...fields, ...settings })),
    );
    expect([places, ok, project.read('a.js')]).toEqual([['remains package.json:6'], true, SOURCE['a.js']]);
    expect(nextSteps[0]).toContain(`"${name} install"`);
  },
);

it.each([
  [
    '{\r\n\t"files": ["a", "b"],\r\n\t"dependencies": {\r\n\t\t"prom-client": "15"\r\n\t}\r\n}',
    `{\r\n\t"files": ["a", "b"],\r\n\t"dependencies": {\r\n\t\t"prom-client": "${ALIAS}"\r\n\t},\r\n\t"overrides": {\r\n\t\t"prom-client": "$prom-client"\r\n\t}\r\n}`,
  ],
  [
    '{ "devDependencies": { "prom-client": "15" }, "overrides": { "a": "1", "z": "1" } }',
    `{ "devDependencies": { "prom-client": "${ALIAS}" }, "overrides": { "a": "1", "prom-client": "$prom-client", "z": "1" } }`,
  ],
  [
    '\ufeff{"overrides":{},"dependencies":{"prom-client":"15"}}\n',
    `\ufeff{"overrides":{"prom-client":"$prom-client"},"dependencies":{"prom-client":"${ALIAS}"}}\n`,
  ],
])('keeps the formatting of %j', async (before, after) => {
  const project = projectWith({ 'package.json': before });
  await project.migrate(alias);
  expect(project.read('package.json')).toBe(after);
});

it.each([
  ['pnpm@11.0.0', '', `overrides:\n  prom-client: ${ALIAS}\n`],
  ['pnpm@11.0.0', 'packages:\n- a # kept', `packages:\n- a # kept\noverrides:\n  prom-client: ${ALIAS}\n`],
  ['pnpm@10.9.0', 'overrides:\r\n    a: 1.0.0\r\n', `overrides:\r\n    prom-client: ${ALIAS}\r\n    a: 1.0.0\r\n`],
  ['pnpm@10.9.0', "overrides:\n  'prom-client': '15' # why\n", `overrides:\n  'prom-client': ${ALIAS} # why\n`],
  ['pnpm@10.9.0', 'overrides: { a: 1.0.0 }\n', `overrides: { prom-client: ${ALIAS}, a: 1.0.0 }\n`],
  ['pnpm@11.0.0', 'overrides:\nb: 1\n', `overrides: { prom-client: ${ALIAS} } \nb: 1\n`],
])('%s gets its override in pnpm-workspace.yaml: %j', async (packageManager, before, after) => {
  const project = projectWith({ 'package.json': manifest({}, { packageManager }), 'pnpm-workspace.yaml': before });
  await project.migrate(alias);
  expect(project.read('pnpm-workspace.yaml')).toBe(after);
  expect(parse(after).overrides['prom-client']).toBe(ALIAS);
  expect(project.read('package.json')).not.toContain('overrides');
});

it('in a workspace, edits the root and its members, from any of their folders', async () => {
  const user = (section) => json({ [section]: { 'prom-client': '^15.0.0' } });
  const project = projectWith({
    'package.json': json({ workspaces: { packages: ['apps/*', '!apps/demo'] }, devDependencies: { prombridge: '1' } }),
    'apps/api/package.json': user('dependencies'),
    'apps/library/package.json': user('peerDependencies'),
    'apps/demo/package.json': user('dependencies'),
  });
  const { changed } = await project.migrate({ alias: true, paths: ['apps/api'] });
  expect(changed.filter((path) => !path.startsWith('prom-client-alias/'))).toEqual([
    'package.json',
    'apps/api/package.json',
  ]);
  expect(JSON.parse(project.read('package.json')).dependencies).toEqual({ 'prom-client': ALIAS, prombridge: '1' });
  expect(project.read('apps/api/package.json')).toContain('"file:../../prom-client-alias"');
  expect((await project.run(alias)).places).toEqual(['remains apps/demo/package.json:3']);
});

describe('writes nothing if the alias would break', () => {
  const web = { 'package.json': manifest({ web: '1' }) };
  it.each([
    ['an import of a private file', { 'b.js': "require('prom-client/lib/util');" }, 'b.js:1'],
    ['code for prom-client 12', { 'package.json': manifest({ 'prom-client': '^12.0.0' }) }, 'package.json:4'],
    ['a dependency whose peer range ends at 12', { ...web, ...dependent('web', '>= 10 < 13') }, 'package.json:6'],
    [
      'a dependency that imports a private file',
      { ...web, ...dependent('web'), 'node_modules/web/dist/a.js': "\nrequire('prom-client/lib/registry');" },
      'node_modules/web/dist/a.js:2',
    ],
  ])('%s', async (_, files, place) => {
    const project = projectWith(files);
    const before = project.contents();
    expect(await project.run(alias)).toMatchObject({ ok: false, written: false, places: [`cannot-move ${place}`] });
    expect(project.contents()).toEqual(before);
  });
});

it('lists a dependency whose peer range ends at 14, and goes on', async () => {
  const project = projectWith({ 'package.json': manifest({ web: '1' }), ...dependent('web', '>= 10 <= 14') });
  expect(await project.migrate(alias)).toMatchObject({ written: true, places: ['differs package.json:6'] });
});

it.each([
  ['^14.0.0', { old: '1.0.0' }],
  ['^15.0.0', { old: { '.': '1.0.0', 'prom-client': '^14.1.0' } }],
])(
  'a dependency on 14 moves only if it shares its copy with a project on %s, and stays pinned',
  async (own, expected) => {
    const project = projectWith({
      'package.json': manifest({ 'prom-client': own, old: '1.0.0' }, { overrides: { old: '1.0.0' } }),
      ...dependent('old', '^14.1.0', 'dependencies'),
    });
    await project.migrate(alias);
    expect(JSON.parse(project.read('package.json')).overrides).toEqual({ ...expected, 'prom-client': '$prom-client' });
  },
);

it('on a second run, names the packages that still get the real prom-client', async () => {
  const real = {
    'node_modules/web/node_modules/prom-client/package.json': json({ name: 'prom-client', version: '15.0.0' }),
  };
  const project = projectWith({ 'package.json': manifest({ web: '1' }), ...dependent('web'), ...real });
  await project.run(alias);
  expect((await project.run(alias)).nextSteps).toEqual([expect.stringContaining('still installed for web.')]);
});

it('does not take over a folder that holds something else', async () => {
  await expect(projectWith({ 'prom-client-alias/index.js': '' }).run(alias)).rejects.toThrow(/holds something else/);
});

it('changes nothing in a project without prom-client', async () => {
  expect((await projectWith({ 'package.json': '{}' }).run(alias)).changed).toEqual([]);
});

it('makes a later swap need no join', async () => {
  const project = projectWith({
    'package.json': manifest({ web: '1' }),
    ...dependent('web'),
    'a.js': "use(require('prom-client'));",
  });
  await project.migrate(alias);
  await project.migrate();
  expect(project.read('a.js')).toBe("use(require('prombridge/prom-client'));");
});
