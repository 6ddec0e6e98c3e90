export { diff } from './cli/compare.js';
export { loadConfig } from './cli/config/load.js';
export { convert } from './cli/convert.js';
export { lint } from './cli/lint/lint.js';
export { fix } from './cli/migrate/fix.js';
export { plan } from './cli/migrate/plan.js';
export { push } from './cli/push.js';
export { snapshot } from './cli/snapshot/snapshot.js';
export { recordingRules, relabelConfig } from './migrate/server-config.js';
export { renderReport } from './report/render.js';

// What they take.
export type { ConvertOptions } from './cli/convert.js';
export type { LintOptions } from './cli/lint/lint.js';
export type { FixOptions } from './cli/migrate/fix.js';
export type { PushOptions } from './cli/push.js';
export type { Options } from './cli/settings.js';
export type { SnapshotOptions } from './cli/snapshot/snapshot.js';
export type { PageFormat } from './cli/sources/source.js';
export type { DeclaredRename } from './diff/page.js';
export type { ReportFormat } from './report/format.js';
export type { Acceptance, FailLevel, FindingId } from './report/gate.js';
export type { TextOptions } from './report/text.js';

// What they give.
export type { LintFinding, LintResult } from './cli/lint/finding.js';
export type { FixResult } from './cli/migrate/fix.js';
export type { Severity } from './diff/change.js';
export type { Verdict } from './impact/judgement.js';
export type { Plan, PlannedCounter } from './migrate/plan.js';
export type { Report, ReportedChange, ReportedQuery } from './report/report.js';
