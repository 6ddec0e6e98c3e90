import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { userProject } from '../project.js';
import { followGuide, GIT_IDENTITY } from './follow-guide.js';

it.each([{ swap: false }, { swap: true }])(
  'the migration guide takes the shop off prom-client and on to standard names (swap: $swap)',
  { timeout: 300_000 },
  (route) => {
    const cwd = userProject({ 'package.json': '{ "dependencies": { "prom-client": "15", "prombridge": "*" } }' });
    // Nothing of the CI job that runs this test, such as its base branch, may reach `check`.
    const env = { PATH: process.env.PATH, ...GIT_IDENTITY };
    const run = (script: string, exitCode: number) => {
      const local = script.replaceAll(
        'npx prombridge',
        `"${process.execPath}" node_modules/prombridge/bin/prombridge.js`,
      );
      const { status, stdout, stderr } = spawnSync('sh', ['-c', local], { cwd, env, encoding: 'utf8' });
      expect(status, `${script}\n${stdout}${stderr}`).toBe(exitCode);
      return stdout;
    };
    followGuide(cwd, run, route);
  },
);
