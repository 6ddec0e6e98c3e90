import type { Change } from '../../diff/change.js';
import type { Lineage, Side, VersionDiff } from '../../diff/version-diff.js';
import type { QueryInput, SeriesTable } from './input.js';
import { type Labelling, expositionTable } from './exposition-tables.js';

/** The two pages of one view, as the inputs of queries. A name's series are built when it is first read. */
export class ExpositionInputs {
  private readonly inputs = new Map<string, QueryInput>();

  constructor(
    private readonly view: VersionDiff,
    private readonly labelling: Labelling,
    private readonly nextId: () => number,
  ) {}

  private changesOf(name: string): readonly Change[] {
    const [before, after] = [this.view.lineage('before', name), this.view.lineage('after', name)];
    const own = (before?.changes ?? []).concat(after?.changes ?? []);
    return own.length > 1 ? [...new Set(own)] : own;
  }

  input(name: string): QueryInput {
    let input = this.inputs.get(name);
    if (!input) this.inputs.set(name, (input = this.build(name)));
    return input;
  }

  private build(name: string): QueryInput {
    const { view } = this;
    const [old, now] = [view.lineage('before', name), view.lineage('after', name)];
    const changes = this.changesOf(name);
    const before = old && this.table(old, 'before');
    const same = before && now && changes.length === 0 && view.before.metric(name)?.series.length;
    const origin = this.originOf(old ?? now, name);
    const respelled = [old, now].flatMap((lineage) =>
      [...(lineage?.replacedValues.keys() ?? [])].flatMap((label) => [
        label,
        lineage?.renamedLabels.get(label) ?? label,
      ]),
    );
    return {
      id: this.nextId(),
      name,
      origin,
      isAlias: !old && origin !== name,
      tables: { before, after: same ? before : now && this.table(now, 'after') },
      respelled: new Set(respelled.map((label) => this.labelling.targets.storedName(label))),
      changes,
    };
  }

  private table(lineage: Lineage, side: Side): SeriesTable {
    const metric = (of: Side): ReturnType<VersionDiff['before']['metric']> => {
      const name = lineage[of];
      return name === undefined ? undefined : this.view[of].metric(name);
    };
    const origin = this.originOf(lineage, `${side} ${lineage[side] ?? ''}`);
    return expositionTable({ lineage, before: metric('before'), after: metric('after') }, side, origin, this.labelling);
  }

  /** The first of the new names under which the data is served, where it is on both pages. */
  private originOf(lineage: Lineage | undefined, otherwise: string): string {
    return (
      (lineage?.before === undefined ? undefined : this.view.lineage('before', lineage.before)?.after) ?? otherwise
    );
  }
}
