import { type Labels, labelValue, setLabel } from '../../../model/labels.js';
import { ANY } from '../../queries/promql/syntax.js';
import { type Fingerprint, hashText, mix } from './fingerprint.js';

/** Stands for the value of a target label. That value is unknown, but the same on all series of both sides. */
export const TARGET = '\uE001';

/** Labels without `__name__`. Equal sets are one object, so they can be compared and used as keys directly. */
export interface LabelSet {
  readonly labels: Labels;
  readonly fingerprint: Fingerprint;
  /** Some value is `ANY`. */
  readonly hasWildcard: boolean;
}

export type Projection = (set: LabelSet) => LabelSet;

/** Creates label sets, and caches the result of each `by`, `without`, `on` and `ignoring` on them. */
export class LabelSets {
  private readonly sets = new Map<number, LabelSet>();
  private readonly projections = new Map<string, Projection>();
  private readonly pairs = new Map<string, Map<string, readonly [high: number, low: number]>>();
  readonly empty = this.of({});

  /** `labels` must have no empty value. */
  of(labels: Labels): LabelSet {
    const key = this.keyOf(labels);
    let set = this.sets.get(key);
    if (!set) {
      const hasWildcard = Object.values(labels).some((value) => value.includes(ANY));
      set = { labels, hasWildcard, fingerprint: mix(key % 2 ** 21, key / 2 ** 21) };
      this.sets.set(key, set);
    }
    return set;
  }

  /** Returns a 53-bit hash that ignores the order of the labels. It is much faster than sorting and joining them. */
  keyOf(labels: Labels): number {
    let high = 0;
    let low = 0;
    for (const name in labels) {
      const hash = this.hashOf(name, labels[name] ?? '');
      high = (high + hash[0]) | 0;
      low = (low + hash[1]) | 0;
    }
    return (high >>> 0) * 2 ** 21 + (low >>> 11);
  }

  /** Returns the set with some labels changed. An empty value removes its label. */
  with(set: LabelSet, changes: Iterable<readonly [name: string, value: string]>): LabelSet {
    const labels = new Map([...Object.entries(set.labels), ...changes]);
    return this.of(Object.fromEntries([...labels].filter(([, value]) => value !== '')));
  }

  keeping(names: readonly string[]): Projection {
    return this.projection(true, names);
  }

  dropping(names: readonly string[]): Projection {
    return names.length === 0 ? (set) => set : this.projection(false, names);
  }

  /** Returns a cached version of `change`. Callers with the same key share one cache. */
  cached(key: string, change: Projection): Projection {
    let projection = this.projections.get(key);
    if (!projection) {
      const results = new Map<LabelSet, LabelSet>();
      projection = (set) => {
        let result = results.get(set);
        if (!result) results.set(set, (result = change(set)));
        return result;
      };
      this.projections.set(key, projection);
    }
    return projection;
  }

  private hashOf(name: string, value: string): readonly [number, number] {
    let values = this.pairs.get(name);
    if (!values) this.pairs.set(name, (values = new Map<string, [number, number]>()));
    let hash = values.get(value);
    if (!hash)
      values.set(value, (hash = [hashText(value, hashText(name, 0)) | 0, hashText(value, hashText(name, 1)) | 0]));
    return hash;
  }

  private projection(keeps: boolean, names: readonly string[]): Projection {
    if (keeps && names.length === 0) return () => this.empty;
    return this.cached(JSON.stringify([keeps, names.toSorted()]), ({ labels }) => {
      const kept: Record<string, string> = {};
      for (const name of Object.keys(labels)) {
        if (names.includes(name) === keeps) setLabel(kept, name, labelValue(labels, name));
      }
      return this.of(kept);
    });
  }
}
