import { PrombridgeError } from '../../model/errors.js';
import { groupBy } from '../../model/grouping.js';
import type { DeclaredMetricRename, DeclaredRename } from './exposition.js';

/** The user's renames, with a record of which ones matched the expositions. */
export class DeclaredRenames {
  private readonly all: readonly DeclaredRename[];
  private readonly byLabel: ReadonlyMap<string | undefined, readonly DeclaredRename[]>;
  private readonly used = new Set<DeclaredRename>();

  constructor(renames: readonly DeclaredRename[] = []) {
    renames.forEach(checkRename);
    this.all = renames;
    this.byLabel = groupBy(renames, ({ label }) => [label]);
  }

  ofMetrics(): DeclaredMetricRename[] {
    return this.all.filter((rename) => rename.label === undefined);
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

/** The configuration's schema cannot express these rules, and callers of the API have no schema. */
function checkRename(rename: DeclaredRename, index: number): void {
  const { labels, where, factor } = rename as Partial<DeclaredMetricRename>;
  const refuse = (reason: string): never => {
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', `renames[${index}], to ${rename.to}: ${reason}`);
  };
  if (rename.label !== undefined && (labels ?? where ?? factor) !== undefined) {
    refuse('"labels", "where" and "factor" describe a metric. Declare the label in a separate entry.');
  }
  if (factor !== undefined && !(factor > 0 && Number.isFinite(factor))) refuse('"factor" must be a number above 0.');
  for (const [name, value] of Object.entries<unknown>({ ...where, ...labels })) {
    if (['__name__', 'le', 'quantile'].includes(name)) refuse(`the label ${name} cannot select a metric's series.`);
    if (typeof value !== 'string' || value === '')
      refuse(`the value of ${name} must be text that is not empty. Put a number in quotes.`);
  }
}
