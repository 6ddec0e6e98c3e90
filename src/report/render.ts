import type { Report } from './report.js';

export type ReportFormat = 'text' | 'json' | 'markdown' | 'github' | 'junit' | 'html';

export function renderReport(report: Report): string {
  return `${JSON.stringify(report, null, 2)}\n`;
}
