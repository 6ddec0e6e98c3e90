import type { Change } from '../../diff/change.js';
import type { Side } from '../../diff/version-diff.js';
import type { Query } from '../../queries/query.js';
import type { Fingerprint } from '../algebra/fingerprint.js';
import { groupSeries, labelOf, OPEN, type ResultSeries } from '../algebra/series.js';

export type Sides<T> = Readonly<Record<Side, T>>;

/** What a name gives a selector, from the pages or from one recording rule. */
export interface Input {
  /** Tells inputs apart in the key of a cache. */
  readonly id: number;
  readonly name: string;
  /** Equal for the names under which the same data is served, before or after. */
  readonly origin: string;
  /** It is a new second name for data that is still served under its first. */
  readonly isAlias: boolean;
  /** `undefined` on a side that lacks the name. Both sides share one table when nothing differs. */
  readonly tables: Sides<Table | undefined>;
  /** The labels whose values are now spelled otherwise, by old and by new name. */
  readonly respelled: ReadonlySet<string>;
  readonly changes: readonly Change[];
  readonly rule?: Query;
}

export interface InputSeries extends ResultSeries {
  /** How the value moves with a selector's window: no multiple of the value, yet it adds up in the same way. */
  readonly drift: Fingerprint;
  /** `gone` is carried over from the old page, `fresh` has no counterpart there. */
  readonly seen: 'both' | 'gone' | 'fresh';
}

/** The series of one name on one side, indexed by a label when a selector first asks for it. */
export class Table {
  /** Some series may have values that the index does not show. */
  readonly isVague: boolean;
  private readonly postingsByLabel = new Map<string, ReadonlyMap<string, readonly InputSeries[]>>();

  constructor(
    readonly series: readonly InputSeries[],
    /** Seen or declared. */
    readonly labelNames: ReadonlySet<string>,
  ) {
    this.isVague = series.some(({ set, flags }) => set.vague || flags & OPEN);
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
