import type { Change } from '../diff/change.js';
import type { DeclaredRename, Exposition } from '../diff/exposition.js';
import type { QueryAudit } from '../impact/dead/audit-queries.js';
import type { QueryImpact } from '../impact/query-impact.js';
import type { FilesRead } from '../queries/files-read.js';
import type { Query } from '../queries/query.js';
import type { ReportCommand } from './report.js';

/** All that a run found, before the gate decides what fails. */
export interface ReportInput {
  /** Default: `diff`. */
  readonly command?: ReportCommand;
  readonly old: string;
  readonly new: string;
  /** The metrics behind `old` and `new`. Source code says where each is declared. */
  readonly sources?: { readonly before: Exposition; readonly after: Exposition };
  /** What serves the new metrics. Advice about this library is left out for `other`. */
  readonly runtime?: 'node' | 'other' | 'unknown';
  readonly changes: readonly Change[];
  readonly judgements: readonly QueryImpact[];
  readonly audit?: QueryAudit;
  /** For `check`: the dead queries that the branch added or edited into that state. */
  readonly newlyDead?: ReadonlySet<Query>;
  readonly unusedRenames: readonly DeclaredRename[];
  readonly fixCommand: string;
  /** The changes for which `fix` has a query to rewrite. Without it, `fix` is advised for every fixable change. */
  readonly rewritable?: ReadonlySet<Change>;
  /** Absent when no dashboards or rules were given. */
  readonly files?: FilesRead;
}

/** Whether queries were searched for. If so, they decide the result: a change that nothing reads passes. */
export function searchedQueries({ files }: { readonly files?: FilesRead }, queries: readonly unknown[]): boolean {
  return files !== undefined || queries.length > 0;
}
