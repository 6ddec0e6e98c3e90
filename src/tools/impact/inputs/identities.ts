import type { Lineage, Side } from '../../diff/version-diff.js';
import type { Labels } from '../../../model/labels.js';
import type { LabelSet, LabelSets } from '../algebra/label-sets.js';

/** Returns a key that is equal for all series that hold the same data, on either side. */
export type Identify = (exposed: Labels, stored: LabelSet) => LabelSet;

/** Caches identities across metrics, because a label change usually affects many metrics with the same label sets. */
export class Identities {
  private readonly known = new Map<string, Map<LabelSet, LabelSet>>();

  constructor(private readonly sets: LabelSets) {}

  of(lineage: Lineage, side: Side): Identify {
    const { renamedLabels, droppedLabels, addedLabels, replacedValues, subsets, changes } = lineage;
    const selected = Object.keys({ ...subsets.before.labels, ...subsets.after.labels });
    if (renamedLabels.size + droppedLabels.length + addedLabels.length + replacedValues.size + selected.length === 0)
      return (_, stored) => stored;
    const replacements = changes.flatMap((change) => (change.replacements ? [change.label, change.replacements] : []));
    const key = JSON.stringify([side, [...renamedLabels], droppedLabels, addedLabels, replacements, subsets]);
    const known = this.known.get(key) ?? new Map<LabelSet, LabelSet>();
    this.known.set(key, known);
    return (exposed, stored) => {
      let identity = known.get(stored);
      if (!identity) {
        // The metric's name comes first, and is left out so that other metrics can share the entry.
        const text = lineage.identity(side, exposed);
        known.set(stored, (identity = this.sets.of({ identity: text.slice(text.indexOf('{')) })));
      }
      return identity;
    };
  }
}

/** Whether several series of one side can share an identity. */
export function splitsOrMerges({ droppedLabels, addedLabels, replacedValues }: Lineage): boolean {
  return droppedLabels.length + addedLabels.length + replacedValues.size > 0;
}
