import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { systemCode, tooLarge, unreadable } from '../io/faults.js';
import { withSlashes } from '../io/globs.js';
import type { SourceOptions } from './source.js';

/** A file or folder as a git revision holds it. `path` is relative to the current folder, like every other path. */
export class GitRevision {
  /** Git runs as near to the path as possible, so that it finds the right repository. */
  private readonly cwd: string;
  private readonly object: string;

  constructor(
    private readonly revision: string,
    private readonly path: string,
    private readonly options: Pick<SourceOptions, 'limits' | 'timeoutMs'>,
  ) {
    this.cwd = nearestFolder(resolve(path));
    this.object = `${revision}:./${withSlashes(relative(this.cwd, path))}`;
  }

  isFolder(): boolean {
    return this.run(['cat-file', '-t', this.object]).toString().trim() === 'tree';
  }

  readFile(): Buffer {
    return this.run(['cat-file', 'blob', this.object], '', this.options.limits.maxPageBytes);
  }

  /** The top folder of the repository. */
  root(): string {
    return resolve(this.cwd, this.run(['rev-parse', '--show-cdup']).toString().trim());
  }

  /** Every regular file of the revision, by its path from `root`. */
  files(): { file: string; id: string }[] {
    const listing = this.run(['ls-tree', '-r', '-z', '--full-tree', this.revision]).toString();
    return [...listing.matchAll(/(?<=^|\0)100\d+ blob (\w+)\t([^\0]+)/g)].map(([, id = '', file = '']) => ({
      file,
      id,
    }));
  }

  /** Reads many files with one git process. A partial clone may lack some. */
  contents(ids: readonly string[]): (Buffer | undefined)[] {
    const output = this.run(['cat-file', '--batch', '--buffer'], ids.map((id) => `${id}\n`).join(''));
    let offset = 0;
    return ids.map(() => {
      const start = output.indexOf('\n', offset) + 1;
      const size = /blob (\d+)/.exec(output.toString('latin1', offset, start))?.[1];
      offset = size === undefined ? start : start + Number(size) + 1;
      return size === undefined ? undefined : output.subarray(start, offset - 1);
    });
  }

  private run(args: readonly string[], input = '', maxBuffer = Infinity): Buffer {
    const { cwd, revision, path, options } = this;
    const name = `git:${revision}:${path}`;
    try {
      const env = { ...process.env, LC_ALL: 'C' };
      return execFileSync('git', args, { cwd, env, input, maxBuffer, timeout: options.timeoutMs, stdio: 'pipe' });
    } catch (error) {
      if (systemCode(error) === 'ENOBUFS') throw tooLarge(name, options.limits);
      if (systemCode(error) === 'ENOENT') throw unreadable(name, 'git is not installed.');
      throw unreadable(name, explain(String((error as { stderr?: Buffer }).stderr), revision), error);
    }
  }
}

function nearestFolder(path: string): string {
  return isFolder(path) || dirname(path) === path ? path : nearestFolder(dirname(path));
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function explain(stderr: string, revision: string): string {
  if (/(?:invalid|not a valid) object name/i.test(stderr)) {
    return `git knows no revision "${revision}". A CI checkout often lacks other branches: fetch it first.`;
  }
  if (/does not exist in|but not in/.test(stderr)) return `"${revision}" holds no such file or folder.`;
  return stderr.replace(/^fatal: /, '').split('\n', 1)[0] || 'git did not answer in time. Allow more with --timeout.';
}
