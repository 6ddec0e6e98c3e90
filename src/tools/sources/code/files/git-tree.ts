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
    const missing = files.filter((file) => !contents.has(file));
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
