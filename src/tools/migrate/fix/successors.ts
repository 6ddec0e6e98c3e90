import { labelValue } from '../../../model/labels.js';
import type { Diff, Lineage, StoredMetric, VersionDiff } from '../../diff/version-diff.js';
import { targetLabelNames } from '../../impact/targets.js';
import { blockerOf, targetClash, type Blocker } from './blockers.js';
import type { LabelMapping, ResultLabels } from './result-labels.js';
import { isChained, safeRenameOf, type SafeRename } from './safe-renames.js';

/** Where the series of each old name are now. */
export class Successors {
  readonly oldNames: ReadonlySet<string>;
  private readonly targetLabels: ReadonlySet<string>;
  private readonly byName = new Map<string, readonly Successor[]>();

  constructor(
    private readonly diff: Diff,
    targetLabels: readonly string[] | undefined,
  ) {
    this.targetLabels = targetLabelNames(targetLabels).possible;
    this.oldNames = new Set(diff.views[0]?.before.names);
  }

  /** The main successor, then one for each label value that moved to a metric of its own. */
  of(name: string): readonly Successor[] {
    let successors = this.byName.get(name);
    if (!successors) {
      const { diff, targetLabels } = this;
      const [view] = diff.views;
      const metric = view?.before.metric(name);
      const lineages = view?.lineages('before', name) ?? [];
      successors = view && metric ? lineages.map((each) => new Successor(diff, view, metric, each, targetLabels)) : [];
      this.byName.set(name, successors);
    }
    return successors;
  }
}

/** One lineage of an old name, across the Prometheus versions that were compared. */
export class Successor {
  /** Only the spelling of bounds depends on the version. Take that from `spellings`. */
  readonly rename: SafeRename | undefined;
  readonly isChained: boolean;
  readonly blocker: Blocker | undefined;
  /** The labels that a selector of these series gives. */
  readonly labels: ResultLabels;
  private readonly inEachView: readonly { readonly view: VersionDiff; readonly rename: SafeRename | undefined }[];

  constructor(
    diff: Diff,
    view: VersionDiff,
    readonly metric: StoredMetric,
    readonly lineage: Lineage,
    private readonly targetLabels: ReadonlySet<string>,
  ) {
    const index = view.lineages('before', metric.name).indexOf(lineage);
    this.inEachView = diff.views.map((each) => ({
      view: each,
      rename: safeRenameOf(each, each.lineages('before', metric.name)[index] ?? lineage),
    }));
    this.rename = this.inEachView[0]?.rename;
    this.isChained = isChained(view, lineage);
    this.blocker = blockerOf({ changes: diff.changes, view, metric, lineage, targetLabels }, this.rename);
    const shared = [...targetLabels].flatMap((label) => [label, `exported_${label}`]);
    const candidates = new Set(['__name__', ...(metric.labelNames ?? []), ...shared]);
    const known = new Map([...candidates].map((label) => [label, this.mappings(label)]));
    this.labels = { known, open: metric.labelNames === undefined };
  }

  /** The name to write in queries. */
  get name(): string {
    return this.rename?.name ?? this.metric.name;
  }

  /** Whether a rewrite needs more than new names and spellings: matchers to add or remove, or a factor. */
  get isRestructured(): boolean {
    const { before, after } = this.lineage.subsets;
    const selects = Object.keys({ ...before.labels, ...after.labels }).length > 0;
    return this.rename !== undefined && (selects || this.rename.factor !== 1);
  }

  /** Whether the old series may have the label. */
  mayHave(label: string): boolean {
    return this.metric.labelNames?.includes(label) ?? true;
  }

  /** Whether every value of a label that occurred was respelled, and this one did not occur. */
  hidesSpelling(label: string, value: string): boolean {
    const spellings = this.rename?.values.get(label);
    if (!spellings || value === '' || spellings.has(value) || [...spellings.values()].includes(value)) return false;
    return this.metric.series.every(({ labels }) => spellings.has(labelValue(labels, label)));
  }

  /** The old values of a label that have a new spelling on some Prometheus version. */
  respelled(label: string): string[] {
    return this.inEachView.flatMap(({ rename }) => [...(rename?.values.get(label)?.keys() ?? [])]);
  }

  /** What an old value is now, on each Prometheus version where it selected something. */
  spellings(label: string, value: string): string[] {
    const spellings = this.inEachView.flatMap(({ view, rename }) => {
      const replacement = rename?.values.get(label)?.get(value);
      if (replacement !== undefined) return [replacement];
      const bounds = label === 'le' || label === 'quantile' ? view.before.metric(this.metric.name)?.bounds : [];
      return bounds?.some(({ text }) => text === value) ? [value] : [];
    });
    return spellings.length > 0 ? [...new Set(spellings)] : [value];
  }

  private mappings(label: string): LabelMapping[] {
    const { rename, metric } = this;
    if (label === '__name__') return [{ name: label, respelled: this.name !== metric.name }];
    const shared = this.sharedWithTarget(label);
    if (shared !== undefined) return [{ name: label, respelled: false, doubt: targetClash(metric.name, shared) }];
    if (!this.mayHave(label)) return [];
    const factor = label === 'le' && metric.role === 'bucket' && rename?.factor !== 1 ? rename?.factor : undefined;
    const respelled = factor !== undefined || this.respelled(label).length > 0;
    return [{ name: rename?.labels.get(label) ?? label, respelled, factor }];
  }

  /**
   * For a label that changed: its old or new name, if the target may set that label too. The metric's own label is then
   * stored with `exported_` in front. With `honor_labels`, it replaces the target's label instead.
   */
  private sharedWithTarget(label: string): string | undefined {
    const { rename, targetLabels } = this;
    const exposed = label.replace(/^exported_/, '');
    if (targetLabels.has(exposed) && (rename?.labels.has(exposed) || rename?.values.has(exposed))) return exposed;
    const to = rename?.labels.get(label);
    return to !== undefined && targetLabels.has(to) ? to : undefined;
  }
}
