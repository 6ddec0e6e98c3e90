import { realpath } from 'node:fs/promises';
import type { SourceOptions } from '../sources/source.js';
import { readBytes } from '../io/bytes.js';
import { decodeFile, type TextFile } from '../io/decode.js';
import { expandPath } from '../io/paths.js';
import { readServerRules } from '../sources/server/rules.js';

export interface QueryFiles {
  /** Each once, however many PATHs lead to it. */
  readonly files: readonly TextFile[];
  readonly byPath: ReadonlyMap<string, readonly TextFile[]>;
}

/** Reads and decodes the files behind the PATHs of `--dashboards` and `--rules`. */
export async function readQueryFiles(paths: readonly string[], options: SourceOptions): Promise<QueryFiles> {
  const { limits } = options;
  const byIdentity = new Map<string, TextFile>();
  const byPath = new Map<string, TextFile[]>();
  for (const path of paths) {
    if (/^(?:prometheus\+)?https?:\/\//i.test(path)) {
      const rules = await readServerRules(path, options);
      byIdentity.set(rules.path, rules);
      byPath.set(rules.path, [rules]);
      continue;
    }
    const files: TextFile[] = [];
    for (const file of await expandPath(path)) {
      const identity = await realpath(file).catch(() => file);
      const decoded = byIdentity.get(identity) ?? decodeFile(await readBytes(file, limits), file, limits);
      // A folder of manifests may well hold an empty `values.yaml`. Any other empty file is refused when it is parsed.
      if (file !== path && /\.ya?ml$/i.test(file) && decoded.text.trim() === '') {
        options.onWarning?.(`${file}: this file is empty.`);
        continue;
      }
      byIdentity.set(identity, decoded);
      files.push(decoded);
    }
    byPath.set(path, files);
  }
  return { files: [...byIdentity.values()], byPath };
}
