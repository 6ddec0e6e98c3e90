import type { ChangeId, Severity } from '../diff/change.js';

/** The least severity that fails a run. */
export type FailLevel = Severity | 'never';

export const FAIL_LEVELS: readonly FailLevel[] = ['breaking', 'warning', 'info', 'never'];

/** The findings that are about a query and not about a change. The ids are stable. */
export const QUERY_SEVERITY = {
  'query-broken': 'breaking',
  'query-counts-twice': 'breaking',
  'query-changed': 'warning',
  'query-unknown': 'info',
} as const satisfies Record<string, Severity>;

export type QueryFindingId = keyof typeof QUERY_SEVERITY;
export type FindingId = ChangeId | QueryFindingId;

/** A finding that the team knows of and lets pass. */
export interface Acceptance {
  readonly id: FindingId;
  /** `jobs` or `jobs{status}` for a change, and `file#owner` for a query. */
  readonly subject: string;
  readonly reason: string;
  /** The last day on which it holds, as `YYYY-MM-DD` in UTC. */
  readonly expires?: string;
}

/** What decides whether a run passes. */
export interface Gate {
  /** Default: `breaking`. */
  readonly failOn?: FailLevel;
  readonly severities?: Readonly<Partial<Record<FindingId, Severity>>>;
  readonly accepted?: readonly Acceptance[];
}
