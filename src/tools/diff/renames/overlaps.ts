import { groupBy } from '../../../model/grouping.js';
import type { Labels } from '../../../model/labels.js';
import { totalOf } from '../scale.js';
import type { StoredFamily } from '../stored-family.js';
import { narrowed } from '../subsets.js';
import type { Side, Subset } from '../version-diff.js';
import type { Pair } from './pair.js';

/** A pair, with what the other pairs of the same families mean for it. */
export interface ResolvedPair extends Pair {
  readonly subsets: Readonly<Record<Side, Subset>>;
  /** The other old metrics whose data is now served under the same new name, and would be selected with it. */
  readonly mergedWith: readonly string[];
}

/** Divides the series of each family among its pairs. A pair of whole families gets what no other pair selects. */
export function resolveOverlaps(pairs: readonly Pair[]): ResolvedPair[] {
  const byOld = groupBy(pairs, ({ before }) => [before]);
  const byNew = groupBy(pairs, ({ after }) => [after]);
  return pairs.map((pair) => {
    const { before, after, selects } = pair;
    const movedOut = selects?.before ? [] : selections(byOld.get(before) ?? [], 'before');
    const merged = selects?.after ? [] : mergedInto(pair, byNew.get(after) ?? []);
    // If every series moved out, nothing is left for the pair, unless the successor is their total.
    const except = movedOut.length > 0 && narrowed(before, { except: movedOut }).rows.length === 0 ? [] : movedOut;
    const subsets = {
      before: { labels: selects?.before ?? {}, except },
      after: { labels: selects?.after ?? {}, except: selections(merged, 'after') },
    };
    return { ...pair, subsets, mergedWith: merged.map((other) => other.before.name) };
  });
}

function selections(pairs: readonly Pair[], side: Side): Labels[] {
  return pairs.map(({ selects }) => selects?.[side]).filter((labels) => labels !== undefined);
}

/** The other pairs that bring data to the successor which the old family did not already include. */
function mergedInto(pair: Pair, sharing: readonly Pair[]): Pair[] {
  const { before, after } = pair;
  const others = sharing.filter((other) => other.before !== before);
  if (others.length === 0) return [];
  const merged = others.filter((other) => {
    const labels = other.selects?.after;
    return labels ? narrowed(before, { labels }).rows.length === 0 : !isSecondName(pair, other);
  });
  // A total of 0 is no evidence: every counter has it in a process that has just started.
  const sameTotal = Number(totalOf(before) ?? 0) !== 0 && totalOf(before) === totalOf(after);
  const noneLeft = after.rows.length > 0 && narrowed(after, { except: selections(merged, 'after') }).rows.length === 0;
  const isTheirTotal = sameTotal || (noneLeft && merged.length > 1);
  return isTheirTotal && merged.every(({ selects }) => selects?.after) ? [] : merged;
}

/** Whether two old families held the same data. Without values, that is assumed only if one of them kept its name. */
function isSecondName(a: Pair, b: Pair): boolean {
  const totalIn = ({ before, factor = 1 }: Pair): number => Number(totalOf(before)) * factor;
  const keptName = (family: StoredFamily): boolean => family.name === a.after.name;
  if (!keptName(a.before) && !keptName(b.before)) return false;
  const [first, second] = [totalIn(a), totalIn(b)];
  const unchanged = [a, b].some(({ before, after }) => keptName(before) && totalOf(before) === totalOf(after));
  return unchanged || !(Math.abs(first - second) > 0.01 * Math.abs(first));
}
