import { FINDINGS, type ChangeId, type Severity } from './findings.js';

/** `declared` comes from the user, `sure` has no other reading, and `likely` is the best guess. */
export type Confidence = 'declared' | 'sure' | 'likely';

/** One difference between two pages. Plain data: it goes into the JSON report as it is. */
export interface Change {
  readonly id: ChangeId;
  readonly severity: Severity;
  /** The old name as a query spells it, a histogram's without `_bucket`. For an added metric, its name. */
  readonly metric: string;
  /** The label concerned, by its old name. `le` or `quantile` for a change of bounds. */
  readonly label?: string;
  /** The old type or unit. */
  readonly from?: string;
  /** The new metric name, label name, type or unit. */
  readonly to?: string;
  /** The label values or bounds that came or went. */
  readonly values?: readonly string[];
  /** The label values or bounds that became others. */
  readonly replacements?: readonly Replacement[];
  /** Set on whatever was inferred rather than seen. */
  readonly confidence?: Confidence;
  /** Set when several Prometheus versions were compared and the change shows on this one only. */
  readonly prometheus?: PrometheusVersion;
  /** A whole sentence that names the metric. */
  readonly message: string;
}

export interface Replacement {
  readonly from: string;
  readonly to: string;
}

/** The Prometheus that stores both pages, or `2:3` for the old page on 2 and the new one on 3. */
export type PrometheusVersion = '2' | '3' | '2:3';

export function changeOf(id: ChangeId, details: Omit<Change, 'id' | 'severity'> & { severity?: Severity }): Change {
  const { severity = FINDINGS[id].severity, ...rest } = details;
  return { id, severity, ...rest };
}

/** With the id, this names one finding: `jobs`, or `jobs{status}` for a change to a label. */
export function subjectOf({ metric, label }: Pick<Change, 'metric' | 'label'>): string {
  return label === undefined ? metric : `${metric}{${label}}`;
}
