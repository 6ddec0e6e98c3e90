import type { PrometheusVersion } from '../diff/change.js';
import type { Query, Span, Template } from '../queries/query.js';

export type { Dashboard, Grid, Panel, Query, QueryKind, Span, Template } from '../queries/query.js';

export type Verdict = 'broken' | 'changed' | 'unknown' | 'unaffected' | 'unrelated';

/** Worst first. */
export const VERDICTS: readonly Verdict[] = ['broken', 'changed', 'unknown', 'unaffected', 'unrelated'];

export interface QueryImpact {
  readonly query: Query;
  readonly verdict: Verdict;
  /** What the user will see, such as `shows no data`. It reads well after the owner's name. Empty if nothing changes. */
  readonly effect: string;
  /** A whole sentence: the effect, its reason, and the Prometheus version if only one is hit. */
  readonly message: string;
  /** Indexes into `Diff.changes`, ascending. */
  readonly causes: readonly number[];
  /** The places in the query to underline. The most important one is first. */
  readonly marks: readonly Mark[];
  /** The recording rules that carry the change to this query, from the one it reads to the one that reads the metric. */
  readonly chain: readonly Query[];
  /** Set when several Prometheus versions were compared and the verdict holds on this one only. */
  readonly prometheus?: PrometheusVersion;
  /** It now reads one metric under two names. The verdict is `changed`, but it fails a run as `broken` does. */
  readonly countsTwice: boolean;
  /** The verdict is `changed` only because series came or went, as with a new disk or pod, and there is still data. */
  readonly incidental?: boolean;
  /** The verdict is `unknown`, but the query's text names something that `causes` remove. It must fail the run. */
  readonly namesRemoved?: boolean;
  /** For an alert: the labels that it carried and that are gone. `cause` is an index into `Diff.changes`. */
  readonly lostLabels?: readonly { readonly label: string; readonly cause: number }[];
  /** For a broken or changed variable: the titles of the panels that use it, directly or through other variables. */
  readonly dependents: readonly string[];
}

export interface Mark {
  /** Offsets into `query.expr`, or into `template.source.text` if that is set. */
  readonly span: Span;
  readonly template?: Template;
  /** Printed next to the underline: `matches nothing now`. */
  readonly note: string;
}
