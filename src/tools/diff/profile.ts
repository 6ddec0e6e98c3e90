import type { Bound } from '../../model/family.js';
import { amountOf, boundAt, boundsIn, type StoredRow, type StoredFamily } from './stored-family.js';

export interface LabelProfile {
  /** Each value that occurs, with the total amount of its rows. */
  readonly values: ReadonlyMap<string, number>;
  /** Every row carries the label. */
  readonly everywhere: boolean;
}

const profiles = new WeakMap<readonly StoredRow[], ReadonlyMap<string, LabelProfile>>();

/** The labels that occur with a value, worked out once for each family. */
export function seenLabels({ rows }: StoredFamily): ReadonlyMap<string, LabelProfile> {
  const profile = profiles.get(rows) ?? profileOf(rows);
  profiles.set(rows, profile);
  return profile;
}

function profileOf(rows: readonly StoredRow[]): Map<string, LabelProfile> {
  const labels = new Map<string, { values: Map<string, number>; rows: number }>();
  for (const row of rows) {
    const amount = amountOf(row);
    for (const name in row.labels) {
      const value = row.labels[name];
      if (!value) continue;
      let label = labels.get(name);
      if (!label) labels.set(name, (label = { values: new Map(), rows: 0 }));
      label.values.set(value, (label.values.get(value) ?? 0) + amount);
      label.rows++;
    }
  }
  return new Map(
    [...labels].map(([name, seen]) => [name, { values: seen.values, everywhere: seen.rows === rows.length }]),
  );
}

/** The labels seen or declared, sorted. Unknown for an idle family that has no declaration. */
export function knownLabels(family: StoredFamily): string[] | undefined {
  if (family.rows.length === 0 && !family.declared) return undefined;
  return [...new Set([...seenLabels(family).keys(), ...(family.declared?.labelNames ?? [])])].sort();
}

export interface KnownBound extends Bound {
  /** Every row has it. */
  readonly everywhere: boolean;
}

/** The bounds seen, or for an idle family those declared, ascending and as served. */
export function knownBounds({ rows, declared }: StoredFamily): KnownBound[] | undefined {
  if (rows.length === 0) return declared?.bounds?.map((bound) => ({ ...bound, everywhere: true }));
  const bounds = new Map<string, Bound>();
  const rowsWith = new Map<number, number>();
  for (const row of rows) {
    for (const entry of boundsIn(row)) {
      const bound = boundAt(entry);
      if (!bounds.has(bound.text)) bounds.set(bound.text, bound);
      rowsWith.set(bound.value, (rowsWith.get(bound.value) ?? 0) + 1);
    }
  }
  return [...bounds.values()]
    .map(({ value, text }) => ({ value, text, everywhere: (rowsWith.get(value) ?? 0) >= rows.length }))
    .sort((a, b) => a.value - b.value);
}

/** How many series Prometheus stores for the family. */
export function seriesCount({ layout, rows }: StoredFamily): number {
  if (layout === 'plain' || layout === 'native') return rows.length;
  const totals = (row: StoredRow): number => Number(row.sum !== undefined) + Number(row.count !== undefined);
  return rows.reduce((count, row) => count + boundsIn(row).length + totals(row), 0);
}
