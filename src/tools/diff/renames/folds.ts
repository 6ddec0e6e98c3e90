import { groupBy, soleOf } from '../../../model/grouping.js';
import { labelKey } from '../../../model/labels.js';
import { totalOf } from '../scale.js';
import type { StoredFamily } from '../stored-family.js';
import { hasLabels, narrowed } from '../subsets.js';
import type { Side } from '../version-diff.js';
import { OTHER_SIDE, type Pair } from './pair.js';
import { partByName, partByValues, wholesFor, type MatchedPart } from './parts.js';

/**
 * Finds the families that correspond to label values of a family on the `wholeSide`. With the new side as `wholeSide`,
 * these are metrics that were folded into a label. With the old side, they are label values that became metrics.
 *
 * `unpaired` are the families of the other side that have no certain counterpart. A result replaces any pair in `pairs`
 * that has the same family.
 */
export function inferFolds(
  unpaired: readonly StoredFamily[],
  wholes: Iterable<StoredFamily>,
  wholeSide: Side,
  pairs: readonly Pair[],
): Pair[] {
  if (unpaired.length === 0) return [];
  const side = OTHER_SIDE[wholeSide];
  const pairOf = new Map(pairs.filter(({ selects }) => !selects).map((pair) => [pair[wholeSide], pair]));
  const counterpartOf = (whole: StoredFamily): StoredFamily | undefined => pairOf.get(whole)?.[side];

  const candidates = [...wholesFor(unpaired, wholes)].flatMap(([family, possible]) => {
    const found = (find: typeof partByName): MatchedPart[] =>
      possible.flatMap((whole) => find(family, whole) ?? []).filter((part) => fits(part, counterpartOf, wholeSide));
    const byName = found(partByName);
    return soleOf(byName.length > 0 ? byName : found(partByValues)) ?? [];
  });
  const rivals = groupBy(candidates, ({ whole, labels }) => [`${whole.name}{${labelKey(labels)}}`]);
  const parts = [...rivals.values()].flatMap((group) => soleOf(group) ?? []);

  return [...groupBy(parts, ({ whole }) => [whole])].flatMap(([whole, group]) => {
    // The family that is paired with the whole may itself be only one more part: `sent` as `sent{result="ok"}`.
    const main = pairOf.get(whole);
    const others = group.filter(({ family }) => family !== main?.[side]);
    if (others.length === 0 && main && !partByName(main[side], whole)) return [];
    const isOpen = main && main.confidence !== 'declared' && (wholeSide === 'after' || main[side].name !== whole.name);
    const own = isOpen && others.length === group.length ? partByValues(main[side], whole) : undefined;
    const isFree = own && !group.some(({ labels }) => hasLabels(labels, own.labels));
    const all = isFree ? [...group, own] : group;
    return all.map((part): Pair => {
      const { family, labels } = part;
      const [before, after] = wholeSide === 'after' ? [family, whole] : [whole, family];
      return { before, after, confidence: confidenceAmong(part, all), selects: { [wholeSide]: labels } };
    });
  });
}

/** A label value that is on both sides did not move. It can only be a second form of a metric that is now gone. */
function fits(
  { family, whole, labels }: MatchedPart,
  counterpartOf: (whole: StoredFamily) => StoredFamily | undefined,
  wholeSide: Side,
): boolean {
  const counterpart = counterpartOf(whole);
  if (!counterpart || counterpart === family) return true;
  const same = narrowed(counterpart, { labels });
  if (wholeSide === 'before') return counterpart.rows.length > 0 && same.rows.length === 0;
  return same.rows.length === 0 || totalOf(same) === totalOf(family);
}

/** Equal values may be chance. They are not when another metric surely became a value of the same label. */
function confidenceAmong(part: MatchedPart, siblings: readonly MatchedPart[]): MatchedPart['confidence'] {
  const labelsOf = ({ labels }: MatchedPart): string => Object.keys(labels).sort().join();
  const supported = siblings.some((other) => other.confidence === 'sure' && labelsOf(other) === labelsOf(part));
  const byValues = supported ? partByValues(part.family, part.whole) : undefined;
  return byValues && labelKey(byValues.labels) === labelKey(part.labels) ? 'sure' : part.confidence;
}
