import type { Lineage, Side, StoredMetric } from '../../diff/version-diff.js';
import { type Fingerprint, fingerprintOf, mix, multiply, subtract } from '../algebra/fingerprint.js';
import type { LabelSet } from '../algebra/label-sets.js';
import { SURE } from '../algebra/presence.js';
import { type Group, groupSeries, NATIVE_HISTOGRAM, OPTIONAL } from '../algebra/series.js';
import { splitsOrMerges } from './identities.js';
import type { InputSeries } from './input.js';
import type { InputRow } from './synthetic-series.js';

export interface Placed {
  readonly row: InputRow;
  readonly set: LabelSet;
  /** Shared by the series that hold the same data, whatever their side and spelling. */
  readonly identity: LabelSet;
}

export function byIdentity(placed: readonly Placed[]): Map<LabelSet, Group<Placed>> {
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

  weigh(placed: readonly Placed[], seen: InputSeries['seen']): InputSeries[] {
    const whole = (one: Placed): InputSeries => this.series(one, one.identity, seen);
    const part = (one: Placed): InputSeries => this.series(one, one.set, seen);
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

  private series({ row, set }: Placed, key: LabelSet, seen: InputSeries['seen']): InputSeries {
    const weight = mix(this.seed, key.fingerprint);
    const isInfo = this.metric.type === 'info';
    return {
      name: this.metric.name,
      set,
      value: isInfo ? 1 : multiply(weight, this.scale),
      presence: seen === 'gone' ? mix(weight, 0) : SURE,
      flags: this.flags | (seen === 'gone' || row.extra ? OPTIONAL : 0),
      known: undefined,
      drift: isInfo ? 0 : mix(weight, 1),
      seen,
    };
  }
}

function less(whole: InputSeries, part: InputSeries): InputSeries {
  return { ...whole, value: subtract(whole.value, part.value), drift: subtract(whole.drift, part.drift) };
}
