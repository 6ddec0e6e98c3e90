export { diff } from './cli/compare.js';
export { loadConfig } from './cli/config/load.js';
export type { Options } from './cli/settings.js';
export type { ReportFormat } from './report/format.js';
export { renderReport } from './report/render.js';
export type { TextOptions } from './report/text.js';
export type { Report, ReportedChange, ReportedQuery } from './report/report.js';
export { snapshot, type SnapshotOptions } from './cli/snapshot/snapshot.js';
