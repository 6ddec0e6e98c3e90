import { printable } from './printable.js';

const LONGEST_TEXT = 500;

/** A block that the reader can fold. Empty if `body` is. */
export function details(summary: string, body: string, open = false): string {
  return body && `<details${open ? ' open' : ''}><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}

/** Escapes users' text for a paragraph, so that it makes no markup, link, mention or issue reference. */
export function markdownText(raw: string): string {
  return entities(raw)
    .replace(/[\\`*[\]|~$!]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\S)|(?<=www)\./gi, '\\$&')
    .replace(/[@#](?=\w)/g, '$&&#8288;');
}

export function code(raw: string): string {
  const shown = shorten(raw);
  return /^[^`<>&]+$/.test(shown) ? `\`${shown}\`` : `<code>${markdownText(raw)}</code>`;
}

/** Escapes users' text for an HTML block, where Markdown is not interpreted. */
export function entities(raw: string): string {
  return shorten(raw).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function shorten(raw: string): string {
  return printable(raw.length > LONGEST_TEXT ? `${raw.slice(0, LONGEST_TEXT)}…` : raw);
}
