import type { MetricFamily } from '../../model/family.js';
import { seriesText } from '../../model/labels.js';
import { Assembler, type Metadata } from './assembler.js';
import { readComment, type MetadataLine } from './comment-reader.js';
import { Cursor, SKIP_LINE } from './cursor.js';
import { looksLikeOpenMetrics, endsInsideFamily } from './cut-off.js';
import type { ReadOptions, TextFormat } from './faults.js';
import { labelsOf } from './label-pairs.js';
import { SampleReader } from './sample-reader.js';
import { SpecCheck } from './spec-check.js';

const HASH = 35;
/** Read literally, such an exposition would be one long comment. */
const ONLY_CARRIAGE_RETURNS = /^[^\r\n]*\r(?![\r\n]*$)[^\n]+\n?$/;
const IF_COMPLETE = '. If it is complete, give its format as text (--from text)';

/**
 * Reads text format 0.0.4 or OpenMetrics 1.0 into families that hold every series Prometheus would store. A fault
 * that leaves the meaning clear is passed to `onIssue` and does not stop the read, even if Prometheus would stop.
 *
 * Families keep their order, and two may share a name: a sample that does not fit its family's type, such as a
 * summary's sample without `quantile`, forms an `unknown` family of its own.
 *
 * @throws ReadError for a line that cannot be parsed, an exposition that was cut off, or an exceeded limit.
 */
export function readText(text: string, options: ReadOptions): MetricFamily[] {
  if (!ONLY_CARRIAGE_RETURNS.test(text)) return new ExpositionReader(text, options).read();
  const position = { file: options.file, line: 1, column: text.indexOf('\r') + 1 };
  const message = 'lines end in CR; Prometheus accepts only LF';
  options.onIssue?.({ id: 'carriage-return', effect: 'fails-scrape', message, position });
  return new ExpositionReader(text.replace(/\r\n?/g, '\n'), options).read();
}

/** Guesses the format: only OpenMetrics has a `# EOF` line. */
export function textFormatOf(text: string): TextFormat {
  return /(?:^\uFEFF?|\n)# EOF[ \t\r]*(?:\n|$)/.test(text) ? 'openmetrics' : 'text';
}

class ExpositionReader {
  private readonly cursor: Cursor;
  private readonly samples: SampleReader;
  private readonly assembler: Assembler;
  private readonly spec: SpecCheck | undefined;
  private metadata: Metadata | undefined;
  private lastSampleName = '';
  private sawEnd = false;

  constructor(
    private readonly text: string,
    private readonly options: ReadOptions,
  ) {
    this.cursor = new Cursor(text, options.format ?? textFormatOf(text), options);
    this.samples = new SampleReader(this.cursor);
    this.assembler = new Assembler(this.cursor.openMetrics);
    this.spec = options.checkSpec ? new SpecCheck(this.cursor) : undefined;
  }

  read(): MetricFamily[] {
    const { cursor } = this;
    if (this.text.length > cursor.limits.maxPageBytes) cursor.overLimit('the size of the exposition', 'maxPageBytes');
    while (cursor.nextLine()) {
      try {
        this.readLine();
      } catch (error) {
        if (error !== SKIP_LINE) throw error;
      }
    }
    this.checkEnd();
    this.declare();
    this.spec?.endFamily();
    return this.assembler.finish();
  }

  private readLine(): void {
    const { cursor } = this;
    const indented = cursor.skipBlanks() > 0;
    if (cursor.ended) {
      if (cursor.openMetrics) cursor.reportOnce('syntax', 'fails-scrape', 'OpenMetrics allows no blank line');
      return;
    }
    if (this.sawEnd)
      cursor.reportOnce('syntax', 'fails-scrape', 'there is more text after "# EOF"', { unreadable: true });
    const comment = cursor.peek() === HASH;
    if (indented && (cursor.openMetrics || !comment)) {
      cursor.report('syntax', 'fails-scrape', 'this line is indented', { position: cursor.position(0) });
    }
    if (!comment) this.readSample();
    else if (cursor.openMetrics && cursor.line.trim() === '# EOF') this.readEnd();
    else this.addMetadata(readComment(cursor));
  }

  private readSample(): void {
    const { cursor } = this;
    const sample = this.samples.read();
    this.declare();
    if (sample.name !== this.lastSampleName) this.options.onName?.(sample.name, cursor.position(0));
    this.lastSampleName = sample.name;
    this.spec?.sample(sample);
    if (this.assembler.add(sample) === 'duplicate' && this.options.onIssue) {
      const message = `${seriesText(sample.name, labelsOf(sample.pairs))} is given again; Prometheus keeps the first value`;
      cursor.report('duplicate-series', 'dropped', message, { metric: sample.name, position: cursor.position(0) });
    }
  }

  private readEnd(): void {
    this.cursor.at += '# EOF'.length;
    this.cursor.gap(0);
    this.sawEnd = true;
  }

  private addMetadata(line: MetadataLine | undefined): void {
    this.lastSampleName = '';
    if (!line) return;
    this.options.onName?.(line.name, this.cursor.position(0));
    this.spec?.metadata(line);
    const field = line.keyword === 'TYPE' ? 'type' : line.keyword === 'HELP' ? 'help' : 'unit';
    // A repeated keyword begins another family: prom-client does this for an empty gauge `a` and a counter `a_total`.
    if (this.metadata?.name !== line.name || this.metadata[field] !== undefined) this.declare();
    this.metadata ??= { name: line.name };
    if (line.keyword === 'TYPE') this.metadata.type = line.type;
    else this.metadata[line.keyword === 'HELP' ? 'help' : 'unit'] = line.text;
  }

  private declare(): void {
    if (this.metadata) this.assembler.declare(this.metadata);
    this.metadata = undefined;
  }

  private checkEnd(): void {
    const { cursor, text } = this;
    const details = { unreadable: true, position: cursor.position(cursor.line.length) } as const;
    const guessed = this.options.format === undefined;
    if (cursor.openMetrics ? !this.sawEnd : guessed && looksLikeOpenMetrics(text, this.samples.sawExemplar)) {
      const message = 'this OpenMetrics exposition does not end in "# EOF"; it may have been cut off';
      cursor.report('cut-off', 'fails-scrape', message + (guessed ? IF_COMPLETE : ''), details);
    }
    if (cursor.openMetrics || text === '' || text.endsWith('\n')) return;
    if (
      guessed &&
      !this.metadata?.type &&
      endsInsideFamily(cursor.line, this.assembler.familyFor(this.lastSampleName))
    ) {
      cursor.report(
        'cut-off',
        'breaks-spec',
        `the text ends inside a family; it seems to be cut off${IF_COMPLETE}`,
        details,
      );
    } else {
      cursor.report('syntax', 'breaks-spec', 'the last line has no newline', { position: details.position });
    }
  }
}
