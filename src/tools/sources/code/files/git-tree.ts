import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { excluder, withSlashes } from '../../../io/globs.js';
import type { GitRevision } from '../../git.js';
import { codeText, type FileTree } from './file-tree.js';

const SETTINGS_FILE = /\/(?:package|[jt]sconfig[^/]*)\.json$/;

/** The files that a revision holds. The checkout is not touched. */
export function gitTree(git: GitRevision, path: string, exclude: readonly string[] = []): FileTree {
  const root = withSlashes(git.root());
  const blobs = new Map(git.files().map(({ file, id }) => [posix.join(root, file), id]));
  const contents = new Map<string, Buffer | undefined>();
  const preload = (files: readonly string[]): void => {
    const unread = files.filter((file) => !contents.has(file));
    for (const file of unread) contents.set(file, checkedOutCopy(file, blobs.get(file)));
    const missing = unread.filter((file) => !contents.get(file));
    if (missing.length === 0) return;
    git
      .contents(missing.map((file) => blobs.get(file) ?? ''))
      .forEach((bytes, index) => contents.set(missing[index] ?? '', bytes));
  };
  const files = [...blobs.keys()];
  preload(files.filter((file) => SETTINGS_FILE.test(file)));
  return {
    folder: withSlashes(resolve(path)),
    root,
    files,
    isExcluded: excluder(exclude),
    preload,
    read(file) {
      preload([file]);
      const bytes = contents.get(file);
      if (!bytes) throw new Error('git does not have its contents');
      return codeText(bytes, file);
    },
  };
}

/**
 * The file on disk, if it is this very blob. Most files are, and git would have to unpack each, or in a partial clone
 * download it.
 */
function checkedOutCopy(file: string, id = ''): Buffer | undefined {
  try {
    if (!statSync(file).isFile()) return undefined;
    const bytes = readFileSync(file);
    const hash = createHash(id.length === 40 ? 'sha1' : 'sha256');
    return hash.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === id ? bytes : undefined;
  } catch {
    return undefined;
  }
}
