import type { Bound } from '../../model/family.js';
import { distinct, withoutEmpty } from './label-sets.js';
import { knownBounds, knownLabels } from './profile.js';
import {
  amountOf,
  boundAt,
  boundLabel,
  boundsIn,
  seriesNames,
  storedBoundText,
  valueAt,
  type Major,
  type StoredFamily,
} from './stored-family.js';
import type { SeriesRole, StoredMetric, StoredExposition, StoredSeries } from './version-diff.js';

export function storedExposition(families: Iterable<StoredFamily>, major: Major): StoredExposition {
  const metrics = new Map<string, StoredMetric>();
  for (const family of families) {
    for (const [role, name] of seriesNames(family)) {
      metrics.set(name, new LazyMetric(name, role, family, major, metrics.get(name)));
    }
  }
  return { names: [...metrics.keys()], metric: (name) => metrics.get(name) };
}

class LazyMetric implements StoredMetric {
  readonly family: string;
  readonly type: StoredMetric['type'];
  private builtSeries: readonly StoredSeries[] | undefined;
  private builtLabelNames: readonly string[] | undefined;
  private builtBounds: readonly Bound[] | undefined;

  constructor(
    readonly name: string,
    readonly role: SeriesRole,
    private readonly source: StoredFamily,
    private readonly major: Major,
    /** Another family's series of this name, as when a gauge `x_count` exists next to a histogram `x`. */
    private readonly namesake: StoredMetric | undefined,
  ) {
    this.family = source.name;
    this.type = source.type;
  }

  get labelNames(): readonly string[] | undefined {
    if (this.builtLabelNames) return this.builtLabelNames;
    const names = knownLabels(this.source);
    const label = this.boundLabel();
    return (this.builtLabelNames = names && label ? [...names, label] : names);
  }

  get bounds(): readonly Bound[] {
    if (this.builtBounds) return this.builtBounds;
    const served = (this.boundLabel() && knownBounds(this.source)) ?? [];
    const stored = new Map(served.map((bound) => [storedBoundText(this.source, bound, this.major), bound.value]));
    return (this.builtBounds = [...stored].map(([text, value]) => ({ text, value })));
  }

  get series(): readonly StoredSeries[] {
    return (this.builtSeries ??= this.namesake ? distinct([...this.namesake.series, ...this.build()]) : this.build());
  }

  private boundLabel(): 'le' | 'quantile' | undefined {
    return this.role === 'bucket' || this.role === 'quantile' ? boundLabel(this.source) : undefined;
  }

  private build(): StoredSeries[] {
    const { role, source, major } = this;
    const label = this.boundLabel();
    const served = (label && knownBounds(source)) ?? [];
    const texts = new Map(served.map((bound) => [bound.text, storedBoundText(source, bound, major)]));
    const series: StoredSeries[] = [];
    for (const row of distinct(source.rows)) {
      const labels = withoutEmpty(row.labels);
      if (label === undefined) {
        const value = role === 'sum' || role === 'count' ? row[role] : amountOf(row);
        if (value !== undefined) series.push({ labels, value });
        continue;
      }
      let previous: string | undefined;
      for (const entry of boundsIn(row)) {
        const text = texts.get(boundAt(entry).text) ?? '';
        if (text !== previous) series.push({ labels: { ...labels, [label]: text }, value: valueAt(entry) });
        previous = text;
      }
    }
    return series;
  }
}
