import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TestProject } from 'vitest/node';
import { ROOT } from '../run-script.js';

declare module 'vitest' {
  interface ProvidedContext {
    scratch: string;
    tarball: string;
    gitUrl: string;
  }
}

/** Runs once before this suite, and makes the two things that a user can install prombridge from. */
export default function setup({ provide }: TestProject) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'prombridge-package-')));
  execFileSync('npm', ['pack', '--pack-destination', scratch], { cwd: ROOT, stdio: 'pipe' });
  provide('scratch', scratch);
  provide('tarball', join(scratch, readdirSync(scratch)[0]));
  provide('gitUrl', `git+${pathToFileURL(committedCopy(join(scratch, 'repository')))}`);
  return () => rmSync(scratch, { recursive: true, force: true });
}

/** The working tree as a repository of its own, so that uncommitted changes are tested too. */
function committedCopy(copy: string) {
  const git = (cwd: string, ...args: string[]) => execFileSync('git', args, { cwd, encoding: 'utf8' });
  const files = git(ROOT, 'ls-files', '--cached', '--others', '--exclude-standard').trim().split('\n');
  for (const file of files.filter((each) => existsSync(join(ROOT, each)))) cpSync(join(ROOT, file), join(copy, file));
  git(copy, 'init', '--quiet');
  git(copy, 'add', '.');
  git(copy, '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '--quiet', '-m', 'Copy');
  return copy;
}
