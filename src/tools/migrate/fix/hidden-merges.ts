import { groupBy } from '../../../model/grouping.js';
import { labelValue } from '../../../model/labels.js';
import { nearlyEqual } from '../../diff/scale.js';
import type { Lineage, Side, StoredMetric, StoredSeries, VersionDiff } from '../../diff/version-diff.js';
import { nested, overlap, wordsOf } from '../../diff/words.js';
import { coveredSeries, sharesIdentities, type SafeRename } from './safe-renames.js';

/**
 * Looks for signs that the new series hold more than the old ones did, too weak for a finding but enough to stop a
 * rewrite. A new label does not always split the old series: it may bring in another metric, or list an enum's states.
 */
export function hiddenMerge(
  view: VersionDiff,
  metric: StoredMetric,
  lineage: Lineage,
  rename: SafeRename,
): string | undefined {
  const series = coveredSeries(view, lineage, 'after');
  const expected = totalIn(view, lineage, 'before') * (metric.role === 'bucket' ? 1 : rename.factor);
  const now = total(series);
  const hasValues = expected !== 0 && now !== 0;
  if (hasValues && nearlyEqual(expected, now)) return undefined;

  const partsBy = (label: string): StoredSeries[][] => [
    ...groupBy(series, ({ labels }) => [labelValue(labels, label)]).values(),
  ];
  const isSplit = lineage.addedLabels.length > 0 && series.length > 0 && sharesIdentities(view, lineage, 'after');
  const label = isSplit ? lineage.addedLabels.find((each) => partsBy(each).length > 1) : undefined;
  if (label !== undefined) {
    // Counters differ between two scrapes anyway. For them, only a part that equals the old total is evidence.
    const isGauge = metric.type === 'gauge' || metric.type === 'info';
    const disagrees = hasValues && (isGauge || partsBy(label).some((part) => nearlyEqual(total(part), expected)));
    if (disagrees || metric.name.endsWith('_info')) {
      return `${rename.name} has the new label ${label}, and its series do not add up to the old ones. Choose which of them to read.`;
    }
  }

  const mayBeSplit = isSplit || (series.length === 0 && lineage.addedLabels.length > 0);
  const hasNewValues = lineage.changes.some(({ id }) => id === 'label-value-added');
  const own = wordsIn(metric);
  const sibling = removedMetrics(view).find((other) => {
    if (other.role !== metric.role || other.type !== metric.type || overlap(own, wordsIn(other)) < 1 / 3) return false;
    const addsUp = hasValues && metric.type !== 'gauge' && nearlyEqual(expected + total(other.series), now);
    return mayBeSplit || addsUp || (hasNewValues && nested(own, wordsIn(other)));
  });
  return (
    sibling &&
    `${rename.name} may now include ${sibling.name}, which is gone. If so, declare both with "labels" under "renames".`
  );
}

export function totalIn(view: VersionDiff, lineage: Lineage, side: Side): number {
  return total(coveredSeries(view, lineage, side));
}

function total(series: readonly StoredSeries[]): number {
  return series.reduce((sum, { value }) => sum + value, 0);
}

function wordsIn({ family }: StoredMetric): string[] {
  return wordsOf(family).filter((word) => word !== 'total');
}

const removedIn = new WeakMap<VersionDiff, StoredMetric[]>();

function removedMetrics(view: VersionDiff): StoredMetric[] {
  const removed =
    removedIn.get(view) ??
    view.before.names.flatMap((name) => (view.lineage('before', name)?.after ? [] : (view.before.metric(name) ?? [])));
  removedIn.set(view, removed);
  return removed;
}
