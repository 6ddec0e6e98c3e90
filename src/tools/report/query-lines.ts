import type picocolors from 'picocolors';
import type { LocatedQuery } from '../migrate/located.js';
import { positionText } from '../../model/errors.js';
import { deadDeclarationLines, doubtsAbout } from './dead-wording.js';
import { excerptLines } from './excerpt.js';
import { printable } from './printable.js';
import type { Report, ReportedQuery } from './report.js';
import { causeLines, notesOf, ownerOf } from './wording.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

/** `rules/shop.yml:9:15   alert JobsStalled` */
export function placeOf(query: LocatedQuery, colors: Colors): string {
  return `${colors.cyan(printable(positionText(query)))}   ${printable(ownerOf(query))}`;
}

/** All that there is to say about a query after its message, for the formats that list queries one by one. */
export function detailLines(query: ReportedQuery, report: Report): string[] {
  return [
    ...excerptLines(query),
    ...notesOf(query, report),
    ...causeLines(query, report),
    ...deadDeclarationLines(query),
    ...doubtsAbout([query]),
  ];
}
