export { diff } from './cli/compare.js';
export type { Options } from './cli/settings.js';
export { renderReport, type ReportFormat } from './report/render.js';
export type { Report } from './report/report.js';
export { snapshot, type SnapshotOptions } from './cli/snapshot/snapshot.js';
