import { seriesText } from '../../../model/labels.js';
import type { Change } from '../../diff/change.js';
import { isUsualDrift } from '../../diff/scale.js';
import type { Lineage, StoredMetric, VersionDiff } from '../../diff/version-diff.js';
import { hiddenMerge, totalIn } from './hidden-merges.js';
import { reasonFor } from './reasons.js';
import { coveredSeries, isSafeChange, type SafeRename } from './safe-renames.js';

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
  const reason = hiddenMerge(view, metric, lineage, rename);
  return reason === undefined ? undefined : { reason };
}

export function targetClash(metric: string, label: string): string {
  return (
    `The label ${label} of ${metric} may also be set by its target, so what to write depends on honor_labels. ` +
    'If the target does not set it, list the labels that it does set under "targetLabels".'
  );
}

/** A gauge that is read with `rate`, and kept its help and its values, was a counter with the wrong type. */
function typeBlocker({ changes, view, lineage }: Subject, { from, metric, message }: Change): Blocker {
  const [old, now] = [totalIn(view, lineage, 'before'), totalIn(view, lineage, 'after')];
  const sameMeaning =
    from === 'gauge' &&
    (old === 0 || now === 0 || isUsualDrift(now / old)) &&
    lineage.changes.every(({ labels, where }) => !labels && !where) &&
    !changes.some((change) => change.id === 'help-changed' && change.metric === metric);
  const reason = `The type changed: ${message} Check what the query should compute now.`;
  return { reason, unless: sameMeaning ? 'counter-function' : undefined };
}
