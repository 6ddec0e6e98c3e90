import type { Bound, MetricType } from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import type { Change, PrometheusVersion } from './change.js';
import type { DeclaredRename } from './exposition.js';

export interface Diff {
  /** Most harmful first, then by metric. */
  readonly changes: readonly Change[];
  /** One for each Prometheus version that was compared. */
  readonly views: readonly VersionDiff[];
  /** The declared renames that match nothing in these expositions. */
  readonly unusedRenames: readonly DeclaredRename[];
}

export type Side = 'before' | 'after';

/** Both expositions as one Prometheus version stores them, and how the series of one became those of the other. */
export interface VersionDiff {
  readonly prometheus: PrometheusVersion;
  readonly before: StoredExposition;
  readonly after: StoredExposition;
  /** The main lineage of a series name such as `x_bucket`, or `undefined` if that side has no such name. */
  lineage(side: Side, name: string): Lineage | undefined;
  /**
   * All lineages of a series name, the main one first. An old name has one more for each label value that moved to a
   * metric of its own. A new name has one more for each metric that was folded or merged into it.
   * A series belongs to the first lineage that covers it.
   */
  lineages(side: Side, name: string): readonly Lineage[];
}

/** An exposition as stored, without target labels. Series are built on first use, so unread metrics cost nothing. */
export interface StoredExposition {
  /** Every series name, those of idle families included. */
  readonly names: readonly string[];
  metric(name: string): StoredMetric | undefined;
}

/** All that is stored under one series name. */
export interface StoredMetric {
  readonly name: string;
  /** The name used in changes: `x` for `x_bucket`. */
  readonly family: string;
  readonly type: MetricType;
  /** `native` is a native histogram: one series under the family's own name, with no `le`. */
  readonly role: SeriesRole;
  /** Seen or declared, with `le` or `quantile`. Unknown for an idle family that has no declaration. */
  readonly labelNames: readonly string[] | undefined;
  /** Seen or declared, spelled as stored. Empty unless the role is `bucket` or `quantile`. */
  readonly bounds: readonly Bound[];
  /** Distinct, and empty for an idle family. */
  readonly series: readonly StoredSeries[];
}

export type SeriesRole = 'value' | 'bucket' | 'quantile' | 'sum' | 'count' | 'native';

export interface StoredSeries {
  /** Without `__name__` and without empty values. */
  readonly labels: Labels;
  readonly value: number;
}

/** Some of a family's series: those that have all of `labels`, and do not have all of any entry in `except`. */
export interface Subset {
  readonly labels: Labels;
  readonly except: readonly Labels[];
}

/** How the series under one old name became those under one new name. */
export interface Lineage {
  /** Absent for an added name. */
  readonly before: string | undefined;
  /** Absent for a removed name. Under dual naming, the old name maps to itself and the second name maps back to it. */
  readonly after: string | undefined;
  /**
   * The members of `Diff.changes` that touch these series. With none, both sides hold the same series, or the old
   * family was idle.
   */
  readonly changes: readonly Change[];
  /**
   * Which series under each name this lineage is about. When `x_cpu` was folded into `x{resource="cpu"}`,
   * `subsets.after.labels` is `{ resource: 'cpu' }`. Such labels are not in `droppedLabels` or `addedLabels`.
   */
  readonly subsets: Readonly<Record<Side, Subset>>;
  /** Old name to new name. */
  readonly renamedLabels: ReadonlyMap<string, string>;
  /** Series that differed only in these are now merged. */
  readonly droppedLabels: readonly string[];
  /** An old series may now be split by these. */
  readonly addedLabels: readonly string[];
  /** By old label name, `le` and `quantile` included: old value to new value. Several may lead to one. */
  readonly replacedValues: ReadonlyMap<string, ReadonlyMap<string, string>>;
  /** The unit changed, so the same series holds other numbers. */
  readonly rescaled: boolean;
  /** Whether a series of that side is in `subsets`. */
  covers(side: Side, labels: Labels): boolean;
  /** The labels that an old series has now, apart from `addedLabels`. */
  translate(labels: Labels): Labels;
  /**
   * Equal for series that hold the same data, whatever their side, name and spelling. The parts of a split series
   * share the identity of the whole, as do series that were merged, and a series served under two names.
   */
  identity(side: Side, labels: Labels): string;
}
