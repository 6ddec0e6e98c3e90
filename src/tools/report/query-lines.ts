import type picocolors from 'picocolors';
import type { LocatedQuery } from '../migrate/located.js';
import { positionText } from '../../model/errors.js';
import { printable } from './printable.js';
import { ownerOf } from './wording.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

/** `rules/shop.yml:9:15   alert JobsStalled` */
export function placeOf(query: LocatedQuery, colors: Colors): string {
  return `${colors.cyan(printable(positionText(query)))}   ${printable(ownerOf(query))}`;
}
