import { groupBy } from '../../model/grouping.js';
import type { DeclaredRename } from './exposition.js';

/** The user's renames, with a record of which ones the pages bore out. */
export class DeclaredRenames {
  private readonly all: readonly DeclaredRename[];
  private readonly byLabel: ReadonlyMap<string | undefined, readonly DeclaredRename[]>;
  private readonly used = new Set<DeclaredRename>();

  constructor(renames: readonly DeclaredRename[] = []) {
    this.all = renames;
    this.byLabel = groupBy(renames, ({ label }) => [label]);
  }

  ofMetrics(): readonly DeclaredRename[] {
    return this.byLabel.get(undefined) ?? [];
  }

  /** The renames of a label and of its values. Those that name the metric come first. */
  ofLabel(metric: string, label: string): DeclaredRename[] {
    const renames = this.byLabel.get(label) ?? [];
    return [metric, undefined].flatMap((scope) => renames.filter((rename) => rename.metric === scope));
  }

  use(rename: DeclaredRename): void {
    this.used.add(rename);
  }

  unused(): DeclaredRename[] {
    return this.all.filter((rename) => !this.used.has(rename));
  }
}
