import { labelValue, type Labels } from '../../../model/labels.js';
import type { Change } from '../../diff/change.js';
import { FINDINGS } from '../../diff/findings.js';
import type { Lineage, Side, StoredSeries, VersionDiff } from '../../diff/version-diff.js';

/** The part of a lineage that is certain enough to write into queries. */
export interface SafeRename {
  readonly name: string;
  /** Old name to new name. */
  readonly labels: ReadonlyMap<string, string>;
  /** By old label name: old spelling to new spelling. */
  readonly values: ReadonlyMap<string, ReadonlyMap<string, string>>;
  /** The labels that a folded metric gained, each with its one value: `{ resource: 'cpu', unit: 'core' }`. */
  readonly gained: Labels;
  /** A new value, or a new bucket bound, is the old one times this. */
  readonly factor: number;
  /** Apart from the labels that select a folded or moved part, the new series have exactly the labels of the old. */
  readonly sameLabels: boolean;
}

/** Whether a change is certain, and only serves the same data in another form. */
export function isSafeChange({ id, confidence, factor }: Change): boolean {
  return confidence !== 'likely' && (FINDINGS[id].fixable === true || factor !== undefined);
}

/** How queries must follow a lineage, or `undefined` if they cannot do so safely. */
export function safeRenameOf(view: VersionDiff, lineage: Lineage): SafeRename | undefined {
  const { before, after, changes, renamedLabels, replacedValues, addedLabels, droppedLabels, rescaled } = lineage;
  if (after === undefined || isChained(view, lineage)) return undefined;
  if (changes.some(({ id, confidence }) => FINDINGS[id].movesName && confidence === 'likely')) return undefined;
  // Under the same name, a query that was rescaled looks like one that was not, and a second run would do it again.
  const factor = rescaled ? changes.find((change) => change.factor && before !== after)?.factor : 1;
  if (factor === undefined) return undefined;

  const isCertain = (label: string, respells: true | undefined): boolean =>
    changes.some(
      (change) =>
        change.label === label && FINDINGS[change.id].respells === respells && !change.where && isSafeChange(change),
    );
  const labels = new Map([...renamedLabels].filter(([label]) => isCertain(label, undefined)));
  const isFollowed = (label: string): boolean => labels.has(label) || !renamedLabels.has(label);
  const gained = gainedLabels(view, lineage);
  const added = addedLabels.filter((label) => !Object.hasOwn(gained, label));
  return {
    name: after,
    labels,
    values: new Map([...replacedValues].filter(([label]) => isFollowed(label) && isCertain(label, true))),
    gained,
    factor,
    sameLabels: renamedLabels.size + replacedValues.size + added.length + droppedLabels.length === 0,
  };
}

function gainedLabels(view: VersionDiff, lineage: Lineage): Labels {
  const { labels } = lineage.subsets.after;
  if (Object.keys(labels).length === 0) return labels;
  const series = coveredSeries(view, lineage, 'after');
  // An old metric without samples does not show its labels. The one that folds usually add is `unit`.
  const added = view.before.metric(lineage.before ?? '')?.labelNames ? lineage.addedLabels : ['unit'];
  const constants = added.flatMap((label) => {
    const values = new Set(series.map((one) => labelValue(one.labels, label)));
    return values.size === 1 && !values.has('') ? [...values].map((value) => [label, value] as const) : [];
  });
  return { ...labels, ...Object.fromEntries(constants) };
}

export function coveredSeries(view: VersionDiff, lineage: Lineage, side: Side): StoredSeries[] {
  return (view[side].metric(lineage[side] ?? '')?.series ?? []).filter(({ labels }) => lineage.covers(side, labels));
}

/** Whether several series of that side belong to one of the other, because they were split or merged. */
export function sharesIdentities(view: VersionDiff, lineage: Lineage, side: Side): boolean {
  const series = coveredSeries(view, lineage, side);
  return new Set(series.map(({ labels }) => lineage.identity(side, labels))).size < series.length;
}

/** With `a` to `b` and `b` to `c`, a fixed query looks like an unfixed one, and a second run would move it again. */
export function isChained(view: VersionDiff, { before, after = '', renamedLabels }: Lineage): boolean {
  if ([...renamedLabels.values()].some((label) => renamedLabels.has(label))) return true;
  return before !== after && (view.lineage('before', after)?.after ?? after) !== after;
}
