import { join } from 'node:path';
import { expect, it } from 'vitest';
import { diff, loadConfig, snapshot } from '../../../src/diff.js';
import { writeAtomically } from '../../../src/tools/io/write.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { serve } from '../../cli/serve.js';

const FILES = {
  counter: '# TYPE jobs counter\njobs 1\n',
  gauge: '# TYPE jobs gauge\njobs 1\n',
  malformed: 'jobs{ 1\n',
  'empty.json': '{ "panels": [] }',
  'config.json': '{ "version": 1, "nonsense": true }',
  'throws.js': 'throw new Error("no port");',
};
const failingUrl = () => serve((_, response) => response.writeHead(500).end());

it.each([
  ['PROMBRIDGE_USAGE', () => snapshot([])],
  ['PROMBRIDGE_CONFIG', (at) => loadConfig(at('config.json'))],
  ['PROMBRIDGE_BAD_SOURCE', () => snapshot('git:main')],
  ['PROMBRIDGE_UNREADABLE', (at) => snapshot(at('malformed'))],
  ['PROMBRIDGE_UNREACHABLE', async () => snapshot(await failingUrl())],
  ['PROMBRIDGE_SERVER', async () => snapshot(`prometheus+${await failingUrl()}#jobs`)],
  ['PROMBRIDGE_LIMIT', (at) => snapshot(at('counter'), { limits: { maxPageBytes: 5 } })],
  ['PROMBRIDGE_NO_QUERIES', (at) => diff(at('counter'), at('counter'), { dashboards: [at('empty.json')] })],
  ['PROMBRIDGE_CONFLICT', (at) => snapshot([at('counter'), at('gauge')])],
  ['PROMBRIDGE_UNWRITABLE', async (at) => writeAtomically([{ path: at('counter/report.txt'), content: '' }])],
  [
    'PROMBRIDGE_NO_VALUES',
    async (at) => {
      const baseline = join(folderWith({ baseline: await snapshot(at('counter')) }), 'baseline');
      return diff(baseline, at('counter'), { values: true });
    },
  ],
])('a caller gets the code %s', async (code, call) => {
  const folder = folderWith(FILES);
  await expect(call((name: string) => join(folder, name))).rejects.toMatchObject({ code });
});

// A module runs in a child process, which exists only in the build.
it('a module that throws gives the code PROMBRIDGE_MODULE', async () => {
  const { stderr } = await runCli(['snapshot', 'throws.js'], {
    cwd: folderWith(FILES),
    env: { PROMBRIDGE_DEBUG: '1' },
  });
  expect(stderr).toContain('PROMBRIDGE_MODULE: throws.js: it threw Error: no port');
});
