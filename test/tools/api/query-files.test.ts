import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { diff, loadConfig } from '../../../src/diff.js';
import { repository } from './repository.js';

const QUERY = 'query: rate(depot_sent[5m])\n';

it('counts every file once, and goes on past those that it cannot read', async () => {
  const repo = repository({
    'README.md': 'Text.',
    'logo.png': Buffer.from('89504e470d0a1a0a0000', 'hex'),
    'archive.gz': gzipSync(Buffer.from([0, 1, 2, 0xff])),
    'main.js': 'run();',
    'crd.yaml': 'properties: { alert: { type: string }, expr: { type: string } }\n',
    'empty.json': '',
    'lines.json': '{"a":1}\n{"a":2}\n',
    'twice.yml': `a: 1\na: 2\n${QUERY}`,
    'latin.yml': Buffer.from(`a: caf\xe9\n${QUERY}`, 'latin1'),
    'odd.yml': 'groups:\n- rules:\n  - { alert: A, Expr: depot_sent > 1 }\n  - { alert: B, expr: depot_sent }\n',
    'huge.json': JSON.stringify('a'.repeat(9000)),
  });
  symlinkSync('nowhere', repo.at('dangling.yml'));
  symlinkSync('.', repo.at('circle'));
  const options = { limits: { maxPageBytes: 8500 } };
  const { files } = await repo.report(options);
  expect(files.unreadable.map(({ file, reason }) => `${relative(repo.root, file)}: ${reason}`)).toEqual(
    [
      /^dangling.yml: no such file/,
      /^empty.json: .*empty/,
      /^huge.json: .*limit of 8500/,
      /^latin.yml: line 1: .*UTF-8/,
      /^lines.json: line 2: not valid JSON/,
      /^odd.yml: line 3: .*no "expr"/,
      /^twice.yml: line 2: not valid YAML/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(files).toMatchObject({ known: 1, searched: 2, skipped: 5 });
  expect(await repo.failures(options)).toEqual([
    'embedded latin.yml:2',
    'embedded odd.yml:3',
    'alert odd.yml:4',
    'embedded twice.yml:3',
  ]);
});

it('stops on a malformed file that was named', async () => {
  const repo = repository({ 'twice.yml': `a: 1\na: 2\n${QUERY}` });
  await expect(repo.report({ rules: [repo.root, repo.at('twice.yml')] })).rejects.toThrow(
    /twice\.yml:2:1: not valid YAML/,
  );
});

it('never rewrites a file whose encoding it does not know', async () => {
  const bytes = Buffer.from(`a: caf\xe9\n${QUERY}`, 'latin1');
  const repo = repository({ 'latin.yml': bytes });
  expect((await repo.fix()).leftAlone).toHaveLength(1);
  expect(readFileSync(repo.at('latin.yml'))).toEqual(bytes);
});

it('leaves out what git ignores, unless git tracks it or it is asked for', async () => {
  const paths = ['.github/a.yml', 'build/a.yml', 'build/tracked.yml', 'ops/a.gen.yml', 'ops/keep.gen.yml'];
  const repo = repository({
    '.gitignore': 'build\n*.gen.yml\n',
    'ops/.gitignore': '!keep.gen.yml\n',
    ...Object.fromEntries(paths.map((path) => [path, QUERY])),
  });
  execFileSync('sh', ['-c', 'git init -q && git add -f build/tracked.yml'], { cwd: repo.root });
  const found = async (options = {}) => (await repo.failures(options)).map((failure) => failure.slice(9, -2));
  expect(await found()).toEqual(['.github/a.yml', 'build/tracked.yml', 'ops/keep.gen.yml']);
  expect(await found({ rules: repo.at('ops') })).toEqual(['ops/keep.gen.yml']);
  expect(await found({ rules: repo.at('build') })).toEqual(['build/a.yml', 'build/tracked.yml']);
});

it.each([
  ['old', ['a.yml', 'b.json']],
  ['*.yml', ['b.json']],
  ['old/deep/', ['a.yml', 'b.json', 'old/a.yml']],
  ['old/*', ['a.yml', 'b.json']],
])('excludes %s, from a configuration in a folder with brackets in its name', async (exclude, left) => {
  const folder = 'shop [eu] (1)';
  const repo = repository({
    [`${folder}/c.json`]: JSON.stringify({ rules: '*', exclude }),
    [`${folder}/b.json`]: '{"query": "depot_sent"}',
    ...Object.fromEntries(['a.yml', 'old/a.yml', 'old/deep/a.yml'].map((path) => [`${folder}/${path}`, QUERY])),
  });
  const { queries } = await diff(
    repo.at('old.prom'),
    repo.at('new.prom'),
    await loadConfig(repo.at(`${folder}/c.json`)),
  );
  expect(queries.map(({ file }) => relative(repo.at(folder), file))).toEqual(left);
});

it('passes a rename in a repository that has no queries, with a warning', async () => {
  const repo = repository({ 'service/.git/HEAD': '', 'service/main.js': 'run();' });
  const warnings = [];
  expect((await repo.report({ rules: repo.at('service'), onWarning: (text) => warnings.push(text) })).ok).toBe(true);
  expect(warnings).toEqual([expect.stringContaining('found no PromQL query')]);
});
