import { seriesText } from '../../../model/labels.js';
import { formatNumber } from '../../../model/numbers.js';
import { changeOf, type Change } from '../change.js';
import { groupBy } from '../../../model/grouping.js';
import { distinct, withoutEmpty } from '../label-sets.js';
import { listed } from '../phrases.js';
import {
  amountOf,
  boundAt,
  boundLabel,
  boundsIn,
  valueAt,
  type StoredRow,
  type StoredFamily,
} from '../stored-family.js';
import type { Side } from '../version-diff.js';
import type { RowKey } from './series.js';

/** Sums of split or merged series may differ by this much through rounding alone. */
const ROUNDING = 1e-12;

/** Old rows with the new rows that hold their data. */
type Match = readonly [readonly StoredRow[], readonly StoredRow[]];

export function* matchesByKey(before: StoredFamily, after: StoredFamily, keyOf: RowKey): Generator<Match> {
  const grouped = (side: Side, { rows }: StoredFamily): Map<number, StoredRow[]> =>
    groupBy(rows, (row) => [keyOf(side, row)].filter((key) => key !== undefined));
  const successors = grouped('after', after);
  const stored = (rows: StoredRow[]): StoredRow[] => (rows.length > 1 ? distinct(rows) : rows);
  for (const [key, rows] of grouped('before', before)) yield [stored(rows), stored(successors.get(key) ?? [])];
}

/** For families with the same series in the same order. It skips equal values, which are most of a large exposition. */
export function* matchesByPosition(before: StoredFamily, after: StoredFamily): Generator<Match> {
  for (const [index, row] of before.rows.entries()) {
    const other = after.rows[index];
    if (other && (row.value === undefined || row.value !== other.value)) yield [[row], [other]];
  }
}

/** Compares the samples that both sides have. Series that were split or merged are compared by their sum. */
export function compareSampleValues(
  before: StoredFamily,
  after: StoredFamily,
  matches: Iterable<Match>,
  tolerance: number,
): Change[] {
  const differences: string[] = [];
  for (const [oldRows, newRows] of matches) {
    const summed = oldRows.length > 1 || newRows.length > 1;
    const next = totals(after, newRows, summed);
    for (const [part, was] of totals(before, oldRows, summed)) {
      const is = next.get(part);
      if (is === undefined || agree(was, is, summed ? Math.max(tolerance, ROUNDING) : tolerance)) continue;
      const series = seriesText(before.name, withoutEmpty(oldRows[0]?.labels ?? {}));
      differences.push(`${part}${series} was ${formatNumber(was)} and is ${formatNumber(is)}`);
    }
  }
  if (differences.length === 0) return [];
  return [changeOf('value-changed', { metric: before.name, message: `Values differ: ${listed(differences)}.` })];
}

/** Each number in the rows, keyed by the words that describe it in a message. */
function totals(family: StoredFamily, rows: readonly StoredRow[], summed: boolean): Map<string, number> {
  const parts = new Map<string, number>();
  const add = (part: string, value: number | undefined): void => {
    if (value !== undefined) parts.set(part, (parts.get(part) ?? 0) + value);
  };
  const label = boundLabel(family);
  for (const row of rows) {
    if (family.layout === 'plain') add('', amountOf(row));
    add('the sum of ', row.sum);
    add('the count of ', row.count);
    // Quantiles cannot be added up.
    for (const entry of label === 'le' || (label && !summed) ? boundsIn(row) : []) {
      add(`${label}="${formatNumber(boundAt(entry).value)}" of `, valueAt(entry));
    }
    if (family.layout !== 'native' || !row.native) continue;
    add('the zero bucket of ', row.native.zeroCount);
    for (const sign of ['positive', 'negative'] as const) {
      for (const { index, count } of row.native[sign])
        add(`${sign} bucket ${index} at schema ${row.native.schema} of `, count);
    }
  }
  return parts;
}

function agree(a: number, b: number, tolerance: number): boolean {
  if (!Number.isFinite(a) || !Number.isFinite(b)) return Object.is(a, b);
  return Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b));
}
