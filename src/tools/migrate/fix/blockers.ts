import { groupBy } from '../../../model/grouping.js';
import { labelValue, seriesText } from '../../../model/labels.js';
import type { Change } from '../../diff/change.js';
import { nearlyEqual } from '../../diff/scale.js';
import type { Lineage, StoredMetric, StoredSeries, VersionDiff } from '../../diff/version-diff.js';
import { overlap, wordsOf } from '../../diff/words.js';
import { reasonFor } from './reasons.js';
import { coveredSeries, isSafeChange, sharesIdentities, type SafeRename } from './safe-renames.js';

/** Why the new series do not mean what the old ones did, so that new names alone would give a wrong query. */
export interface Blocker {
  readonly reason: string;
  /** A query is still right if it uses a counter function, or if its matchers exclude the merged series. */
  readonly unless?: 'counter-function' | 'merged-excluded';
}

interface Subject {
  readonly changes: readonly Change[];
  readonly view: VersionDiff;
  readonly metric: StoredMetric;
  readonly lineage: Lineage;
  readonly targetLabels: ReadonlySet<string>;
}

export function blockerOf(subject: Subject, rename: SafeRename | undefined): Blocker | undefined {
  const { view, metric, lineage, targetLabels } = subject;
  const find = (id: Change['id']): Change | undefined => lineage.changes.find((change) => change.id === id);
  if (lineage.changes.length === 0) return undefined;
  if (!rename) {
    const guess = lineage.changes.find((change) => change.to !== undefined && !isSafeChange(change));
    const cause = (lineage.rescaled ? find('unit-changed') : undefined) ?? guess ?? find('metric-removed');
    return cause && { reason: reasonFor(cause) };
  }
  const { before, after } = lineage.subsets;
  const clash = Object.keys({ ...before.labels, ...after.labels }).find((label) => targetLabels.has(label));
  if (clash !== undefined) return { reason: targetClash(metric.name, clash) };
  if (rename.factor !== 1 && metric.role === 'native') {
    return { reason: `${metric.name} is a native histogram in a new unit, and its buckets cannot be converted.` };
  }
  if (view.after.metric(rename.name)?.series.length && coveredSeries(view, lineage, 'after').length === 0) {
    return { reason: `The rewrite would select nothing: there is no ${seriesText(rename.name, after.labels)}.` };
  }
  const [retyped, merged] = [find('type-changed'), find('metric-merged')];
  if (retyped && (retyped.from === 'counter' || retyped.to === 'counter')) return typeBlocker(subject, retyped);
  if (merged) return { reason: `${merged.message} Add a matcher for the old series.`, unless: 'merged-excluded' };
  return splitBlocker(subject, rename);
}

export function targetClash(metric: string, label: string): string {
  return (
    `The label ${label} of ${metric} may also be set by its target, so what to write depends on honor_labels. ` +
    'If the target does not set it, list the labels that it does set under "targetLabels".'
  );
}

/** A gauge that was only ever read with `rate`, and whose help text is the same, was a counter with the wrong type. */
function typeBlocker({ changes, lineage }: Subject, { from, metric, message }: Change): Blocker {
  const sameMeaning =
    from === 'gauge' &&
    lineage.changes.every(({ labels, where }) => !labels && !where) &&
    !changes.some((change) => change.id === 'help-changed' && change.metric === metric);
  const reason = `The type changed: ${message} Check what the query should compute now.`;
  return { reason, unless: sameMeaning ? 'counter-function' : undefined };
}

/** A new label does not always split the old series. It may bring in another metric, or list the states of an enum. */
function splitBlocker({ view, metric, lineage }: Subject, rename: SafeRename): Blocker | undefined {
  const series = coveredSeries(view, lineage, 'after');
  const partsBy = (label: string): StoredSeries[][] => [
    ...groupBy(series, ({ labels }) => [labelValue(labels, label)]).values(),
  ];
  const label = lineage.addedLabels.find((each) => partsBy(each).length !== 1);
  if (label === undefined || (series.length > 0 && !sharesIdentities(view, lineage, 'after'))) return undefined;
  const total = (list: readonly StoredSeries[]): number => list.reduce((sum, { value }) => sum + value, 0);
  const [old, now] = [total(coveredSeries(view, lineage, 'before')), total(series)];
  const expected = metric.role === 'bucket' ? old : old * rename.factor;
  const hasValues = old !== 0 && now !== 0;
  if (hasValues && nearlyEqual(expected, now)) return undefined;

  const start = `${rename.name} has the new label ${label}`;
  // Counters differ between two scrapes anyway. For them, only a part that equals the old total is evidence.
  const isCumulative = metric.type !== 'gauge' && metric.type !== 'info';
  const disagrees = hasValues && (!isCumulative || partsBy(label).some((part) => nearlyEqual(total(part), expected)));
  if (disagrees || (series.length > 0 && metric.name.endsWith('_info'))) {
    return { reason: `${start}, and its series do not add up to the old ones. Choose which of them to read.` };
  }
  const sibling = view.before.names.find((name) => isRemovedSibling(view, metric, name));
  return sibling === undefined
    ? undefined
    : {
        reason: `${start}, and may now include ${sibling}, which is gone. Declare both with "labels" under "renames".`,
      };
}

function isRemovedSibling(view: VersionDiff, metric: StoredMetric, name: string): boolean {
  const other = view.before.metric(name);
  if (other?.role !== metric.role || other.type !== metric.type || view.lineage('before', name)?.after) return false;
  const words = ({ family }: StoredMetric): string[] => wordsOf(family).filter((word) => word !== 'total');
  return overlap(words(metric), words(other)) >= 1 / 3;
}
