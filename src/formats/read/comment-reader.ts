import { quote } from '../../model/errors.js';
import { METRIC_TYPES, type MetricType } from '../../model/family.js';
import type { Cursor } from './cursor.js';
import { readQuotedName, unescape } from './label-reader.js';
import { METRIC_NAME } from './sample-reader.js';

/** A HELP, TYPE or UNIT line. */
export type MetadataLine =
  | { readonly keyword: 'HELP' | 'UNIT'; readonly name: string; readonly text: string }
  | { readonly keyword: 'TYPE'; readonly name: string; readonly type: MetricType; readonly text: string };

const KEYWORD = /#[ \t]+(?:HELP|TYPE|UNIT)(?=[ \t])/y;
const TEXT_TYPES = ['counter', 'gauge', 'histogram', 'summary', 'untyped'];

/** Reads a line that starts with `#`. A free comment gives `undefined`. */
export function readComment(cursor: Cursor): MetadataLine | undefined {
  const opening = cursor.match(KEYWORD);
  const keyword = opening.slice(-4);
  if (cursor.openMetrics && opening.length !== '# HELP'.length) {
    cursor.report('syntax', 'fails-scrape', 'OpenMetrics allows only "# HELP", "# TYPE", "# UNIT" and "# EOF"');
  } else if (opening === '' && /^\s*#\s*(?:HELP|TYPE)\s/.test(cursor.line)) {
    cursor.report('metadata', 'dropped', 'this is only a comment: its keyword needs a plain space on each side');
  }
  if (keyword === 'HELP') return readHelp(cursor);
  if (keyword === 'TYPE') return readType(cursor);
  return keyword === 'UNIT' && cursor.openMetrics ? readUnit(cursor) : undefined;
}

function readName(cursor: Cursor): string {
  cursor.gap(1);
  const name = cursor.line[cursor.at] === '"' ? readQuotedName(cursor) : cursor.match(METRIC_NAME);
  return name === '' ? cursor.expected('a metric name') : name;
}

/** Takes the rest of the line, after the one blank that ends the name. */
function readRest(cursor: Cursor): string {
  const separator = cursor.line[cursor.at];
  if (separator !== undefined && separator !== ' ' && separator !== '\t') cursor.expected('a space after the name');
  if (cursor.openMetrics && separator !== ' ') {
    cursor.report('syntax', 'fails-scrape', 'OpenMetrics requires a space after the name');
  }
  if (separator !== undefined) cursor.at++;
  return cursor.line.slice(cursor.at);
}

function readHelp(cursor: Cursor): MetadataLine | undefined {
  const name = readName(cursor);
  if (!cursor.openMetrics && /[^ \t]/.test(cursor.line.charAt(cursor.at))) {
    cursor.report('metadata', 'breaks-spec', 'this HELP line does not name a valid metric');
    return undefined;
  }
  return { keyword: 'HELP', name, text: unescape(cursor, readRest(cursor), cursor.openMetrics ? '\\n"' : '\\n') };
}

function readType(cursor: Cursor): MetadataLine {
  const name = readName(cursor);
  const written = readRest(cursor);
  const text = written.trim().toLowerCase();
  const type = text === 'untyped' ? 'unknown' : METRIC_TYPES.find((known) => known === text);
  const allowed: readonly string[] = cursor.openMetrics ? METRIC_TYPES : TEXT_TYPES;
  if (!allowed.includes(written)) {
    const message = `${quote(written.slice(0, 30))} is not one of this format's types: ${allowed.join(', ')}`;
    if (type === undefined) cursor.fail(message, cursor.at, 'metadata');
    cursor.report('metadata', 'fails-scrape', message);
  }
  return { keyword: 'TYPE', name, type: type ?? 'unknown', text };
}

function readUnit(cursor: Cursor): MetadataLine {
  const name = readName(cursor);
  const text = readRest(cursor);
  if (text !== '' && !name.endsWith(`_${text}`)) {
    cursor.report('metadata', 'fails-scrape', `the name ${quote(name)} does not end in its unit ${quote(text)}`);
  }
  return { keyword: 'UNIT', name, text };
}
