import { execFile } from 'node:child_process';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import { systemCode, tooLarge, unreadable } from '../io/faults.js';
import type { SourceOptions } from './source.js';

/** A file as a revision holds it. `path` is relative to the current folder, like every other path. */
export async function readFromGit(revision: string, path: string, options: SourceOptions): Promise<Buffer> {
  const name = `git:${revision}:${path}`;
  const { limits, timeoutMs } = options;
  const file = resolve(path);
  const cwd = nearestFolder(file);
  const object = `${revision}:./${join(relative(cwd, dirname(file)), basename(file))
    .split(sep)
    .join('/')}`;
  try {
    const settings = { cwd, encoding: 'buffer', maxBuffer: limits.maxPageBytes, timeout: timeoutMs } as const;
    const env = { ...process.env, LC_ALL: 'C' };
    return (await promisify(execFile)('git', ['cat-file', 'blob', object], { ...settings, env })).stdout;
  } catch (error) {
    if (systemCode(error) === 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') throw tooLarge(name, limits);
    if (systemCode(error) === 'ENOENT') throw unreadable(name, 'git is not installed.');
    throw unreadable(name, explain(String((error as { stderr?: Buffer }).stderr), revision), error);
  }
}

/** Git is asked from beside the file, which finds the right repository. The file's folder may since have gone. */
function nearestFolder(path: string): string {
  const folder = dirname(path);
  return existsSync(folder) || folder === path ? folder : nearestFolder(folder);
}

function explain(stderr: string, revision: string): string {
  if (/invalid object name/i.test(stderr)) {
    return `git knows no revision "${revision}". A CI checkout often lacks other branches: fetch it first.`;
  }
  if (/does not exist in|but not in/.test(stderr)) return `"${revision}" holds no such file.`;
  return stderr.replace(/^fatal: /, '').split('\n', 1)[0] || 'git gave no answer in time. Allow longer with --timeout.';
}
