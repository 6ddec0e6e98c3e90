import type { Position } from '../../../model/errors.js';

/** Offsets in UTF-16 code units, `end` excluded. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

/** A text that knows where each of its characters lies in a file, through any depth of JSON and YAML quoting. */
export interface SourceText {
  readonly text: string;
  /** The place in the file of the character at `offset`. */
  positionAt(offset: number): Position;
  /**
   * Turns edits of `text`, which must not overlap, into edits of the file's text, escaped as each layer of quoting
   * demands. A YAML scalar that cannot hold the new text unquoted is replaced whole, by a quoted one.
   */
  fileEdits(edits: readonly Edit[]): Edit[];
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

export function fileText(file: string, text: string): SourceText {
  let lineStarts: number[] | undefined;
  return {
    text,
    fileEdits: (edits) => [...edits],
    positionAt(offset) {
      lineStarts ??= [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
      const line = countUpTo(lineStarts, offset);
      return { file, line, column: offset - (lineStarts[line - 1] ?? 0) + 1 };
    },
  };
}

/** How many numbers of an ascending list are at most `limit`. */
export function countUpTo(ascending: readonly number[], limit: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((ascending[middle] ?? 0) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
