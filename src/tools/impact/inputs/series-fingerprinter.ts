import type { Lineage, Side, StoredMetric } from '../../diff/version-diff.js';
import { type Fingerprint, fingerprintOf, mix, multiply, subtract } from '../algebra/fingerprint.js';
import type { LabelSet } from '../algebra/label-sets.js';
import { ALWAYS } from '../algebra/presence.js';
import { type SeriesGroup, groupSeries, NATIVE_HISTOGRAM, OPTIONAL } from '../algebra/series.js';
import { splitsOrMerges } from './identities.js';
import type { InputSeries } from './input.js';
import type { InputRow } from './synthetic-series.js';

export interface IdentifiedRow {
  readonly row: InputRow;
  readonly set: LabelSet;
  /** Shared by the series that hold the same data, whatever their side and spelling. */
  readonly identity: LabelSet;
}

export function byIdentity(placed: readonly IdentifiedRow[]): Map<LabelSet, SeriesGroup<IdentifiedRow>> {
  return groupSeries(placed, ({ identity }) => identity);
}

/**
 * Gives a metric's series their fingerprints, such that what became of a series has the value that it had: under
 * another name or spelling the same, and as the parts of a split the same in total.
 */
export class SeriesFingerprinter {
  private readonly seed: Fingerprint;
  private readonly flags: number;
  private readonly scale: Fingerprint;

  constructor(
    private readonly metric: StoredMetric,
    private readonly lineage: Lineage,
    side: Side,
    origin: string,
    flags: number,
  ) {
    this.seed = fingerprintOf(origin);
    this.scale = side === 'after' && lineage.rescaled ? this.seed : 1;
    this.flags = flags | (metric.role === 'native' ? NATIVE_HISTOGRAM : 0);
  }

  fingerprint(placed: readonly IdentifiedRow[], seenIn: InputSeries['seenIn']): InputSeries[] {
    const whole = (one: IdentifiedRow): InputSeries => this.series(one, one.identity, seenIn);
    const part = (one: IdentifiedRow): InputSeries => this.series(one, one.set, seenIn);
    const isSplit =
      splitsOrMerges(this.lineage) && new Set(placed.map(({ identity }) => identity)).size < placed.length;
    if (!isSplit) return placed.map(whole);
    // Quantiles do not add up, and an info series is 1 however it is split.
    const addsUp = this.metric.role !== 'quantile' && this.metric.type !== 'info';
    return [...byIdentity(placed).values()].flatMap(([first, ...others]) => {
      const parts = others.map(part);
      return [addsUp || parts.length === 0 ? parts.reduce(less, whole(first)) : part(first), ...parts];
    });
  }

  private series({ row, set }: IdentifiedRow, key: LabelSet, seenIn: InputSeries['seenIn']): InputSeries {
    const hash = mix(this.seed, key.fingerprint);
    const isInfo = this.metric.type === 'info';
    return {
      name: this.metric.name,
      set,
      value: isInfo ? 1 : multiply(hash, this.scale),
      presence: seenIn === 'old' ? mix(hash, 0) : ALWAYS,
      flags: this.flags | (seenIn === 'old' || row.extra ? OPTIONAL : 0),
      known: undefined,
      windowTerm: isInfo ? 0 : mix(hash, 1),
      seenIn,
    };
  }
}

function less(whole: InputSeries, part: InputSeries): InputSeries {
  return {
    ...whole,
    value: subtract(whole.value, part.value),
    windowTerm: subtract(whole.windowTerm, part.windowTerm),
  };
}
