import { quote } from '../../model/errors.js';
import { type Exemplar, MAX_EXEMPLAR_CHARACTERS } from '../../model/family.js';
import { parseNumber } from '../../model/numbers.js';
import type { Cursor } from './cursor.js';
import type { PairedSample } from './family-builder.js';
import { labelsOf, type LabelPair } from './label-pairs.js';
import { LabelReader } from './label-reader.js';

const HASH = 35;
const OPENING_BRACE = 123;
/** From 1973 to 5138. A current time is outside this range if seconds and milliseconds were mixed up. */
const PLAUSIBLE_MS = { from: 1e11, to: 1e14 };

export const METRIC_NAME = /[a-zA-Z_:][a-zA-Z0-9_:]*/y;

/** Reads sample lines. */
export class SampleReader {
  /** Whether any line had an exemplar, which only OpenMetrics can carry. */
  sawExemplar = false;
  private readonly labels: LabelReader;
  private lastName = '';

  constructor(private readonly cursor: Cursor) {
    this.labels = new LabelReader(cursor);
  }

  read(): PairedSample {
    const cursor: Cursor = this.cursor;
    const start = cursor.at;
    let name = this.readName();
    const nameEnd = cursor.at;
    cursor.skipBlanks();
    const braces = cursor.peek() === OPENING_BRACE;
    if (!braces && name === '') cursor.expected('a metric name', start);
    if (!braces && cursor.at === nameEnd) this.checkUnspacedValue(name);
    cursor.at = nameEnd;

    let pairs: LabelPair[] = [];
    if (braces) {
      cursor.gap(0);
      pairs = this.labels.read();
      const { quotedName } = this.labels;
      if (name !== '' && quotedName !== undefined) cursor.fail('this sample has two metric names', start);
      name ||= quotedName ?? cursor.fail('this sample has no metric name', start);
    }
    const value = this.readNumber('a number as the value');
    if (cursor.ended) return { name, pairs, value, timestampMs: undefined, exemplar: undefined };

    const timestampMs = this.readSampleTimestamp();
    const exemplar = this.next() === HASH ? this.readExemplar(name) : undefined;
    if (this.next() !== undefined) cursor.expected('the end of the line');
    cursor.gap(0);
    return { name, pairs, value, timestampMs, exemplar };
  }

  /** Returns the same string object when a name repeats, so that later steps compare it by address. */
  private readName(): string {
    const { cursor, lastName } = this;
    if (cursor.line.charCodeAt(cursor.at + lastName.length) === OPENING_BRACE && cursor.take(lastName)) return lastName;
    const name = cursor.match(METRIC_NAME);
    if (name.length !== this.lastName.length || name !== this.lastName) this.lastName = name;
    return this.lastName;
  }

  /** Prometheus reads `a-1` as the metric `a` with the value -1. */
  private checkUnspacedValue(name: string): void {
    const { cursor } = this;
    const start = cursor.at;
    const isNumber = parseNumber(cursor.word()) !== undefined;
    cursor.at = start;
    if (!isNumber) cursor.expected(`labels or a value after the name ${quote(name)}`);
    cursor.report('syntax', 'breaks-spec', `the name ends at ${quote(name)}, and the rest is read as its value`);
  }

  /** The code of the next character that is not a blank. */
  private next(): number | undefined {
    const { cursor } = this;
    const start = cursor.at;
    cursor.skipBlanks();
    const code = cursor.ended ? undefined : cursor.peek();
    cursor.at = start;
    return code;
  }

  private readNumber(what: string): number {
    const { cursor } = this;
    if (!cursor.ended) cursor.gap(1);
    const start = cursor.at;
    return parseNumber(cursor.word()) ?? cursor.expected(what, start);
  }

  private readSampleTimestamp(): number | undefined {
    const { cursor } = this;
    const next = this.next();
    if (next === undefined || next === HASH) return undefined;
    const position = cursor.position(cursor.at + 1);
    const timestampMs = cursor.openMetrics ? this.readSeconds() : this.readMilliseconds();
    if (timestampMs < PLAUSIBLE_MS.from || timestampMs > PLAUSIBLE_MS.to) {
      const unit = cursor.openMetrics ? 'OpenMetrics counts seconds' : 'the text format counts milliseconds';
      const message = `a timestamp is far from the present, so Prometheus drops its sample: ${unit}`;
      cursor.reportOnce('timestamp-unit', 'dropped', message, { position });
    }
    return timestampMs;
  }

  private readSeconds(): number {
    const start = this.cursor.at + 1;
    const timestampMs = Math.round(this.readNumber('a timestamp in seconds') * 1000);
    return Number.isFinite(timestampMs) ? timestampMs : this.cursor.expected('a finite timestamp', start);
  }

  private readMilliseconds(): number {
    const { cursor } = this;
    cursor.gap(1);
    const start = cursor.at;
    const word = cursor.word();
    const timestampMs = /^-?\d+$/.test(word) ? Number(word) : NaN;
    if (!(Math.abs(timestampMs) < 2 ** 63)) cursor.expected('a timestamp in whole milliseconds', start);
    if (word.startsWith('-')) {
      const position = cursor.position(start);
      cursor.report('timestamp', 'fails-scrape', 'Prometheus accepts no negative timestamp here', { position });
    }
    return timestampMs;
  }

  private readExemplar(sampleName: string): Exemplar {
    const cursor: Cursor = this.cursor;
    cursor.gap(1);
    const position = cursor.position();
    cursor.at++;
    cursor.gap(1);
    if (cursor.peek() !== OPENING_BRACE) cursor.expected('the labels of an exemplar after "#"');
    const pairs = this.labels.read();
    if (this.labels.quotedName !== undefined) cursor.fail('an exemplar has no metric name', position.column - 1);
    const exemplar = { labels: labelsOf(pairs), value: this.readNumber("a number as the exemplar's value") };
    this.sawExemplar = true;

    if (!cursor.openMetrics) {
      cursor.reportOnce('exemplar', 'fails-scrape', 'the text format has no exemplars', { position });
    } else if (!sampleName.endsWith('_total') && !sampleName.endsWith('_bucket')) {
      const message = `before 2.43, Prometheus accepts no exemplar on ${quote(sampleName)}, only on _total and _bucket`;
      cursor.report('exemplar', 'fails-scrape', message, { position, only: 2 });
    }
    const length = Array.from(pairs.map(({ name, value }) => name + value).join('')).length;
    if (length > MAX_EXEMPLAR_CHARACTERS) {
      const message = `this exemplar's labels have ${length} characters; with more than ${MAX_EXEMPLAR_CHARACTERS} it is dropped`;
      cursor.report('exemplar', 'dropped', message, { position });
    }
    return this.next() === undefined ? exemplar : { ...exemplar, timestampMs: this.readSeconds() };
  }
}
