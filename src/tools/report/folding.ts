import { groupBy } from '../../model/grouping.js';
import type { Cause } from './outline.js';
import type { Remedy, ReportedQuery } from './report.js';
import { count } from './wording.js';

/** The first `most` items and the rest. One item is never folded away, since saying so would take its line. */
export function fold<Item>(items: readonly Item[], most: number): [shown: Item[], folded: Item[]] {
  return items.length <= most + 1 ? [[...items], []] : [items.slice(0, most), items.slice(most)];
}

/** `12 metric-renamed, 3 unit-changed`. */
export function tally(names: readonly string[]): string {
  return [...groupBy(names, (name) => [name])].map(([name, { length }]) => `${length} ${name}`).join(', ');
}

/** `and 14 more in "CPU", "Memory" and 3 others`. */
export function foldedQueries(queries: readonly ReportedQuery[]): string {
  const [owners, others] = fold([...new Set(queries.map(({ owner }) => `"${owner}"`))], 2);
  return `and ${queries.length} more in ${owners.join(', ')}${others.length > 0 ? ` and ${count(others.length, 'other')}` : ''}`;
}

/** Each remedy once, with a goal that says how many causes it helps. An accepted change needs none. */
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
