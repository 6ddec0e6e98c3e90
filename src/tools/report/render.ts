import { PrombridgeError, quote } from '../../model/errors.js';
import { REPORT_FORMATS, type ReportFormat } from './format.js';
import { renderGithub } from './github.js';
import { renderHtml } from './html/document.js';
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

/**
 * Renders a report in any format. The report may come from `diff`, `check` or `audit`, or from parsing saved JSON.
 *
 * @example
 * const report = await diff('old.prom', 'new.prom', { rules: 'rules' });
 * console.log(renderReport(report, 'markdown'));
 */
export function renderReport(report: Report, format: ReportFormat = 'text', options: TextOptions = {}): string {
  if (REPORT_FORMATS.includes(format)) return RENDERERS[format](report, options);
  throw new PrombridgeError('PROMBRIDGE_USAGE', `${quote(format)} is not one of ${REPORT_FORMATS.join(', ')}.`);
}
