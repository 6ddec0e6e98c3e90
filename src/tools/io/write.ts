import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PrombridgeError } from '../../model/errors.js';
import { systemReason } from './faults.js';

export interface FileContent {
  readonly path: string;
  readonly content: string | Uint8Array;
}

/** A file that is ready to be put in place. */
interface StagedFile {
  readonly path: string;
  commit(): void;
  /** Restores what was there before. It is safe to call after a `commit` that failed. */
  undo(): void;
}

/** What staging has created. */
interface Scratch {
  readonly files: string[];
  /** Each before the folders inside it. */
  readonly folders: string[];
}

/**
 * Writes all the files or none. Each is first written to a temporary file next to it, and they are renamed only when
 * all are complete. If a late step fails, the earlier files are restored.
 * Modes, owners, symbolic links and hard links are kept, and a read-only file is refused.
 * It is synchronous on purpose, so that an interrupt is handled before or after it and never in the middle.
 */
export function writeAtomically(files: readonly FileContent[]): void {
  const scratch: Scratch = { files: [], folders: [] };
  const started: StagedFile[] = [];
  let path = '';
  try {
    const staged = files.map((file) => {
      path = file.path;
      return stage(file, scratch);
    });
    for (const file of staged) {
      path = file.path;
      started.unshift(file);
      file.commit();
    }
  } catch (cause) {
    const stuck = started.filter((file) => !succeeds(() => file.undo())).map((file) => file.path);
    for (const file of scratch.files) succeeds(() => fs.rmSync(file));
    for (const folder of scratch.folders.toReversed()) succeeds(() => fs.rmdirSync(folder));
    const warning = stuck.length > 0 ? `. These files could not be restored: ${stuck.join(', ')}` : '';
    const message = `cannot write ${path}: ${systemReason(cause)}${warning}`;
    throw new PrombridgeError('PROMBRIDGE_UNWRITABLE', message, { cause });
  }
}

function stage({ path, content }: FileContent, scratch: Scratch): StagedFile {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (!existing) {
    makeFolder(dirname(resolve(path)), scratch);
    const temporary = writeNextTo(path, content, undefined, scratch);
    const undo = (): void => {
      if (!fs.existsSync(temporary)) fs.rmSync(path, { force: true });
    };
    return { path, commit: () => fs.renameSync(temporary, path), undo };
  }
  if (existing.isDirectory()) throw new Error('it is a folder');
  // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
  if (!existing.isFile()) return { path, commit: () => fs.writeFileSync(path, content), undo: () => undefined };
  if ((existing.mode & 0o222) === 0) throw new Error('the file is read-only');
  fs.accessSync(path, fs.constants.W_OK);

  const target = fs.realpathSync(path);
  const original = fs.readFileSync(target);
  const undo = (): void => {
    if (!fs.readFileSync(target).equals(original)) overwrite(target, original);
  };
  const temporary = writeNextTo(target, content, existing.mode, scratch);
  const { uid, gid } = fs.statSync(temporary);
  const keepsOwner =
    (uid === existing.uid && gid === existing.gid) ||
    succeeds(() => fs.chownSync(temporary, existing.uid, existing.gid));
  if (keepsOwner && existing.nlink === 1) {
    fs.chmodSync(temporary, existing.mode);
    return { path, commit: () => fs.renameSync(temporary, target), undo };
  }
  // A rename would change the owner, or leave the file's other names with the old content.
  fs.rmSync(temporary);
  return { path, commit: () => overwrite(target, content), undo };
}

function makeFolder(folder: string, scratch: Scratch): void {
  if (fs.existsSync(folder)) return;
  makeFolder(dirname(folder), scratch);
  fs.mkdirSync(folder);
  scratch.folders.push(folder);
}

function writeNextTo(
  path: string,
  content: FileContent['content'],
  mode: number | undefined,
  scratch: Scratch,
): string {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 40)}.${randomUUID()}.tmp`);
  scratch.files.push(temporary);
  fs.writeFileSync(temporary, content, { flag: 'wx', flush: true, mode });
  return temporary;
}

/** Truncates last, so that the file keeps its disk space and can still be restored when the disk is full. */
function overwrite(path: string, content: FileContent['content']): void {
  fs.writeFileSync(path, content, { flag: 'r+', flush: true });
  fs.truncateSync(path, Buffer.byteLength(content));
}

function succeeds(work: () => void): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}
