import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { projectWith } from '../tools/migrate/imports/migrating.js';
import { runCli } from './run-cli.js';

const CODE = "const { Counter } = require('prom-client');\nnew Counter({ name: 'jobs', help: 'Jobs.' });\n";

it.each([[[]], [['--alias']]])('migrate %j prints a patch that does what --write does', async (flags) => {
  const [patched, written] = [projectWith({ 'src/a.js': CODE }), projectWith({ 'src/a.js': CODE })];
  const shown = await runCli(['migrate', ...flags], { cwd: patched.folder });
  expect(shown.code).toBe(0);
  expect(shown.stdout).toMatch(
    /Add --write to apply\.\nMetrics in the source code: 1 before, 1 after, no changes\.\n$/,
  );
  execFileSync('patch', ['-p0'], { cwd: patched.folder, input: shown.stdout });

  expect((await runCli(['migrate', ...flags, '--write'], { cwd: written.folder })).stdout).toMatch(
    /^Changed \d files?\.$/m,
  );
  const texts = (project) => project.contents().map(([, text]) => text);
  expect(texts(patched)).toEqual(texts(written));
});

it('migrate exits with 1 and gives file and line when something cannot move', async () => {
  const { folder } = projectWith({ 'src/a.js': `${CODE}require('prom-client/lib/util');\n`, 'b.js': CODE });
  const { code, stdout } = await runCli(['migrate', 'src'], { cwd: folder });
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /Cannot move\n\n.*private file.*\n {4}src\/a\.js:3:9\n\nStill on prom-client\n\n.*\n {4}b\.js:1:29\n/,
  );
});

it('migrate exits with 2 for a path that does not exist', async () => {
  const { code, stderr } = await runCli(['migrate', 'scr'], { cwd: projectWith({}).folder });
  expect([code, stderr]).toEqual([2, expect.stringContaining('scr: no such file or folder')]);
});
