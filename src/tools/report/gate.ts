import type { FindingId, Severity } from '../diff/findings.js';

/** The lowest severity that fails a run. */
export type FailLevel = Severity | 'never';

export const FAIL_LEVELS: readonly FailLevel[] = ['breaking', 'warning', 'info', 'never'];

/** A known finding that must not fail the run. */
export interface Acceptance {
  readonly id: FindingId;
  /** `jobs` or `jobs{status}` for a change, and `file#owner` for a query. */
  readonly subject: string;
  readonly reason: string;
  /** The last day on which it is valid, as `YYYY-MM-DD` in UTC. */
  readonly expires?: string;
}

/** What decides whether a run passes. */
export interface Gate {
  /** Default: `breaking`. */
  readonly failOn?: FailLevel;
  readonly severities?: Readonly<Partial<Record<FindingId, Severity>>>;
  readonly accepted?: readonly Acceptance[];
}
