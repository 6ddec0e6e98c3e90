import { PrombridgeError, reasonOf } from '../../model/errors.js';
import { limitReason, type Limits } from '../../model/limits.js';

const PLAIN_WORDS = new Map([
  ['ENOENT', 'no such file or folder'],
  ['ENOTDIR', 'a part of the path is not a folder'],
  // From making a folder where a file is.
  ['EEXIST', 'a part of the path is not a folder'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission denied'],
  ['EPERM', 'permission denied'],
  ['EROFS', 'the file system is read-only'],
  ['ENOSPC', 'the disk is full'],
]);

/** The code that Node.js gave an error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}

/** Why a file operation failed, without the call and path that Node.js puts in its message. */
export function systemReason(error: unknown): string {
  return PLAIN_WORDS.get(systemCode(error) ?? '') ?? reasonOf(error);
}

/** Input that cannot be used, where no one line of it is at fault. */
export function unreadable(name: string, reason: string, cause?: unknown): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_UNREADABLE', `${name}: ${reason}`, { cause });
}

export function tooLarge(name: string, limits: Limits, subject = 'its size in bytes'): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_LIMIT', `${name}: ${limitReason(subject, 'maxPageBytes', limits)}`);
}
