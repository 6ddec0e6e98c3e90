import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { decodeText, detectCharset } from '../../../io/charset.js';
import { excluder, withSlashes } from '../../../io/globs.js';
import { listFiles } from '../../../io/walk.js';

/** The files of a repository, on disk, in git or in memory. Every path is absolute, with forward slashes. */
export interface FileTree {
  /** The folder whose metrics are wanted. */
  readonly folder: string;
  /** The repository or workspace around it, where imports may lead. */
  readonly root: string;
  /** The files under `root`. */
  readonly files: readonly string[];
  /** Whether the user has left a file out. It declares nothing then, but can still be imported. */
  isExcluded(file: string): boolean;
  /** Throws if the file cannot be read. */
  read(file: string): string;
  /** Announces reads, for a tree that is faster at reading many files at once. */
  preload?(files: readonly string[]): void;
}

/** The files on disk, without those that git ignores. */
export function workingTree(path: string, exclude: readonly string[] = []): FileTree {
  const folder = resolve(path);
  const root = rootOf(folder);
  return {
    folder: withSlashes(folder),
    root: withSlashes(root),
    // The folder is listed by itself too, since git may ignore it.
    files: [...new Set([...new Set([folder, root])].flatMap((each) => listFiles(each)))],
    isExcluded: excluder(exclude),
    read: (file) => codeText(readFileSync(file), file),
  };
}

/** Like Node.js, this accepts bytes that are not UTF-8, which are mostly in comments. */
export function codeText(bytes: Buffer, file: string): string {
  const charset = detectCharset(bytes);
  return charset.name === 'utf-8' ? bytes.toString().replace(/^\uFEFF/, '') : decodeText(bytes, charset, file);
}

/** The repository around a folder. Without one, the outermost of the packages that hold it. */
function rootOf(folder: string): string {
  let root = folder;
  for (let at = folder; at !== dirname(at); at = dirname(at)) {
    if (existsSync(join(at, '.git'))) return at;
    if (existsSync(join(at, 'package.json'))) root = at;
  }
  return root;
}
