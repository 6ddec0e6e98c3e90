import type { Side } from '../../diff/version-diff.js';
import { ANY } from '../../queries/promql/syntax.js';
import { add, fingerprintOf, multiply } from '../algebra/fingerprint.js';
import type { LabelSets } from '../algebra/label-sets.js';
import { groupSeries, OPTIONAL } from '../algebra/series.js';
import { demandsAbsence, type LabelFilter, filterTable, valueOccurs } from './filters.js';
import type { QueryInput, InputSeries, Sides } from './input.js';

/**
 * Returns synthetic series for a selector that matches nothing on either side, such as `status="500"` before the first
 * error. They exist on each side where the metric has the label, so the query breaks if the label is removed.
 */
export function unseenSeries(
  input: QueryInput,
  filters: readonly LabelFilter[],
  sets: LabelSets,
): Sides<readonly InputSeries[]> {
  const { before, after } = input.tables;
  const neverSeen = filters.filter((filter) => !valueOccurs(before, filter) && !valueOccurs(after, filter));
  const others = filters.filter((filter) => !neverSeen.includes(filter));
  // If the values occur, but never on the same series, assume all of them.
  const assumed = [before, after].some((table) => table && filterTable(table, others).length > 0) ? neverSeen : filters;
  const presence = fingerprintOf(assumed.map(({ text }) => text).join());

  const seriesOn = (side: Side): InputSeries[] => {
    const table = input.tables[side];
    const mayOccur = (filter: LabelFilter): boolean =>
      valueOccurs(table, filter) || (neverSeen.includes(filter) && isPlausible(input, side, filter));
    if (!table || !assumed.every(mayOccur)) return [];
    const values = assumed.map(({ label, operator, text }) => [label, operator === '=' ? text : ANY] as const);
    const project = sets.cached(JSON.stringify(values), (set) => sets.with(set, values));
    const bases = filterTable(
      table,
      filters.filter((filter) => !assumed.includes(filter)),
    ).filter(({ seenIn }) => seenIn !== 'new');
    // If values were respelled, we cannot know whether a regex that never matched would still match.
    const unsure =
      side === 'after' && neverSeen.some(({ label, operator }) => operator !== '=' && input.respelled.has(label));
    const scale = unsure ? multiply(presence, presence) : presence;
    return Array.from(
      groupSeries(bases, ({ set }) => project(set)),
      ([set, members]) => {
        const total = (part: 'value' | 'windowTerm'): number =>
          multiply(scale, members.map((one) => one[part]).reduce(add));
        return {
          ...members[0],
          set,
          presence,
          flags: members[0].flags & ~OPTIONAL,
          value: total('value'),
          windowTerm: total('windowTerm'),
        };
      },
    );
  };
  const old = seriesOn('before');
  return { before: old, after: before === after ? old : seriesOn('after') };
}

/** Whether an unseen value can occur. A histogram shows all its bounds. If `GET` became `get`, `DELETE` is gone too. */
function isPlausible(input: QueryInput, side: Side, { label, operator, text }: LabelFilter): boolean {
  if (label === 'le' || label === 'quantile' || demandsAbsence(operator, text)) return false;
  if (!input.tables[side]?.labelNames.has(label)) return false;
  if (!input.respelled.has(label) || !operator.startsWith('=')) return true;
  const wanted = (operator === '=' ? [text] : text.split('|')).map(spellingPatternOf);
  const fits = (of: Side): boolean =>
    [...(input.tables[of]?.postings(label).keys() ?? [])].some((value) => wanted.includes(spellingPatternOf(value)));
  return fits(side) || !fits(side === 'before' ? 'after' : 'before');
}

function spellingPatternOf(value: string): string {
  return value
    .replace(/[a-z]+/g, 'a')
    .replace(/[A-Z]+/g, 'A')
    .replace(/\d/g, '0');
}
