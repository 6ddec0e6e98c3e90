export { audit } from './tools/api/audit.js';
export { check } from './tools/api/check.js';
export { diff } from './tools/api/diff.js';
export { loadConfig } from './tools/config/load.js';
export { convert } from './tools/api/convert.js';
export { lint } from './tools/api/lint.js';
export { fix } from './tools/api/fix.js';
export { migrate } from './tools/api/migrate.js';
export { plan } from './tools/api/plan.js';
export { push } from './tools/api/push.js';
export { snapshot } from './tools/api/snapshot.js';
export { recordingRules, relabelConfig } from './tools/migrate/server-config.js';
export { renderReport } from './tools/report/render.js';

// What they take.
export type { CheckOptions } from './tools/api/check.js';
export type { ConvertOptions } from './tools/api/convert.js';
export type { LintOptions } from './tools/api/lint.js';
export type { FixOptions } from './tools/api/fix.js';
export type { MigrateOptions } from './tools/api/migrate.js';
export type { PushOptions } from './tools/api/push.js';
export type { Options } from './tools/config/settings.js';
export type { SnapshotOptions } from './tools/api/snapshot.js';
export type { PageFormat } from './tools/sources/source.js';
export type { DeclaredRename } from './tools/diff/exposition.js';
export type { ReportFormat } from './tools/report/format.js';
export type { Acceptance, FailLevel } from './tools/report/gate.js';
export type { FindingId } from './tools/diff/findings.js';
export type { TextOptions } from './tools/report/text.js';

// What they give.
export type { LintFinding, LintResult } from './tools/lint/finding.js';
export type { FixResult } from './tools/migrate/fix/fix-queries.js';
export type { Severity } from './tools/diff/findings.js';
export type { Verdict } from './tools/impact/query-impact.js';
export type { MigrateResult, MigrationNote } from './tools/migrate/imports/result.js';
export type { Plan, PlannedCounter } from './tools/migrate/plan.js';
export type { Report, ReportedChange, ReportedQuery } from './tools/report/report.js';
