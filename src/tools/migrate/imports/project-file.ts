import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { decodeText, detectCharset, encodeText } from '../../io/charset.js';
import { fileText, type Edit, type SourceText, type Span } from '../../io/documents/source-text.js';
import { systemReason, unreadable } from '../../io/faults.js';
import type { MigrateResult } from './result.js';

/** A file of the user's project, which can be written back in the encoding that it has. */
export interface ProjectFile {
  /** Absolute. */
  readonly path: string;
  readonly source: SourceText;
  readonly isNew?: boolean;
  encode(text: string): Buffer;
}

export interface EditedFile {
  readonly file: ProjectFile;
  readonly text: string;
}

/** What a migration would do. Nothing has been written yet. */
export interface MigrationPlan extends Pick<MigrateResult, 'refused' | 'joined' | 'notes' | 'nextSteps'> {
  readonly edited: readonly EditedFile[];
}

export function readProjectFile(path: string): ProjectFile {
  const name = pathFrom('.', path);
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw unreadable(name, systemReason(error), error);
  }
  const charset = detectCharset(bytes);
  if (charset.name === 'utf-8' && !isUtf8(bytes)) {
    // We add only ASCII, so a legacy code page need not be known: Latin-1 keeps every byte as it is.
    return { path, source: fileText(name, bytes.toString('latin1')), encode: (text) => Buffer.from(text, 'latin1') };
  }
  return {
    path,
    source: fileText(name, decodeText(bytes, charset, name)),
    encode: (text) => encodeText(text, charset),
  };
}

/** The file, or an empty new one if there is none. */
export function fileOrNew(path: string): ProjectFile {
  if (isFile(path)) return readProjectFile(path);
  return { path, source: fileText(pathFrom('.', path), ''), isNew: true, encode: (text) => Buffer.from(text) };
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A relative path with forward slashes, on every system. */
export function pathFrom(folder: string, path: string): string {
  return relative(resolve(folder), path).split(sep).join('/') || '.';
}

export function isInside(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export function lineEndOf(text: string): string {
  return /\r\n|\n|\r/.exec(text)?.[0] ?? '\n';
}

/** The white space at the start of the line that holds `offset`. */
export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset))?.[0] ?? '';
}

/** Takes one item, with its comma, out of a list of two or more. */
export function itemRemoval(items: readonly Span[], index: number): Edit {
  const [previous, item, next] = [items[index - 1], items[index], items[index + 1]];
  const { start = 0, end = 0 } = item ?? {};
  return next ? { start, end: next.start, text: '' } : { start: previous?.end ?? start, end, text: '' };
}
