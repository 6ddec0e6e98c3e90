import type { Exemplar, Point } from '../../model/family.js';
import { escapeQuoted, labelText } from '../../model/labels.js';
import { isLegacyMetricName } from '../../model/names.js';
import { formatNumber } from '../../model/numbers.js';
import type { ExpositionBuffer } from './exposition-buffer.js';
import type { Section } from './sections.js';

const NEWLINE = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const CLOSING_BRACE = 0x7d;

/** The start of a line. It is encoded for the first line that has it, and copied from there for the others. */
export class SampleName {
  /** For a line with no labels. */
  readonly alone: string;
  /** Up to where the first label goes. */
  readonly opening: string;
  /** Where `opening` is in the buffer, once it has been written. */
  start = 0;
  end = 0;

  constructor(name: string) {
    const quoted = isLegacyMetricName(name) ? undefined : `{"${escapeQuoted(name)}"`;
    this.alone = quoted ? `${quoted}}` : name;
    this.opening = quoted ? `${quoted},` : `${name}{`;
  }
}

/** Writes the lines of either text format. The two differ only in timestamps and metadata. */
export class LineWriter {
  /** The position in the buffer of the text that starts each line of the current run. */
  private runStart = 0;
  private runEnd = 0;
  private runWritten = false;
  /** The label text that was last encoded, and its position in the buffer. */
  private lastLabels = '';
  private labelsStart = 0;
  private labelsEnd = 0;

  constructor(
    private readonly buffer: ExpositionBuffer,
    private readonly openMetrics: boolean,
  ) {}

  metadata({ family: { help, unit }, name, type }: Section): void {
    const spelled = isLegacyMetricName(name) ? name : `"${escapeQuoted(name)}"`;
    const escaped = this.openMetrics ? escapeQuoted(help) : help.replace(/\\/g, '\\\\').replace(/\n/g, '\\n');
    this.buffer.text(`${help && `# HELP ${spelled} ${escaped}\n`}# TYPE ${spelled} ${type}\n`);
    // A unit that does not end the name fails the scrape.
    if (this.openMetrics && unit && name.endsWith(`_${unit}`) && type !== 'info' && type !== 'stateset') {
      this.buffer.text(`# UNIT ${spelled} ${unit}\n`);
    }
  }

  /** One whole line. `labels` is the point's label text. */
  sample(name: SampleName, labels: string, point: Point, value: number, exemplar?: Exemplar): void {
    const { buffer } = this;
    if (labels === '') {
      buffer.text(name.alone);
    } else {
      this.opening(name);
      this.labels(labels);
      buffer.byte(CLOSING_BRACE);
    }
    this.endLine(point.timestampMs, value, exemplar);
  }

  /**
   * Starts a run of lines that differ only in the value of one last label, such as `le`. `lastLabel` is that label's
   * name with `="`. The start is encoded once and copied for the other lines. At least one `runLine` must follow.
   */
  startRun(name: SampleName, labels: string, lastLabel: string): void {
    const { buffer } = this;
    this.runStart = buffer.length;
    this.opening(name);
    if (labels !== '') {
      this.labels(labels);
      buffer.byte(COMMA);
    }
    buffer.text(lastLabel);
    this.runEnd = buffer.length;
    this.runWritten = true;
  }

  runLine(escapedValue: string, timestampMs: number | undefined, value: number, exemplar?: Exemplar): void {
    const { buffer } = this;
    if (this.runWritten) this.runWritten = false;
    else buffer.repeat(this.runStart, this.runEnd);
    buffer.text(escapedValue);
    buffer.byte(QUOTE);
    buffer.byte(CLOSING_BRACE);
    this.endLine(timestampMs, value, exemplar);
  }

  private opening(name: SampleName): void {
    const { buffer } = this;
    if (name.end > 0) {
      buffer.repeat(name.start, name.end);
      return;
    }
    name.start = buffer.length;
    buffer.text(name.opening);
    name.end = buffer.length;
  }

  /** The lines of one point share their labels, which are encoded for the first and copied for the rest. */
  private labels(text: string): void {
    const { buffer } = this;
    if (text === this.lastLabels) {
      buffer.repeat(this.labelsStart, this.labelsEnd);
      return;
    }
    this.lastLabels = text;
    this.labelsStart = buffer.length;
    buffer.text(text);
    this.labelsEnd = buffer.length;
  }

  private endLine(timestampMs: number | undefined, value: number, exemplar: Exemplar | undefined): void {
    const { buffer } = this;
    buffer.byte(SPACE);
    buffer.number(value);
    if (timestampMs !== undefined) buffer.text(this.timestamp(timestampMs));
    if (exemplar) {
      const time = exemplar.timestampMs === undefined ? '' : this.timestamp(exemplar.timestampMs);
      buffer.text(` # {${labelText(exemplar.labels)}} ${formatNumber(exemplar.value)}${time}`);
    }
    buffer.byte(NEWLINE);
  }

  private timestamp(milliseconds: number): string {
    return ` ${this.openMetrics ? milliseconds / 1000 : Math.round(milliseconds)}`;
  }
}
