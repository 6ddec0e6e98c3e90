import { EMPTY_NATIVE } from './normalize.js';
import type { Exposition } from '../diff/exposition.js';
import { bodyText, encodeBlocking } from '../../formats/encode.js';
import { ReadError, type Position } from '../../model/errors.js';
import type { Bound, MetricFamily } from '../../model/family.js';
import { parseNumber } from '../../model/numbers.js';

/*
 * A snapshot is a text 0.0.4 exposition. What that format cannot express is kept in comments, which Prometheus skips:
 *
 *   # prombridge snapshot 1 text
 *   # prombridge family {"name":"wait_seconds","labels":["queue"],"bounds":["1","+Inf"]}
 *   # TYPE wait_seconds histogram
 *   # prombridge end
 */
const MARK = '# prombridge ';
const VERSION = '1';
const FORMATS = ['text', 'openmetrics', 'protobuf'] as const;

/** The JSON on a `family` line. Readers ignore keys that they do not know. */
interface Note {
  readonly name: string;
  readonly unit?: string;
  readonly labels?: readonly string[];
  readonly bounds?: readonly string[];
  readonly native?: boolean;
  /** The histogram is a gauge histogram. */
  readonly gauge?: boolean;
}

/** Writes the result of `baselineOf` as a snapshot. */
export function snapshotText({ families, format = 'text' }: Exposition): string {
  const sections = families.map((family) => {
    const note = noteOf(family);
    const needed = Object.values(note).filter((value) => value !== undefined).length > 1;
    const written = family.type === 'gaugehistogram' ? { ...family, type: 'histogram' as const } : family;
    const lines = bodyText(encodeBlocking([written], 'text', { escaping: 'allow-utf-8' }));
    return needed ? `${MARK}family ${JSON.stringify(note)}\n${lines}` : lines;
  });
  return `${MARK}snapshot ${VERSION} ${format}\n${sections.join('')}${MARK}end\n`;
}

function noteOf(family: MetricFamily): Note {
  const { name, type, declared, unit } = family;
  const histogram = family.type === 'histogram' || family.type === 'gaugehistogram';
  return {
    name,
    unit: unit || undefined,
    labels: declared?.labelNames.toSorted(),
    bounds: declared?.bounds?.map(({ text }) => text),
    native: (histogram && family.points[0]?.native !== undefined) || undefined,
    gauge: type === 'gaugehistogram' || undefined,
  };
}

/** If `text` is a snapshot, adds the facts in its comments to the exposition that was read from it. */
export function restoreSnapshot<P extends Exposition>(text: string, exposition: P, file: string): P {
  const header = /^# prombridge snapshot (\S*) ?(\S*)/m.exec(text.slice(0, 4096));
  if (!header) return exposition;
  const at = (offset: number): Position => ({ file, line: text.slice(0, offset).split('\n').length, column: 1 });
  const format = FORMATS.find((each) => each === header[2]);
  if (header[1] !== VERSION || !format) {
    throw new ReadError(
      at(header.index),
      `this prombridge reads snapshots of version ${VERSION} only. Upgrade it, or take the snapshot again.`,
    );
  }
  if (!text.includes(`\n${MARK}end`)) {
    throw new ReadError(at(text.length), `the snapshot is cut off: its last line, "${MARK}end", is missing.`);
  }
  const notes = new Map<string, Note>();
  for (const line of text.matchAll(/\n# prombridge family ([^\n]*)/g)) {
    const note = parseNote(line[1] ?? '');
    if (!note)
      throw new ReadError(at(line.index + 1), 'this line of the snapshot is damaged. Take the snapshot again.');
    notes.set(note.name, note);
  }
  const families = exposition.families.map((family) => restored(family, notes.get(family.name)));
  return { ...exposition, families, format, valueless: true };
}

function parseNote(json: string): Note | undefined {
  let note: Partial<Record<keyof Note, unknown>> | null;
  try {
    note = JSON.parse(json) as typeof note;
  } catch {
    return undefined;
  }
  const { name, unit = '', labels = [], bounds = [] } = note ?? {};
  const strings = (list: unknown): list is string[] =>
    Array.isArray(list) && list.every((each) => typeof each === 'string');
  const valid = strings([name, unit]) && strings(labels) && strings(bounds);
  return valid && bounds.every((text) => parseNumber(text) !== undefined) ? (note as Note) : undefined;
}

function restored(family: MetricFamily, note: Note | undefined): MetricFamily {
  if (!note) return family;
  const bounds = note.bounds?.map((text): Bound => ({ text, value: parseNumber(text) ?? NaN }));
  const known = { unit: note.unit, declared: note.labels && { labelNames: note.labels, bounds } };
  if (family.type !== 'histogram') return { ...family, ...known };
  const points = note.native ? family.points.map((point) => ({ ...point, native: EMPTY_NATIVE })) : family.points;
  return { ...family, ...known, type: note.gauge ? 'gaugehistogram' : 'histogram', points };
}
