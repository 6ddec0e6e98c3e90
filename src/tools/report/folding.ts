import { groupBy } from '../../model/grouping.js';
import type { Cause } from './outline.js';
import type { Remedy, ReportedQuery } from './report.js';
import { count } from './wording.js';

/** The first `most` items and the rest. A single item is never folded, because the note would take a line too. */
export function fold<Item>(items: readonly Item[], most: number): [shown: Item[], folded: Item[]] {
  return items.length <= most + 1 ? [[...items], []] : [items.slice(0, most), items.slice(most)];
}

/** Picks the queries to print under each cause, so that a query with several causes is printed once. */
export class QueryPicker {
  private readonly printed = new Set<ReportedQuery>();

  /** `rest` is a line about the others, or empty. Copies of one query are the first to be folded. */
  pick(queries: readonly ReportedQuery[], most: number): { shown: ReportedQuery[]; rest: string; isFolded: boolean } {
    const fresh = queries.filter((query) => !this.printed.has(query));
    const copies = [...groupBy(fresh, ({ expr }) => [expr]).values()];
    const [kept, folded] = fold(
      [...copies.flatMap((each) => each.slice(0, 1)), ...copies.flatMap((each) => each.slice(1))],
      most,
    );
    const shown = [...groupBy(kept, ({ expr }) => [expr]).values()].flat();
    for (const query of shown) this.printed.add(query);
    const above = queries.length - fresh.length;
    const parts = [
      ...(folded.length > 0 ? [foldedQueries(folded)] : []),
      ...(above > 0 ? [`${count(above, 'query')} shown above`] : []),
    ];
    return { shown, rest: parts.length > 0 ? `… ${parts.join('; ')}` : '', isFolded: folded.length > 0 };
  }
}

/** `12 metric-renamed, 3 unit-changed`. */
export function tally(names: readonly string[]): string {
  return [...groupBy(names, (name) => [name])].map(([name, { length }]) => `${length} ${name}`).join(', ');
}

/** `and 14 more in "CPU", "Memory" and 3 others`. */
function foldedQueries(queries: readonly ReportedQuery[]): string {
  const [owners, others] = fold([...new Set(queries.map(({ owner }) => `"${owner}"`))], 2);
  return `and ${queries.length} more in ${owners.join(', ')}${others.length > 0 ? ` and ${count(others.length, 'other')}` : ''}`;
}

/** Lists each remedy once, with the number of causes that it helps. An accepted change needs no remedy. */
export function remediesOf(causes: readonly Cause[]): Remedy[] {
  const offers = causes.flatMap(({ change }) =>
    change.accepted ? [] : change.remedies.map((remedy) => ({ remedy, change })),
  );
  const groups = [...groupBy(offers, ({ remedy }) => [`${remedy.goal}\n${remedy.action}`]).values()];
  return groups.flatMap((group, index) => {
    const earlier = groups[index - 1];
    const isAlternative =
      earlier?.length === group.length && group.every(({ change }, at) => change === earlier[at]?.change);
    const helps = causes.length > 1 && !isAlternative ? ` (${count(group.length, 'change')})` : '';
    return group.slice(0, 1).map(({ remedy }) => ({
      ...remedy,
      goal: (isAlternative ? `Or ${remedy.goal.toLowerCase()}` : remedy.goal) + helps,
    }));
  });
}
