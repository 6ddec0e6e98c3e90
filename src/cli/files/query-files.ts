import { realpath } from 'node:fs/promises';
import type { Limits } from '../../model/limits.js';
import { readBytes } from './bytes.js';
import { decodeFile, type TextFile } from './decode.js';
import { expandPath } from './paths.js';

export interface QueryFiles {
  /** Each once, however many PATHs lead to it. */
  readonly files: readonly TextFile[];
  readonly byPath: ReadonlyMap<string, readonly TextFile[]>;
}

/** Reads and decodes the files behind the PATHs of `--dashboards` and `--rules`. */
export async function readQueryFiles(paths: readonly string[], limits: Limits): Promise<QueryFiles> {
  const byIdentity = new Map<string, TextFile>();
  const byPath = new Map<string, TextFile[]>();
  for (const path of paths) {
    const files: TextFile[] = [];
    for (const file of await expandPath(path)) {
      const identity = await realpath(file).catch(() => file);
      const decoded = byIdentity.get(identity) ?? decodeFile(await readBytes(file, limits), file, limits);
      byIdentity.set(identity, decoded);
      files.push(decoded);
    }
    byPath.set(path, files);
  }
  return { files: [...byIdentity.values()], byPath };
}
