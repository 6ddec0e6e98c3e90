import { printable } from './printable.js';
import type { ReportedMark, ReportedQuery } from './report.js';

/** A query or template on one line, with rows of carets to print under it. */
export interface Excerpt {
  readonly text: string;
  readonly carets: readonly { readonly row: string; readonly note: string }[];
}

/** One character as it is shown. */
interface Cell {
  readonly offset: number;
  readonly text: string;
  readonly width: number;
}

const MOST_NOTES = 3;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60]/u;

/** The query's text, then each template that has a mark, with the marks that belong to it. */
export function markedTexts({ expr, marks }: ReportedQuery): { text: string; marks: ReportedMark[] }[] {
  const templates = new Set([undefined, ...marks.map(({ template }) => template)]);
  return [...templates]
    .map((template) => ({ text: template ?? expr, marks: marks.filter((mark) => mark.template === template) }))
    .filter(({ text }) => text.trim() !== '');
}

/** Text wider than `width` columns is cut down to the part around its first mark. */
export function excerptsOf(query: ReportedQuery, width: number): Excerpt[] {
  return markedTexts(query).map(({ text, marks }) => {
    const cells = around(cellsOf(text), marks[0], width);
    const notes = [...new Set(marks.map(({ note }) => note))];
    const carets = notes.map((note) => {
      const row = cells.map(({ offset, width }) => {
        const marked = marks.some((mark) => mark.note === note && mark.start <= offset && offset < mark.end);
        return (marked ? '^' : ' ').repeat(width);
      });
      return { row: row.join('').trimEnd(), note: printable(note) };
    });
    return {
      text: cells.map((cell) => cell.text).join(''),
      carets: carets.filter(({ row }) => row).slice(0, MOST_NOTES),
    };
  });
}

function cellsOf(source: string): Cell[] {
  return [...source.trimEnd().matchAll(/([ \t]*[\r\n\t][ \r\n\t]*)|[^]/gu)]
    .filter(({ index, 1: layout }) => index > 0 || !layout)
    .map(({ index: offset, 0: character, 1: layout }) => {
      const text = layout ? ' ' : printable(character);
      if (layout || text !== character) return { offset, text, width: text.length };
      return { offset, text, width: ZERO_WIDTH.test(text) ? 0 : DOUBLE_WIDTH.test(text) ? 2 : 1 };
    });
}

function around(cells: readonly Cell[], mark: ReportedMark | undefined, width: number): Cell[] {
  const first = mark ? cells.findIndex(({ offset }) => offset >= mark.start) : 0;
  const last = mark ? cells.findLastIndex(({ offset }) => offset < mark.end) : 0;
  // Start at the beginning if the mark and its note still fit. Otherwise start shortly before the mark.
  const fits = cells.length <= width || last + (mark?.note.length ?? 0) < width;
  const start = fits ? 0 : Math.max(0, first - Math.floor(width / 5));
  const ellipsis = { offset: -1, text: '…', width: 1 };
  const shown = cells.slice(start, start + width);
  if (start > 0) shown[0] = ellipsis;
  if (start + width < cells.length) shown[width - 1] = ellipsis;
  return shown;
}

/** A query's excerpts as plain lines, for the formats that have no colour. */
export function excerptLines(query: ReportedQuery, width = 110): string[] {
  return excerptsOf(query, width).flatMap(({ text, carets }) => [
    text,
    ...carets.map(({ row, note }) => `${row} ${note}`),
  ]);
}
