import { labelValue } from '../../../model/labels.js';
import { add, divide, type Fingerprint, mix, multiply } from './fingerprint.js';
import type { LabelSet } from './label-sets.js';
import { anyOf, type Presence, ALWAYS } from './presence.js';

/** Flag: the series may have any other labels, so it joins with anything. Series of other services have it. */
export const UNKNOWN_LABELS = 1;
/** Flag: the series may be absent while similar ones are present, so it never counts as their duplicate. */
export const OPTIONAL = 2;
export const NATIVE_HISTOGRAM = 4;

export interface ResultSeries {
  /** Empty once an operation has dropped it. */
  readonly name: string;
  readonly set: LabelSet;
  readonly value: Fingerprint;
  readonly presence: Presence;
  readonly flags: number;
  /** The real value, if it can be computed from constants and series counts alone. */
  readonly known: number | undefined;
}

/** What an expression returns on one side. A scalar is one series with no labels. */
export interface ExprValue {
  readonly series: readonly ResultSeries[];
  readonly scalar?: boolean;
  /** Set if Prometheus would return an error. `series` is then a best guess, because the old side may fail too. */
  readonly collision?: Collision;
}

export interface Collision {
  readonly kind: 'same-labels' | 'many-to-many' | 'many-to-one' | 'scalar';
  /** The labels in which the colliding series differ, including `__name__`. */
  readonly labels: readonly string[];
}

export function seriesOf(
  set: LabelSet,
  value: Fingerprint,
  presence = ALWAYS,
  flags = 0,
  known?: number,
): ResultSeries {
  return { name: '', set, value, presence, flags, known };
}

/** Returns the series with a new value. As in PromQL, this drops the metric name. */
export function withValue({ set, presence, flags }: ResultSeries, value: Fingerprint, known?: number): ResultSeries {
  return { name: '', set, value, presence, flags, known };
}

/** Returns the series with a value that differs from its old one, in no way that a formula could undo. */
export function withOtherValue(series: ResultSeries): ResultSeries {
  return { ...series, value: mix(series.value, 0), known: undefined };
}

export function withPresence({ name, set, value, flags, known }: ResultSeries, presence: Presence): ResultSeries {
  return { name, set, value, presence, flags, known };
}

export function labelOf({ name, set }: ResultSeries, label: string): string {
  return label === '__name__' ? name : labelValue(set.labels, label);
}

export type SeriesGroup<Member = ResultSeries> = [Member, ...Member[]];

export function groupSeries<Member, Key>(
  series: readonly Member[],
  keyOf: (series: Member) => Key,
): Map<Key, SeriesGroup<Member>> {
  const groups = new Map<Key, SeriesGroup<Member>>();
  for (const one of series) {
    const key = keyOf(one);
    const group = groups.get(key);
    if (group) group.push(one);
    else groups.set(key, [one]);
  }
  return groups;
}

export function sumOf(members: readonly ResultSeries[], valueOf = ({ value }: ResultSeries) => value): Fingerprint {
  let sum = 0;
  for (const one of members)
    sum = add(sum, one.presence === ALWAYS ? valueOf(one) : multiply(one.presence, valueOf(one)));
  return sum;
}

/** The flags of a series that is made of several. */
export function sharedFlags(members: readonly ResultSeries[]): number {
  let some = 0;
  let every = OPTIONAL;
  for (const { flags } of members) {
    some |= flags;
    every &= flags;
  }
  return (some & ~OPTIONAL) | every;
}

/** Merges series that have the same labels, assuming that at most one of them is present at a time. */
export function merged(group: SeriesGroup): ResultSeries {
  const [first] = group;
  if (group.length === 1) return first;
  const presence = anyOf(group);
  return { ...first, value: divide(sumOf(group), presence), presence, flags: sharedFlags(group), known: undefined };
}

/** Each group should hold one series. Returns the collision if a group holds more. */
export function collisionIn(kind: Collision['kind'], groups: Iterable<readonly ResultSeries[]>): Collision | undefined {
  const labels = new Set<string>();
  for (const group of groups) {
    if (group.length < 2) continue;
    const [first, ...others] = group.filter(({ flags }) => (flags & (OPTIONAL | UNKNOWN_LABELS)) === 0);
    if (!first) continue;
    for (const other of others) {
      for (const label of ['__name__', ...Object.keys(first.set.labels), ...Object.keys(other.set.labels)]) {
        if (labelOf(first, label) !== labelOf(other, label)) labels.add(label);
      }
    }
  }
  return labels.size > 0 ? { kind, labels: [...labels] } : undefined;
}

/** Groups series that have the same name and labels, after applying `as` to each. */
export function groupAlike(
  series: readonly ResultSeries[],
  as: (series: ResultSeries) => ResultSeries = (one) => one,
): SeriesGroup[] {
  const byLabels = [...groupSeries(series, (one) => as(one).set).values()];
  return byLabels.flatMap((group) =>
    group.length > 1 ? [...groupSeries(group, (one) => as(one).name).values()] : [group],
  );
}

/** Maps each series, and reports a collision if two results have the same name and labels. */
export function mapDistinct(
  series: readonly ResultSeries[],
  change: (series: ResultSeries) => ResultSeries,
): ExprValue {
  const results = series.map(change);
  const name = series[0]?.name;
  if (series.every((one, i) => one.name === name && one.set === results[i]?.set)) return { series: results };
  const groups = groupAlike(series, change);
  if (groups.length === series.length) return { series: results };
  return {
    series: groups.map((group) => merged(group.map(change) as SeriesGroup)),
    collision: collisionIn('same-labels', groups),
  };
}
