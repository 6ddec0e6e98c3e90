import { printableLines } from './printable.js';

/** HTML or XML that is already escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

const ENTITIES = new Map(Object.entries({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }));

/** Text for an element or a quoted attribute, in HTML or XML. */
function escapeMarkup(text: string): string {
  return printableLines(text).replace(/[&<>"']/g, (character) => ENTITIES.get(character) ?? '');
}

/** A template tag that escapes every value that is not `Markup` already. */
export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(literals.map((literal, index) => literal + sourceOf(parts[index])).join(''));
}

function sourceOf(part: Part): string {
  if (part === false || part === undefined) return '';
  if (part instanceof Markup) return part.source;
  return typeof part === 'object' ? part.map(sourceOf).join('') : escapeMarkup(String(part));
}
