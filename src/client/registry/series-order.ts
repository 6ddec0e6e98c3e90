import { compareText } from '../../model/names.js';
import type { Steps } from '../../model/steps.js';

/** Positions in a family's points, in the order that they are served. */
export type Order = Uint32Array;

/** About a millisecond of sorting. */
const BLOCK = 2048;

/**
 * Sorts positions by their keys, and equal keys by position, without holding up the event loop. Series seldom change
 * between scrapes, so the last scrape's order is tried first; it usually holds, and sorting costs one pass.
 */
export function* sortPositions(keys: readonly string[], last: Order | undefined): Steps<Order> {
  if (keys.length < 2 && last?.length === keys.length) return last;
  const compare = (a: number, b: number): number => compareText(keys[a] ?? '', keys[b] ?? '') || a - b;
  let order = last?.length === keys.length ? last : resized(last, keys.length);
  if (yield* isSorted(order, compare)) return order;

  order = order.slice();
  for (let start = 0; start < order.length; start += BLOCK) {
    order.set(Array.from(order.subarray(start, start + BLOCK)).sort(compare), start);
    yield;
  }
  let spare: Order = new Uint32Array(order.length);
  for (let width = BLOCK; width < order.length; width *= 2) {
    for (let start = 0; start < order.length; start += 2 * width) {
      const [middle, end] = [start + width, start + 2 * width];
      yield* merge(order.subarray(start, middle), order.subarray(middle, end), spare.subarray(start, end), compare);
    }
    [order, spare] = [spare, order];
  }
  return order;
}

function resized(last: Order | undefined, length: number): Order {
  const order = new Uint32Array(length);
  const kept = last && last.length < length ? last : [];
  order.set(kept);
  for (let position = kept.length; position < length; position++) order[position] = position;
  return order;
}

function* isSorted(order: Order, compare: (a: number, b: number) => number): Steps<boolean> {
  for (let i = 1; i < order.length; i++) {
    if (compare(order[i - 1] ?? 0, order[i] ?? 0) > 0) return false;
    if (i % BLOCK === 0) yield;
  }
  return true;
}

function* merge(left: Order, right: Order, into: Order, compare: (a: number, b: number) => number): Steps<void> {
  let [l, r] = [0, 0];
  if (right.length > 0 && compare(left.at(-1) ?? 0, right[0] ?? 0) > 0) {
    while (l < left.length && r < right.length) {
      const at = l + r;
      into[at] = (compare(left[l] ?? 0, right[r] ?? 0) <= 0 ? left[l++] : right[r++]) ?? 0;
      if (at % BLOCK === 0) yield;
    }
  }
  into.set(left.subarray(l), l + r);
  into.set(right.subarray(r), left.length + r);
}
