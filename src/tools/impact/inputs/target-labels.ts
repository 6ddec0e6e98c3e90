import { type Labels, labelValue, setLabel } from '../../../model/labels.js';
import { type LabelSet, type LabelSets, TARGET } from '../algebra/label-sets.js';
import { underscored } from './queried-names.js';

/** Changes exposed labels as a scrape does. It adds the target labels, and renames own labels that collide with them. */
export class TargetLabels {
  private readonly scraped = new Map<number, LabelSet>();

  constructor(
    private readonly names: ReadonlySet<string>,
    private readonly sets: LabelSets,
    /** Prometheus 2 gets underscores in place of dots. */
    private readonly usesUnderscores: boolean,
  ) {}

  storedName(exposed: string): string {
    const name = this.usesUnderscores ? underscored(exposed) : exposed;
    return this.names.has(name) ? `exported_${name}` : name;
  }

  scrape(exposed: Labels): LabelSet {
    const key = this.sets.keyOf(exposed);
    let set = this.scraped.get(key);
    if (set) return set;
    const labels: Record<string, string> = {};
    for (const name of Object.keys(exposed)) {
      let stored = this.storedName(name);
      while (stored !== name && Object.hasOwn(exposed, stored)) stored = `exported_${stored}`;
      setLabel(labels, stored, labelValue(exposed, name));
    }
    for (const name of this.names) setLabel(labels, name, TARGET);
    set = this.sets.of(labels);
    this.scraped.set(key, set);
    return set;
  }
}
