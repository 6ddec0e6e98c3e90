import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { compareText } from '../../model/names.js';
import { excluder, withSlashes } from './globs.js';

export interface WalkOptions {
  /** Files, folders or globs to leave out, relative to the current folder. */
  readonly exclude?: readonly string[];
}

/** The rules of one `.gitignore` file, and the absolute path of its folder. */
interface IgnoreFile {
  readonly folder: string;
  readonly rules: Ignore;
}

const NEVER_READ = new Set(['.git', 'node_modules']);

/**
 * The files under a folder, sorted, as paths with forward slashes that start with `folder`. It leaves out `.git`,
 * `node_modules`, `exclude` and what git ignores, unless git ignores the folder itself. A broken link and a folder that
 * cannot be listed are returned as files, so that reading them gives the reason.
 */
export function listFiles(folder: string, { exclude = [] }: WalkOptions = {}): string[] {
  const isExcluded = excluder(exclude);
  const root = resolve(folder);
  const seen = new Set<string>();
  const files: string[] = [];
  const links: (() => void)[] = [];
  let tracked: ReadonlySet<string> | undefined;

  function visit(path: string, outer: readonly IgnoreFile[], onlyTracked: boolean): void {
    const entries = entriesOf(path, seen);
    if (!entries) files.push(path);
    const ignoreFiles = [...outer, ...ignoreFileIn(path)];
    for (const entry of entries ?? []) {
      const inner = join(path, entry.name);
      const kind = kindOf(entry, inner);
      if (!kind || NEVER_READ.has(entry.name) || isExcluded(inner)) continue;
      const ignored = onlyTracked || isIgnored(inner, kind === 'folder', ignoreFiles);
      if (ignored && !(tracked ??= trackedPaths(root)).has(inner)) continue;
      if (kind === 'file') files.push(inner);
      // Links go last, so that a folder is listed under its own name.
      else if (entry.isSymbolicLink()) links.push(() => visit(inner, ignoreFiles, ignored));
      else visit(inner, ignoreFiles, ignored);
    }
  }

  const above = ignoreFilesAbove(root);
  visit(root, isIgnored(root, true, above) ? [] : above, false);
  for (const follow of links) follow();
  const start = withSlashes(join(folder, sep)).replace(/^\.\/$/, '');
  const rootLength = join(root, sep).length;
  return files.map((file) => start + withSlashes(file.slice(rootLength))).sort(compareText);
}

/** Nothing for a folder that was listed before, which ends a circle of links. */
function entriesOf(folder: string, seen: Set<string>): Dirent[] | undefined {
  try {
    return seen.size === seen.add(realpathSync(folder)).size ? [] : readdirSync(folder, { withFileTypes: true });
  } catch {
    return undefined;
  }
}

/** Pipes, sockets and devices have no kind, because reading one could wait for ever. */
function kindOf(entry: Dirent, path: string): 'file' | 'folder' | undefined {
  try {
    const stats = entry.isSymbolicLink() ? statSync(path) : entry;
    return stats.isDirectory() ? 'folder' : stats.isFile() ? 'file' : undefined;
  } catch {
    return 'file';
  }
}

function ignoreFileIn(folder: string): IgnoreFile[] {
  const file = join(folder, '.gitignore');
  try {
    return existsSync(file) ? [{ folder, rules: ignore({ ignorecase: false }).add(readFileSync(file, 'utf8')) }] : [];
  } catch {
    // Like git, go on without it. It is listed as a file, so the report names it.
    return [];
  }
}

/** Those between the root of the repository and the folder. Outside a repository there are none. */
function ignoreFilesAbove(folder: string): IgnoreFile[] {
  const found: IgnoreFile[] = [];
  for (let at = folder; !existsSync(join(at, '.git')); at = dirname(at)) {
    if (at === dirname(at)) return [];
    found.unshift(...ignoreFileIn(dirname(at)));
  }
  return found;
}

function isIgnored(path: string, isFolder: boolean, ignoreFiles: readonly IgnoreFile[]): boolean {
  return ignoreFiles.reduce((result, { folder, rules }) => {
    const inside = withSlashes(relative(folder, path)) + (isFolder ? '/' : '');
    if (!ignore.isPathValid(inside)) return result;
    const { ignored, unignored } = rules.test(inside);
    return ignored || (result && !unignored);
  }, false);
}

/** A file that git tracks is not ignored, whatever `.gitignore` says. This gives such files and their folders. */
function trackedPaths(folder: string): Set<string> {
  const paths = new Set<string>();
  try {
    const args = ['ls-files', '-z', '--cached', '--ignored', '--exclude-per-directory=.gitignore'];
    const listed = execFileSync('git', args, { cwd: folder, encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity });
    for (const file of listed.split('\0')) {
      for (let path = join(folder, file); path.length > folder.length; path = dirname(path)) paths.add(path);
    }
  } catch {
    // Without git or a repository, nothing is tracked.
  }
  return paths;
}
