import type { SourceText } from '../../io/documents/source-text.js';
import { sliceOf, type Piece } from './literals.js';

/** Indentation and list dashes, an optional key with `:` or `=`, an optional block indicator, then the value. */
const LINE =
  /^([ \t]*(?:- +)*)(?:(?:export +)?["']?([\w./[\]-]+)["']?(?:(:)(?=\s)| *=(?!=|~))[ \t]*)?([|>][-+]?\d?[ \t]*$)?(.*)/gm;

/**
 * The values in a text that is not a valid document, such as a YAML template, an INI file or a script. As in YAML, a
 * value after a colon goes on over the lines that are indented further.
 */
export function* linesIn(source: SourceText): Generator<Piece> {
  const { text } = source;
  const pattern = new RegExp(LINE);
  let listKey: string | undefined;
  for (let match; (match = pattern.exec(text)); pattern.lastIndex++) {
    const [, indent = '', key, colon, block, value = ''] = match;
    const start = pattern.lastIndex - value.length;
    if (colon && (block || value !== '' || /expr|query/i.test(key ?? ''))) {
      const continuation = new RegExp(
        String.raw`(?:(?:\r?\n[ \t]*(?=\r?\n))*\r?\n[ \t]{${indent.length + 1},}\S.*)*`,
        'y',
      );
      continuation.lastIndex = pattern.lastIndex;
      pattern.lastIndex += continuation.exec(text)?.[0].length ?? 0;
    }
    if (value.startsWith('<!--')) pattern.lastIndex = Math.max(pattern.lastIndex, text.indexOf('-->', start) + 3);
    if (key !== undefined) listKey = start === pattern.lastIndex ? key : undefined;
    if (start === pattern.lastIndex || /^(?:#|\/\/|;|<!--)/.test(value)) continue;
    yield { source: sliceOf(source, { start, end: pattern.lastIndex }), key: key ?? listKey };
  }
}
