import type { Span } from '../../queries/query.js';

/** Why a query cannot match. The JSON report shows these values, so none may be removed. */
export type DeadReason =
  | 'no-metric'
  | 'wrong-suffix'
  | 'no-label'
  | 'no-bucket'
  | 'no-quantile'
  | 'threshold-too-high'
  | 'dead-rule'
  | 'invalid';

/** A part of a query that cannot match the metrics that are served. */
export interface QueryFault {
  readonly reason: DeadReason;
  /** `likely` when something outside the source, such as a library or relabelling, could still make it match. */
  readonly confidence: 'sure' | 'likely';
  /** A whole sentence. */
  readonly message: string;
  /** The existing metric, label or bound that is closest to what the query asks for. */
  readonly nearest?: string;
  /** The family that the query reads or was probably meant to read. */
  readonly metric?: string;
  readonly span: Span;
  /** The query returns data, but as one series where it should return one for each value of a label. */
  readonly onlyGrouping?: true;
}

export function isSure({ confidence }: QueryFault): boolean {
  return confidence === 'sure';
}

export function emptiesResult({ onlyGrouping }: QueryFault): boolean {
  return !onlyGrouping;
}
