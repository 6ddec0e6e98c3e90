import { PrombridgeError, quote } from '../model/errors.js';
import { REPORT_FORMATS, type ReportFormat } from './format.js';
import { renderGithub } from './github.js';
import { renderHtml } from './html/page.js';
import { renderJunit } from './junit.js';
import { renderMarkdown } from './markdown.js';
import { printableLines } from './printable.js';
import type { Report } from './report.js';
import { renderText, type TextOptions } from './text.js';

const RENDERERS: Readonly<Record<ReportFormat, (report: Report, options: TextOptions) => string>> = {
  text: renderText,
  json: renderJson,
  markdown: renderMarkdown,
  github: renderGithub,
  junit: renderJunit,
  html: renderHtml,
};

/** A report in any format. The report may come straight from `diff` or from parsing its JSON. */
export function renderReport(report: Report, format: ReportFormat = 'text', options: TextOptions = {}): string {
  if (REPORT_FORMATS.includes(format)) return RENDERERS[format](report, options);
  throw new PrombridgeError('PROMBRIDGE_USAGE', `${quote(format)} is not one of ${REPORT_FORMATS.join(', ')}.`);
}

/** `JSON.stringify` leaves some characters as they are that a terminal would act on. */
function renderJson(report: Report): string {
  return `${printableLines(JSON.stringify(report, null, 2))}\n`;
}
