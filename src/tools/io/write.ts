import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PrombridgeError } from '../../model/errors.js';
import { systemReason } from './faults.js';

export interface FileContent {
  readonly path: string;
  readonly content: string | Uint8Array;
}

/**
 * Writes all the files or none: each goes to a temporary file beside it, and only when all are complete do they take
 * their names. Modes and symbolic links are kept, and a read-only file is refused.
 * It blocks on purpose, so that an interrupt is handled before or after it and never in the middle.
 */
export function writeAtomically(files: readonly FileContent[]): void {
  const temporaries: string[] = [];
  try {
    const commits = files.map((file) => ({
      path: file.path,
      commit: writing(file.path, () => stage(file, temporaries)),
    }));
    for (const { path, commit } of commits) writing(path, commit);
  } finally {
    for (const temporary of temporaries) fs.rmSync(temporary, { force: true });
  }
}

/** Prepares one file, and returns the step that puts it in place. */
function stage({ path, content }: FileContent, temporaries: string[]): () => void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Error('it is a folder');
  // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
  if (existing && !existing.isFile()) return () => fs.writeFileSync(path, content);
  if (existing && (existing.mode & 0o222) === 0) throw new Error('the file is read-only');
  if (existing) fs.accessSync(path, fs.constants.W_OK);

  const target = existing ? fs.realpathSync(path) : path;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 40)}.${randomUUID()}.tmp`);
  fs.mkdirSync(dirname(target), { recursive: true });
  temporaries.push(temporary);
  fs.writeFileSync(temporary, content, { flag: 'wx', flush: true, mode: existing?.mode });
  if (existing) fs.chmodSync(temporary, existing.mode);
  if (existing && process.getuid?.() === 0) fs.chownSync(temporary, existing.uid, existing.gid);
  return () => fs.renameSync(temporary, target);
}

function writing<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw new PrombridgeError('PROMBRIDGE_UNWRITABLE', `cannot write ${path}: ${systemReason(cause)}`, { cause });
  }
}
