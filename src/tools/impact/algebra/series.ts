import { labelValue } from '../../../model/labels.js';
import { add, divide, type Fingerprint, fingerprintOf, mix, multiply } from './fingerprint.js';
import type { LabelSet } from './label-sets.js';
import { anyOf, type Presence, SURE } from './presence.js';

/** It stands for series of another service: it may have any further label, and joins with anything. */
export const OPEN = 1;
/** It may well be absent when its neighbours are there, so it is never a duplicate of them. */
export const OPTIONAL = 2;
export const NATIVE_HISTOGRAM = 4;

export interface ResultSeries {
  /** Empty once an operation has dropped it. */
  readonly name: string;
  readonly set: LabelSet;
  readonly value: Fingerprint;
  readonly presence: Presence;
  readonly flags: number;
  /** The real value, where it follows from constants and numbers of series alone. */
  readonly known: number | undefined;
}

/** What an expression returns on one side. A scalar is one series with no labels. */
export interface Value {
  readonly series: readonly ResultSeries[];
  readonly scalar?: boolean;
  /** Prometheus would refuse here. `series` holds a best guess, since the old side may be refused as well. */
  readonly clash?: Clash;
}

export interface Clash {
  readonly kind: 'same-labels' | 'many-to-many' | 'many-to-one' | 'scalar';
  /** What tells the colliding series apart, `__name__` included. */
  readonly labels: readonly string[];
}

export function seriesOf(set: LabelSet, value: Fingerprint, presence = SURE, flags = 0, known?: number): ResultSeries {
  return { name: '', set, value, presence, flags, known };
}

/** The series with another value, and so without its name. */
export function withValue({ set, presence, flags }: ResultSeries, value: Fingerprint, known?: number): ResultSeries {
  return { name: '', set, value, presence, flags, known };
}

export function withPresence({ name, set, value, flags, known }: ResultSeries, presence: Presence): ResultSeries {
  return { name, set, value, presence, flags, known };
}

export function labelOf({ name, set }: ResultSeries, label: string): string {
  return label === '__name__' ? name : labelValue(set.labels, label);
}

export type Group<Member = ResultSeries> = [Member, ...Member[]];

export function groupSeries<Member, Key>(
  series: readonly Member[],
  keyOf: (series: Member) => Key,
): Map<Key, Group<Member>> {
  const groups = new Map<Key, Group<Member>>();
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
    sum = add(sum, one.presence === SURE ? valueOf(one) : multiply(one.presence, valueOf(one)));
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

/** One series for several that have the same labels, of which at most one is really there. */
export function merged(group: Group): ResultSeries {
  const [first] = group;
  if (group.length === 1) return first;
  const presence = anyOf(group);
  return { ...first, value: divide(sumOf(group), presence), presence, flags: sharedFlags(group), known: undefined };
}

/** The clash among series that may not share a group, if some do. */
export function clashIn(kind: Clash['kind'], groups: Iterable<readonly ResultSeries[]>): Clash | undefined {
  const labels = new Set<string>();
  for (const group of groups) {
    if (group.length < 2) continue;
    const [first, ...others] = group.filter(({ flags }) => (flags & (OPTIONAL | OPEN)) === 0);
    if (!first) continue;
    for (const other of others) {
      for (const label of ['__name__', ...Object.keys(first.set.labels), ...Object.keys(other.set.labels)]) {
        if (labelOf(first, label) !== labelOf(other, label)) labels.add(label);
      }
    }
  }
  return labels.size > 0 ? { kind, labels: [...labels] } : undefined;
}

/** Groups series by name and labels, as a vector must hold them. `as` gives each the name and labels to go by. */
export function groupAlike(
  series: readonly ResultSeries[],
  as: (series: ResultSeries) => ResultSeries = (one) => one,
): Group[] {
  const byLabels = [...groupSeries(series, (one) => as(one).set).values()];
  return byLabels.flatMap((group) =>
    group.length > 1 ? [...groupSeries(group, (one) => as(one).name).values()] : [group],
  );
}

/** Changes each series, and notices when two come out with the same name and labels. */
export function mapDistinct(series: readonly ResultSeries[], change: (series: ResultSeries) => ResultSeries): Value {
  const results = series.map(change);
  const name = series[0]?.name;
  if (series.every((one, i) => one.name === name && one.set === results[i]?.set)) return { series: results };
  const groups = groupAlike(series, change);
  if (groups.length === series.length) return { series: results };
  return { series: groups.map((group) => merged(group.map(change) as Group)), clash: clashIn('same-labels', groups) };
}

const digests = new WeakMap<readonly ResultSeries[], Fingerprint>();

/** Whether two vectors hold the same series with the same values, in any order. */
export function sameSeries(a: readonly ResultSeries[], b: readonly ResultSeries[]): boolean {
  return a === b || (a.length === b.length && digestOf(a) === digestOf(b));
}

export function digestOf(series: readonly ResultSeries[]): Fingerprint {
  let digest = digests.get(series);
  if (digest !== undefined) return digest;
  digest = 0;
  let name = '';
  let ofName = 0;
  for (const one of series) {
    if (one.name !== name) [name, ofName] = [one.name, one.name === '' ? 0 : fingerprintOf(one.name)];
    digest = add(digest, mix(mix(one.set.fingerprint, ofName), mix(one.value, one.presence)));
  }
  digests.set(series, digest);
  return digest;
}

export function hasLabel(series: readonly ResultSeries[], label: string): boolean {
  return series.some((one) => labelOf(one, label) !== '');
}
