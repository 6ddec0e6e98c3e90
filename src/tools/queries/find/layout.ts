import type { Grid, Panel } from '../query.js';
import type { Node } from '../../io/documents/node.js';

const COLUMNS = 24;

/** A panel that is not placed yet. `grid` is relative to its section, and may give only the size. */
export interface Tile {
  readonly node: Node;
  readonly title: string;
  readonly type: string;
  readonly grid: Partial<Grid>;
}

export interface PanelSection {
  readonly title?: string;
  readonly tiles: Tile[];
}

export interface PanelLayout {
  readonly panels: readonly Panel[];
  /** Every panel except the rows, with its definition. */
  readonly placed: readonly { readonly node: Node; readonly panel: Panel }[];
}

/** Stacks sections one below the other, each under its heading, as if none were collapsed. */
export function layOut(sections: readonly PanelSection[]): PanelLayout {
  const panels: Panel[] = [];
  const placed: { node: Node; panel: Panel }[] = [];
  let bottom = 0;
  for (const { title, tiles } of sections) {
    if (title !== undefined) panels.push({ title, type: 'row', grid: { x: 0, y: bottom++, w: COLUMNS, h: 1 } });
    const shift = bottom - tiles.reduce((top, { grid }) => Math.min(top, grid.y ?? Infinity), Infinity);
    let last: Grid | undefined;
    for (const { node, grid, ...heading } of tiles) {
      const size = { w: clamp(grid.w ?? COLUMNS / 2, 1, COLUMNS), h: clamp(grid.h ?? 8, 1, 1000) };
      const place = grid.y === undefined ? nextFree(last, size.w, bottom) : { x: grid.x ?? 0, y: grid.y + shift };
      last = { x: clamp(place.x, 0, COLUMNS - size.w), y: place.y, ...size };
      bottom = Math.max(bottom, last.y + last.h);
      const panel = { ...heading, grid: last };
      panels.push(panel);
      placed.push({ node, panel });
    }
  }
  return { panels, placed };
}

function nextFree(last: Grid | undefined, width: number, bottom: number): { x: number; y: number } {
  return last && last.x + last.w + width <= COLUMNS ? { x: last.x + last.w, y: last.y } : { x: 0, y: bottom };
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/** Reads `x`, `y` and a size spelled either `w` and `h` or `width` and `height`. */
export function gridOf(node: Node): Partial<Grid> {
  return {
    x: wholeNumber(node.get('x')),
    y: wholeNumber(node.get('y')),
    w: wholeNumber(node.get('w').or(node.get('width'))),
    h: wholeNumber(node.get('h').or(node.get('height'))),
  };
}

export function wholeNumber({ text }: Node, scale = 1): number | undefined {
  const value = Math.round(Number.parseFloat(text ?? '') * scale);
  return Number.isSafeInteger(value) ? value : undefined;
}

export function panelTitle(title: Node, id: string | undefined): string {
  return title.text?.trim() ? title.text : `untitled panel${id === undefined ? '' : ` ${id}`}`;
}
