import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { diff } from '../../../src/diff.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { NEW_PAGE, OLD_PAGE } from '../../cli/samples.js';

/** A repository whose branch `base` holds the old page, and whose working tree holds the new one. */
function repository() {
  const cwd = folderWith({ 'service/metrics.prom': OLD_PAGE, 'gone/metrics.prom': OLD_PAGE });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@t.invalid', ...args], { cwd });
  git('init', '--quiet', '--initial-branch', 'base');
  git('add', 'service', 'gone');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Baseline');
  writeFileSync(join(cwd, 'service/metrics.prom'), NEW_PAGE);
  rmSync(join(cwd, 'gone'), { recursive: true });
  return cwd;
}

it.each(['metrics.prom', '../gone/metrics.prom'])(
  'reads %s from a revision, by its path from the current folder',
  async (path) => {
    const run = await runCli(['diff', `git:base:${path}`, 'metrics.prom'], { cwd: join(repository(), 'service') });
    expect(run).toMatchObject({ code: 1, stdout: expect.stringContaining('jobs → jobs_total') });
  },
);

it.each([
  ['git:absent:FOLDER/service/metrics.prom', /git knows no revision "absent".*fetch it/],
  ['git:base:FOLDER/absent.prom', /"base" holds no such file/],
  ['git:base:metrics.js#register', /module cannot run from git/],
  ['git:base', /git:REVISION:PATH/],
  ['git:--help:metrics.prom', /git:REVISION:PATH/],
])('refuses %s with the cause', async (source, cause) => {
  await expect(diff(source.replace('FOLDER', repository()), 'unread')).rejects.toThrow(cause);
});
