import { PrombridgeError, quote } from '../../model/errors.js';
import { REPORT_FORMATS, type ReportFormat } from './format.js';
import { renderGithub } from './github.js';
import { renderHtml } from './html/page.js';
import { renderJunit } from './junit.js';
import { renderMarkdown } from './markdown.js';
import { printableJson } from './printable.js';
import type { Report } from './report.js';
import { renderText, type TextOptions } from './text.js';

const RENDERERS: Readonly<Record<ReportFormat, (report: Report, options: TextOptions) => string>> = {
  text: renderText,
  json: printableJson,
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
