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
  /** For a rule, only the changes to label names that it passes on. Its diagnosis has the other causes. */
  readonly changes: readonly Change[];
  readonly scale: Scale;
  /** The ways to read the metric that give other numbers now, although its series are the same. */
  readonly changedReadings: readonly Reading[];
  readonly rule?: Query;
}

/** Fingerprints of the factors by which a new unit multiplied the numbers. A factor is 1 if they are unchanged. */
export interface Scale {
  readonly values: Fingerprint;
  /** For the bounds of a histogram. */
  readonly bounds: Fingerprint;
}

export const UNSCALED: Scale = { values: 1, bounds: 1 };

/** How a query reads a metric: as it is, as a counter, or only the count or the sum of a native histogram. */
export type Reading = 'value' | 'counter' | 'count' | 'sum';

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
  /** It has old series that the new exposition lacks. */
  readonly hasMissingSeries: boolean;
  private readonly postingsByLabel = new Map<string, ReadonlyMap<string, readonly InputSeries[]>>();

  constructor(
    readonly series: readonly InputSeries[],
    /** The labels that occur on a series or are declared. */
    readonly labelNames: ReadonlySet<string>,
    /** False if this side has a label that the other lacks, and summing over it may not give the other side's value. */
    readonly partsAddUp = true,
  ) {
    this.hasUnknownLabels = series.some(({ set, flags }) => set.hasWildcard || flags & UNKNOWN_LABELS);
    this.hasMissingSeries = series.some(({ seenIn }) => seenIn === 'old');
  }

  /** The series by their value for a label, `''` for those that lack it. */
  postings(label: string): ReadonlyMap<string, readonly InputSeries[]> {
    let postings = this.postingsByLabel.get(label);
    if (!postings) this.postingsByLabel.set(label, (postings = groupSeries(this.series, (one) => labelOf(one, label))));
    return postings;
  }
}
