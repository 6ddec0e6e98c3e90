import type { Change } from '../../diff/change.js';
import type { Side } from '../../diff/version-diff.js';
import type { Query } from '../../queries/query.js';
import type { Fingerprint } from '../algebra/fingerprint.js';
import { groupSeries, labelOf, UNKNOWN_LABELS, type ResultSeries } from '../algebra/series.js';

export type Sides<T> = Readonly<Record<Side, T>>;

/** The old and new series under one name. They come from the expositions, or from one rule. */
export interface QueryInput {
  /** A unique number, for cache keys. */
  readonly id: number;
  readonly name: string;
  /** Equal for all the old and new names of the same data. */
  readonly origin: string;
  /** It is a new second name for data that is still served under its first. */
  readonly isAlias: boolean;
  /** `undefined` on a side that lacks the name. Both sides share one table when nothing differs. */
  readonly tables: Sides<SeriesTable | undefined>;
  /** The labels whose values were respelled, under both their old and their new names. */
  readonly respelled: ReadonlySet<string>;
  readonly changes: readonly Change[];
  readonly rule?: Query;
}

export interface InputSeries extends ResultSeries {
  /**
   * A second fingerprint, which makes `x[5m]`, `x[1h]` and `x offset 1d` differ. A selector reads
   * `value + windowTerm * salt`, with one salt for each window. The parts of a split series still sum to the whole.
   */
  readonly windowTerm: Fingerprint;
  /** Which exposition shows it. An `old` series stays on the new side as a series that may occur again. */
  readonly seenIn: 'both' | 'old' | 'new';
}

/** The series of one name on one side, indexed by a label when a selector first asks for it. */
export class SeriesTable {
  /** Some series have unknown labels or values, so the postings are incomplete. */
  readonly hasUnknownLabels: boolean;
  private readonly postingsByLabel = new Map<string, ReadonlyMap<string, readonly InputSeries[]>>();

  constructor(
    readonly series: readonly InputSeries[],
    /** The labels that occur on a series or are declared. */
    readonly labelNames: ReadonlySet<string>,
  ) {
    this.hasUnknownLabels = series.some(({ set, flags }) => set.hasWildcard || flags & UNKNOWN_LABELS);
  }

  /** The series by their value for a label, `''` for those that lack it. */
  postings(label: string): ReadonlyMap<string, readonly InputSeries[]> {
    let postings = this.postingsByLabel.get(label);
    if (!postings) this.postingsByLabel.set(label, (postings = groupSeries(this.series, (one) => labelOf(one, label))));
    return postings;
  }
}

export function labelNamesOf(series: readonly ResultSeries[]): Set<string> {
  const names = new Set<string>();
  for (const { set } of series) for (const name of Object.keys(set.labels)) names.add(name);
  return names;
}
