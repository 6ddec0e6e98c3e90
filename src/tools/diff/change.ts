import type { Labels } from '../../model/labels.js';
import { FINDINGS, type ChangeId, type Severity } from './findings.js';

/** `declared` comes from the user, `sure` follows a pattern that keeps the meaning, and `likely` is the best guess. */
export type Confidence = 'declared' | 'sure' | 'likely';

/** One difference between two expositions. Plain data: it goes into the JSON report as it is. */
export interface Change {
  readonly id: ChangeId;
  readonly severity: Severity;
  /** The old name, without `_bucket` for a histogram. For an added metric, the new name. */
  readonly metric: string;
  /** The label concerned, by its old name. `le` or `quantile` for a change of bounds. */
  readonly label?: string;
  /** The old type or unit. */
  readonly from?: string;
  /** The new metric name, label name, type or unit. */
  readonly to?: string;
  /** The label values or bounds that were added or removed. */
  readonly values?: readonly string[];
  /** The label values or bounds that were replaced by others. */
  readonly replacements?: readonly Replacement[];
  /** The label values that select the old metric's series in `to`, when it is only a part of that metric. */
  readonly labels?: Labels;
  /** The label values that select the series of `metric` that moved to `to`. */
  readonly where?: Labels;
  /** A new value is the old value times this. Set only when the rescaling is declared. */
  readonly factor?: number;
  /** Set when the change was declared or inferred, and not directly observed. */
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

/** The Prometheus that stores both expositions, or `2:3` for the old one on 2 and the new one on 3. */
export type PrometheusVersion = '2' | '3' | '2:3';

export function changeOf(id: ChangeId, details: Omit<Change, 'id' | 'severity'> & { severity?: Severity }): Change {
  const { severity = FINDINGS[id].severity, ...rest } = details;
  return { id, severity, ...rest };
}

/** With the id, this names one finding: `jobs`, or `jobs{status}` for a change to a label. */
export function subjectOf({ metric, label }: Pick<Change, 'metric' | 'label'>): string {
  return label === undefined ? metric : `${metric}{${label}}`;
}
