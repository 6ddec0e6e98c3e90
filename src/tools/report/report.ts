import type { Change, PrometheusVersion } from '../diff/change.js';
import type { Severity } from '../diff/findings.js';
import type { Dashboard, QueryKind, Verdict } from '../impact/query-impact.js';
import type { Position } from '../../model/errors.js';
import type { Acceptance, FailLevel } from './gate.js';
import type { QueryFindingId } from '../diff/findings.js';

/** The outcome of a comparison, as plain data. It is the JSON report, and every other format is drawn from it alone. */
export interface Report {
  /** Fields may be added within a version, and none is removed or given another meaning. */
  readonly version: 1;
  readonly ok: boolean;
  readonly failOn: FailLevel;
  /** The sources, without credentials. */
  readonly old: string;
  readonly new: string;
  /** Most harmful kind first. */
  readonly changes: readonly ReportedChange[];
  /** Every query found, in the order of the files. */
  readonly queries: readonly ReportedQuery[];
  readonly dashboards: readonly Dashboard[];
  readonly notices: readonly Notice[];
}

/** How the gate dealt with a change or a query. */
export interface GateResult {
  /** With the id, what an acceptance names. */
  readonly subject: string;
  readonly fails: boolean;
  readonly accepted?: Pick<Acceptance, 'reason' | 'expires'>;
}

export interface ReportedChange extends Change, GateResult {
  readonly remedies: readonly Remedy[];
}

export interface Remedy {
  /** What it achieves: `Keep the name`. */
  readonly goal: string;
  /** Code or a command to copy, or else a sentence. */
  readonly action: string;
  readonly isCode: boolean;
}

export interface ReportedQuery extends Position, GateResult {
  readonly kind: QueryKind;
  /** The panel's title, or the name of the rule, variable or annotation. */
  readonly owner: string;
  /** The text as written. */
  readonly expr: string;
  readonly verdict: Verdict;
  /** Absent, like `severity`, when the query is unaffected or unrelated. */
  readonly id?: QueryFindingId;
  readonly severity?: Severity;
  /** What the user will see, to follow the owner's name: `shows no data`. Empty if nothing. */
  readonly effect: string;
  readonly message: string;
  /** Indexes into `changes`. */
  readonly causes: readonly number[];
  readonly marks: readonly ReportedMark[];
  /** The recording rules that carry the change here, as indexes into `queries`, the nearest first. */
  readonly chain: readonly number[];
  /** For a variable, the titles of the panels that use it. */
  readonly dependents: readonly string[];
  /** Set when the verdict holds on this version only. */
  readonly prometheus?: PrometheusVersion;
  /** An index into `dashboards`. */
  readonly dashboard?: number;
  /** An index into that dashboard's `panels`. */
  readonly panel?: number;
}

/** A stretch of `expr`, or of `template` if that is set, in UTF-16 code units. */
export interface ReportedMark {
  readonly start: number;
  readonly end: number;
  readonly note: string;
  /** The legend or alert template. */
  readonly template?: string;
}

/** Something in the configuration that has no effect. It never fails a run. */
export interface Notice {
  readonly id: 'acceptance-unused' | 'acceptance-expired' | 'rename-unused';
  readonly message: string;
}
