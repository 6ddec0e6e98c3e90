import type { Side } from '../../diff/version-diff.js';
import { ANY } from '../../queries/promql/syntax.js';
import { add, fingerprintOf, multiply } from '../algebra/fingerprint.js';
import type { LabelSets } from '../algebra/label-sets.js';
import { groupSeries, OPTIONAL } from '../algebra/series.js';
import { demandsAbsence, type Filter, filterTable } from './filters.js';
import type { Input, InputSeries, Sides, Table } from './input.js';

/**
 * The series that a selector would match on another day, when it matches none on either page: `status="500"` before
 * the first error. They exist wherever the metric still has the label, so the query breaks when that goes away.
 */
export function unseenSeries(input: Input, filters: readonly Filter[], sets: LabelSets): Sides<readonly InputSeries[]> {
  const { before, after } = input.tables;
  const neverSeen = filters.filter((filter) => !occurs(before, filter) && !occurs(after, filter));
  const others = filters.filter((filter) => !neverSeen.includes(filter));
  // When every value occurs, but not together, all of them are assumed.
  const assumed = [before, after].some((table) => table && filterTable(table, others).length > 0) ? neverSeen : filters;
  const presence = fingerprintOf(assumed.map(({ text }) => text).join());

  const seriesOn = (side: Side): InputSeries[] => {
    const table = input.tables[side];
    const mayOccur = (filter: Filter): boolean =>
      occurs(table, filter) || (neverSeen.includes(filter) && isPlausible(input, side, filter));
    if (!table || !assumed.every(mayOccur)) return [];
    const values = assumed.map(({ label, operator, text }) => [label, operator === '=' ? text : ANY] as const);
    const project = sets.cached(JSON.stringify(values), (set) => sets.with(set, values));
    const bases = filterTable(
      table,
      filters.filter((filter) => !assumed.includes(filter)),
    ).filter(({ seen }) => seen !== 'fresh');
    // Whether a regex that we never saw match will still match after a respelling cannot be told.
    const unsure =
      side === 'after' && neverSeen.some(({ label, operator }) => operator !== '=' && input.respelled.has(label));
    const scale = unsure ? multiply(presence, presence) : presence;
    return Array.from(
      groupSeries(bases, ({ set }) => project(set)),
      ([set, members]) => {
        const total = (part: 'value' | 'drift'): number => multiply(scale, members.map((one) => one[part]).reduce(add));
        return {
          ...members[0],
          set,
          presence,
          flags: members[0].flags & ~OPTIONAL,
          value: total('value'),
          drift: total('drift'),
        };
      },
    );
  };
  const old = seriesOn('before');
  return { before: old, after: before === after ? old : seriesOn('after') };
}

function occurs(table: Table | undefined, { label, test }: Filter): boolean {
  for (const value of table?.postings(label).keys() ?? []) if (test(value)) return true;
  return false;
}

/** A histogram always shows all its bounds. After `GET` became `get`, there will be no `DELETE` either. */
function isPlausible(input: Input, side: Side, { label, operator, text }: Filter): boolean {
  if (label === 'le' || label === 'quantile' || demandsAbsence(operator, text)) return false;
  if (!input.tables[side]?.labelNames.has(label)) return false;
  if (!input.respelled.has(label) || !operator.startsWith('=')) return true;
  const wanted = (operator === '=' ? [text] : text.split('|')).map(shapeOf);
  const fits = (of: Side): boolean =>
    [...(input.tables[of]?.postings(label).keys() ?? [])].some((value) => wanted.includes(shapeOf(value)));
  return fits(side) || !fits(side === 'before' ? 'after' : 'before');
}

function shapeOf(value: string): string {
  return value
    .replace(/[a-z]+/g, 'a')
    .replace(/[A-Z]+/g, 'A')
    .replace(/\d/g, '0');
}
