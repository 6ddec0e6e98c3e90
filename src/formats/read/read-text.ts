import type { MetricFamily } from '../../model/family.js';
import { seriesText } from '../../model/labels.js';
import { Assembler, type Metadata } from './assembler.js';
import { readComment, type MetadataLine } from './comment-reader.js';
import { Cursor, SKIP_LINE } from './cursor.js';
import { looksLikeOpenMetrics, stopsShort } from './cut-off.js';
import type { ReadOptions, TextFormat } from './issues.js';
import { labelsOf } from './label-pairs.js';
import { SampleReader } from './sample-reader.js';
import { SpecCheck } from './spec-check.js';

const HASH = 35;
/** Taken at its word, such a page would be one long comment. */
const ONLY_CARRIAGE_RETURNS = /^[^\r\n]*\r(?![\r\n]*$)[^\n]+\n?$/;
const IF_WHOLE = '. If it is whole, give its format as text (--from text)';

/**
 * Reads a page in text format 0.0.4 or OpenMetrics 1.0 into families that hold every series Prometheus would store.
 * What has only one meaning is read even where Prometheus would refuse it, and `onIssue` is told.
 *
 * Families come in the page's order, and two may share a name: a sample that its family's type cannot hold, such as
 * a summary's with no `quantile`, forms an `unknown` family beside it.
 *
 * @throws ReadError for a line that cannot be understood, a page that was cut off, and a limit.
 */
export function readText(page: string, options: ReadOptions): MetricFamily[] {
  if (!ONLY_CARRIAGE_RETURNS.test(page)) return new PageReader(page, options).read();
  const position = { file: options.file, line: 1, column: page.indexOf('\r') + 1 };
  const message = 'lines end in CR; Prometheus takes only LF';
  options.onIssue?.({ id: 'carriage-return', effect: 'fails-scrape', message, position });
  return new PageReader(page.replace(/\r\n?/g, '\n'), options).read();
}

/** The format that a page appears to be in: only OpenMetrics has a `# EOF` line. */
export function textFormatOf(page: string): TextFormat {
  return /(?:^\uFEFF?|\n)# EOF[ \t\r]*(?:\n|$)/.test(page) ? 'openmetrics' : 'text';
}

class PageReader {
  private readonly cursor: Cursor;
  private readonly samples: SampleReader;
  private readonly assembler: Assembler;
  private readonly spec: SpecCheck | undefined;
  private metadata: Metadata | undefined;
  private lastSampleName = '';
  private sawEnd = false;

  constructor(
    private readonly page: string,
    private readonly options: ReadOptions,
  ) {
    this.cursor = new Cursor(page, options.format ?? textFormatOf(page), options);
    this.samples = new SampleReader(this.cursor);
    this.assembler = new Assembler(this.cursor.openMetrics);
    this.spec = options.checkSpec ? new SpecCheck(this.cursor) : undefined;
  }

  read(): MetricFamily[] {
    const { cursor } = this;
    if (this.page.length > cursor.limits.maxPageBytes) cursor.overLimit('the size of the page', 'maxPageBytes');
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
      cursor.reportOnce('syntax', 'fails-scrape', 'the page goes on after "# EOF"', { unreadable: true });
    const comment = cursor.peek() === HASH;
    if (indented && (cursor.openMetrics || !comment)) {
      cursor.report('syntax', 'fails-scrape', 'this line is indented', { position: cursor.position(0) });
    }
    if (!comment) this.readSample();
    else if (cursor.openMetrics && cursor.line.trim() === '# EOF') this.readEnd();
    else this.note(readComment(cursor));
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

  private note(line: MetadataLine | undefined): void {
    this.lastSampleName = '';
    if (!line) return;
    this.options.onName?.(line.name, this.cursor.position(0));
    this.spec?.metadata(line);
    const field = line.keyword === 'TYPE' ? 'type' : line.keyword === 'HELP' ? 'help' : 'unit';
    // A repeated keyword begins another family: prom-client writes an idle gauge `a` and a counter `a_total` so.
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
    const { cursor, page } = this;
    const details = { unreadable: true, position: cursor.position(cursor.line.length) } as const;
    const guessed = this.options.format === undefined;
    if (cursor.openMetrics ? !this.sawEnd : guessed && looksLikeOpenMetrics(page, this.samples.sawExemplar)) {
      const message = 'this OpenMetrics page does not end in "# EOF"; it may have been cut off';
      cursor.report('cut-off', 'fails-scrape', message + (guessed ? IF_WHOLE : ''), details);
    }
    if (cursor.openMetrics || page === '' || page.endsWith('\n')) return;
    if (guessed && !this.metadata?.type && stopsShort(cursor.line, this.assembler.familyFor(this.lastSampleName))) {
      cursor.report('cut-off', 'breaks-spec', `the page stops inside a family; it seems cut off${IF_WHOLE}`, details);
    } else {
      cursor.report('syntax', 'breaks-spec', 'the last line has no newline', { position: details.position });
    }
  }
}
