import { realpath } from 'node:fs/promises';
import { looksLikeHtml } from '../sources/recognise.js';
import type { SourceOptions } from '../sources/source.js';
import { readBytes } from './bytes.js';
import { decodeFile, type TextFile } from './decode.js';
import { unreadable } from './faults.js';
import { expandPath } from './paths.js';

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
      const rules = await (await import('../sources/server/rules.js')).readServerRules(path, options);
      byIdentity.set(rules.path, rules);
      byPath.set(rules.path, [rules]);
      continue;
    }
    const files: TextFile[] = [];
    for (const file of await expandPath(path)) {
      const identity = await realpath(file).catch(() => file);
      const decoded = byIdentity.get(identity) ?? decodeFile(await readBytes(file, limits), file, limits);
      refuseMistakes(decoded, file === path, options);
      byIdentity.set(identity, decoded);
      files.push(decoded);
    }
    byPath.set(path, files);
  }
  return { files: [...byIdentity.values()], byPath };
}

/** YAML takes almost any text for a string, so a wrong file would otherwise pass as one with no queries. */
function refuseMistakes({ path, text }: TextFile, named: boolean, { onWarning }: SourceOptions): void {
  if (looksLikeHtml(text)) {
    throw unreadable(path, 'this is an HTML page, perhaps a login or error page, and not a dashboard or rule file.');
  }
  if (
    /^# TYPE \S+ (?:counter|gauge|histogram|summary|untyped)\r?\n(?:# HELP .*\r?\n)?[\w:]+(?:\{.*\})? [-+\d]/m.test(
      text,
    )
  ) {
    throw unreadable(path, 'this looks like a page of metrics, not a dashboard or rule file.');
  }
  if (text.trim() !== '') return;
  // A folder of manifests may well hold an empty `values.yaml`.
  if (named || !/\.ya?ml$/i.test(path)) throw unreadable(path, 'this file is empty.');
  onWarning?.(`${path}: this file is empty.`);
}
