import { type Labels, labelValue, setLabel } from '../../../model/labels.js';
import { type LabelSet, type LabelSets, TARGET } from '../algebra/label-sets.js';

/** Does to a page's labels what a scrape does: adds the target's, and moves aside those that they would hide. */
export class TargetLabels {
  readonly names: ReadonlySet<string>;
  private readonly scraped = new Map<number, LabelSet>();

  constructor(
    configured: readonly string[],
    private readonly sets: LabelSets,
  ) {
    this.names = new Set(['job', 'instance', ...configured]);
  }

  storedName(exposed: string): string {
    return this.names.has(exposed) ? `exported_${exposed}` : exposed;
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
