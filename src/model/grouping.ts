/** Items by key, in their order. An item may have several keys, or none. */
export function groupBy<T, Key>(items: Iterable<T>, keysOf: (item: T) => readonly Key[]): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}

export function soleOf<T>(items: readonly T[] | undefined): T | undefined {
  return items?.length === 1 ? items[0] : undefined;
}

/** The pairs whose members are in no other pair. */
export function unambiguous<Pair extends readonly [unknown, unknown, ...unknown[]]>(pairs: readonly Pair[]): Pair[] {
  const lefts = groupBy(pairs, (pair) => [pair[0]]);
  const rights = groupBy(pairs, (pair) => [pair[1]]);
  return pairs.filter((pair) => soleOf(lefts.get(pair[0])) && soleOf(rights.get(pair[1])));
}

/** Pairs the items that share a key with exactly one item of the other list and none of their own. */
export function matchByKey<T>(left: Iterable<T>, right: Iterable<T>, keyOf: (item: T) => string): [T, T][] {
  const keysOf = (item: T): string[] => [keyOf(item)].filter((key) => key !== '');
  const rights = groupBy(right, keysOf);
  if (rights.size === 0) return [];
  return [...groupBy(left, keysOf)].flatMap(([key, group]): [T, T][] => {
    const [a, b] = [soleOf(group), soleOf(rights.get(key))];
    return a === undefined || b === undefined ? [] : [[a, b]];
  });
}
