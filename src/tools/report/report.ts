import type { Change, PrometheusVersion } from '../diff/change.js';
import type { UnresolvedDeclaration } from '../diff/exposition.js';
import type { QueryFindingId, Severity } from '../diff/findings.js';
import type { QueryFault } from '../impact/dead/query-fault.js';
import type { Dashboard, QueryKind, Verdict } from '../impact/query-impact.js';
import type { Position } from '../../model/errors.js';
import type { FilesRead } from '../queries/files-read.js';
import type { Acceptance, FailLevel } from './gate.js';

/** The result of `diff`, `check` or `audit`. This is the JSON report, and every other format is rendered from it. */
export interface Report {
  /** Fields may be added within a version. None is removed or changes its meaning. */
  readonly version: 1;
  /** Absent in reports of earlier releases, which means `diff`. */
  readonly command?: ReportCommand;
  readonly ok: boolean;
  readonly failOn: FailLevel;
  /** The sources, without credentials. In an audit they are the same. */
  readonly old: string;
  readonly new: string;
  /** Most harmful kind first. */
  readonly changes: readonly ReportedChange[];
  /** Every query found, in the order of the files. */
  readonly queries: readonly ReportedQuery[];
  readonly dashboards: readonly Dashboard[];
  readonly notices: readonly Notice[];
  /** How the files under the query paths were read. Absent when no paths were given. */
  readonly files?: FilesRead;
  /** The declarations in the new source code that could not be worked out in full. */
  readonly unresolved?: readonly UnresolvedDeclaration[];
  /** The metrics that nothing reads. Only an audit lists them. */
  readonly unread?: readonly UnreadMetric[];
}

export type ReportCommand = 'diff' | 'check' | 'audit';

/** Whether a change or a query fails the run. */
export interface GateResult {
  /** An acceptance names a finding by its id and this subject. */
  readonly subject: string;
  readonly fails: boolean;
  readonly accepted?: Pick<Acceptance, 'reason' | 'expires'>;
}

export interface ReportedChange extends Change, GateResult {
  readonly remedies: readonly Remedy[];
  /** Where source code declares the metric: on the new side, or on the old side if the metric was removed. */
  readonly declaration?: Position & { readonly side: 'old' | 'new' };
}

export interface Remedy {
  /** What it achieves, such as `Keep the name`. */
  readonly goal: string;
  /** Code or a command to copy, or else a sentence. */
  readonly action: string;
  readonly isCode: boolean;
}

export interface ReportedQuery extends Position, GateResult {
  readonly kind: QueryKind;
  /** The panel's title, the name of the rule, variable or annotation, or the nearest key in another file. */
  readonly owner: string;
  /** The text as written. */
  readonly expr: string;
  readonly verdict: Verdict;
  /** Absent, like `severity`, when there is nothing to report about the query. */
  readonly id?: QueryFindingId;
  readonly severity?: Severity;
  /** What the user will see, written to follow the owner's name: `shows no data`. Empty if nothing changes. */
  readonly effect: string;
  readonly message: string;
  /** Indexes into `changes`. */
  readonly causes: readonly number[];
  readonly marks: readonly ReportedMark[];
  /** The recording rules between the change and this query, as indexes into `queries`, the nearest first. */
  readonly chain: readonly number[];
  /** For a variable, the titles of the panels that use it. */
  readonly dependents: readonly string[];
  /** Set when the verdict is true for this version only. */
  readonly prometheus?: PrometheusVersion;
  /** An index into `dashboards`. */
  readonly dashboard?: number;
  /** An index into that dashboard's `panels`. */
  readonly panel?: number;
  /** Present when the query, or a part that it needs, cannot match on the new side. */
  readonly dead?: DeadQuery;
  /** Metrics that it reads and that neither source has, although they may be this service's. */
  readonly unguarded?: readonly string[];
  /** It changed only because label values came or went, as with a new disk or pod. */
  readonly incidental?: true;
  /** Grafana does not show this query, so it never fails a run. */
  readonly hidden?: true;
}

/** Why a query is dead. `start` and `end` are offsets into its `expr`. */
export interface DeadQuery extends Pick<QueryFault, 'reason' | 'confidence' | 'message' | 'nearest'> {
  readonly start: number;
  readonly end: number;
  /** Where source code declares the metric that the query reads, or was probably meant to read. */
  readonly declaration?: Position;
}

/** A part of `expr`, or of `template` if that is set. Offsets count UTF-16 code units. */
export interface ReportedMark {
  readonly start: number;
  readonly end: number;
  readonly note: string;
  /** The legend, alert template or other text that names a label. */
  readonly template?: string;
}

export interface UnreadMetric {
  readonly metric: string;
  readonly declaration?: Position;
}

/** Something in the configuration that has no effect. It never fails a run. */
export interface Notice {
  readonly id: 'acceptance-unused' | 'acceptance-expired' | 'rename-unused';
  readonly message: string;
}
