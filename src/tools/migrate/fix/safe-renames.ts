import { FINDINGS } from '../../diff/findings.js';
import type { Change } from '../../diff/change.js';
import type { Diff, Lineage, VersionDiff } from '../../diff/version-diff.js';
import { labelValue } from '../../../model/labels.js';

/** The part of a lineage that is certain enough to write into queries. */
export interface SafeRename {
  readonly name: string;
  /** Old name to new name. */
  readonly labels: ReadonlyMap<string, string>;
  /** By old label name: old spelling to new spelling. */
  readonly values: ReadonlyMap<string, ReadonlyMap<string, string>>;
  /** The new series have exactly the labels of the old. */
  readonly sameLabels: boolean;
}

const RESPELLINGS = ['label-value-respelled', 'bucket-respelled', 'quantile-respelled'];

/** Whether a change only gives the same thing another name. */
export function isPureRename({ id, confidence }: Change): boolean {
  return confidence !== 'likely' && FINDINGS[id].fixable === true;
}

/** How queries must follow an old series name, or `undefined` if they cannot do so safely. */
export function safeRenameOf(view: VersionDiff, name: string): SafeRename | undefined {
  const lineage = view.lineage('before', name);
  if (lineage?.after === undefined || isChained(view, lineage)) return undefined;
  if (view.lineages('before', name).length > 1 || Object.keys(lineage.subsets.after.labels).length > 0)
    return undefined;
  const { changes, renamedLabels, replacedValues, addedLabels, droppedLabels } = lineage;
  if (
    changes.some((change) => change.id === 'unit-changed' || (change.id === 'metric-renamed' && !isPureRename(change)))
  ) {
    return undefined;
  }
  const certain = (label: string, ids: readonly string[]): boolean =>
    changes.some((change) => change.label === label && ids.includes(change.id) && isPureRename(change));
  const labels = new Map([...renamedLabels].filter(([label]) => certain(label, ['label-renamed'])));
  const followed = (label: string): boolean => labels.has(label) || !renamedLabels.has(label);
  return {
    name: lineage.after,
    labels,
    values: new Map([...replacedValues].filter(([label]) => followed(label) && certain(label, RESPELLINGS))),
    sameLabels: renamedLabels.size + replacedValues.size + addedLabels.length + droppedLabels.length === 0,
  };
}

/** With `a` to `b` and `b` to `c`, a fixed query looks like an unfixed one, and a second run would move it again. */
function isChained(view: VersionDiff, { before, after = '', renamedLabels }: Lineage): boolean {
  if ([...renamedLabels.values()].some((label) => renamedLabels.has(label))) return true;
  return before !== after && (view.lineage('before', after)?.after ?? after) !== after;
}

/** The moves of all old series names, across the Prometheus versions that were compared. */
export class SafeRenames {
  readonly oldNames: ReadonlySet<string>;
  private readonly views: readonly VersionDiff[];
  private readonly targetLabels: ReadonlySet<string>;
  private readonly moves = new Map<string, (SafeRename | undefined)[]>();

  constructor({ views }: Diff, targetLabels: readonly string[] = []) {
    this.targetLabels = new Set(['job', 'instance', ...targetLabels]);
    this.views = views;
    this.oldNames = new Set(views[0]?.before.names);
  }

  /** Only the spelling of bounds depends on the version; take that from `spellings`. */
  of(name: string): SafeRename | undefined {
    return this.inEachView(name)[0];
  }

  isChained(name: string): boolean {
    return this.views.some((view) => {
      const lineage = view.lineage('before', name);
      return lineage !== undefined && isChained(view, lineage);
    });
  }

  /** Whether the old series may have the label. */
  mayHave(name: string, label: string): boolean {
    return this.views[0]?.before.metric(name)?.labelNames?.includes(label) ?? true;
  }

  /**
   * For a label that a query names and that moved: its old or new name, if the target sets that too. The metric's own
   * is then stored with `exported_` in front, or under `honor_labels` in place of the target's.
   */
  sharedWithTarget(name: string, label: string): string | undefined {
    const move = this.of(name);
    const exposed = label.replace(/^exported_/, '');
    if (this.targetLabels.has(exposed) && (move?.labels.has(exposed) || move?.values.has(exposed))) return exposed;
    const to = move?.labels.get(label);
    return to !== undefined && this.targetLabels.has(to) ? to : undefined;
  }

  /** Whether all the values of a label that occurred were respelled, and this is one that did not occur. */
  hidesSpelling(name: string, label: string, value: string): boolean {
    const spellings = this.of(name)?.values.get(label);
    if (!spellings || value === '' || spellings.has(value) || [...spellings.values()].includes(value)) return false;
    const series = this.views[0]?.before.metric(name)?.series ?? [];
    return series.every(({ labels }) => spellings.has(labelValue(labels, label)));
  }

  /** The old values of a label that are now spelled otherwise under some version. */
  respelled(name: string, label: string): string[] {
    return this.inEachView(name).flatMap((move) => [...(move?.values.get(label)?.keys() ?? [])]);
  }

  /** What an old value is now, under each version where it selected something. */
  spellings(name: string, label: string, value: string): string[] {
    const spellings = this.inEachView(name).flatMap((move, index) => {
      const replacement = move?.values.get(label)?.get(value);
      if (replacement !== undefined) return [replacement];
      const bounds = label === 'le' || label === 'quantile' ? this.views[index]?.before.metric(name)?.bounds : [];
      return bounds?.some(({ text }) => text === value) ? [value] : [];
    });
    return spellings.length > 0 ? [...new Set(spellings)] : [value];
  }

  private inEachView(name: string): (SafeRename | undefined)[] {
    const moves = this.moves.get(name) ?? this.views.map((view) => safeRenameOf(view, name));
    this.moves.set(name, moves);
    return moves;
  }
}
