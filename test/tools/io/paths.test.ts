import { join } from 'node:path';
import { expect, it } from 'vitest';
import { expandPath } from '../../../src/tools/io/paths.js';
import { diff } from '../../../src/diff.js';
import { folderWith } from '../../cli/run-cli.js';
import { PROJECT, RULES } from '../../cli/samples.js';

const TREE = [
  'a/z.json',
  'a/deep/b.YAML',
  'a/c.rules',
  'a/README.md',
  'a/node_modules/x/d.json',
  'b/[eu].yml',
  'docs/x.md',
];

it.each([
  ['a', ['a/README.md', 'a/c.rules', 'a/deep/b.YAML', 'a/z.json']],
  ['a/README.md', ['a/README.md']],
  ['b/[eu].yml', ['b/[eu].yml']],
  ['{a,b}/*.{json,yml}', ['a/z.json', 'b/[eu].yml']],
  ['*/deep', ['a/deep/b.YAML']],
  ['a/**', ['a/README.md', 'a/c.rules', 'a/deep/b.YAML', 'a/z.json']],
  ['a/*', ['a/README.md', 'a/c.rules', 'a/deep/b.YAML', 'a/z.json']],
  ['a/*.md', ['a/README.md']],
])('the PATH %s stands for %j', (path, files) => {
  const at = join.bind(null, folderWith(Object.fromEntries(TREE.map((file) => [file, '']))));
  expect(expandPath(at(path))).toEqual(files.map((file) => at(file)));
});

it.each([
  ['absent.yml', /no file matches this path/],
  ['*.toml', /no file matches this path/],
  ['docs', /docs: found no PromQL query/],
  ['other', /other: found no PromQL query/],
])('the PATH %s is an error, even beside a good one', async (path, cause) => {
  const at = join.bind(null, folderWith({ ...PROJECT, 'docs/x.md': '', 'other/package.json': '{"name":"x"}' }));
  await expect(diff(at('old.prom'), at('new.prom'), { rules: [at('work.yml'), at(path)] })).rejects.toThrow(cause);
});

it('a file is judged once, however many PATHs lead to it, and an empty neighbour does no harm', async () => {
  const at = join.bind(null, folderWith({ ...PROJECT, 'ops/work.yml': RULES, 'ops/values.yaml': '' }));
  const options = { dashboards: [at('ops')], rules: [at('ops/work.yml'), at('ops/*.yml')] };
  expect((await diff(at('old.prom'), at('new.prom'), options)).queries).toHaveLength(2);
});
