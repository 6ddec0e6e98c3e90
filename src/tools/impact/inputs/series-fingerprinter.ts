import { labelValue } from '../../../model/labels.js';
import type { StoredMetric } from '../../diff/version-diff.js';
import { type Fingerprint, mix, multiply, subtract } from '../algebra/fingerprint.js';
import type { LabelSet } from '../algebra/label-sets.js';
import { ALWAYS } from '../algebra/presence.js';
import { groupSeries, NATIVE_HISTOGRAM, OPTIONAL, type SeriesGroup } from '../algebra/series.js';
import type { InputSeries, Scale } from './input.js';
import type { InputRow } from './synthetic-series.js';

export interface IdentifiedRow {
  readonly row: InputRow;
  readonly set: LabelSet;
  /** Shared by the series that hold the same data, whatever their side and spelling. */
  readonly identity: LabelSet;
}

export function byIdentity(rows: readonly IdentifiedRow[]): Map<LabelSet, SeriesGroup<IdentifiedRow>> {
  return groupSeries(rows, ({ identity }) => identity);
}

export interface FingerprintSettings {
  /** Equal on both sides of a lineage, and different between metrics. */
  readonly seed: Fingerprint;
  readonly scale: Scale;
  readonly flags: number;
  /** Every series has the value 1. */
  readonly isInfo: boolean;
  /** Whether several rows share an identity, and if so whether they sum to the series of the other side. */
  readonly parts: 'none' | 'add-up' | 'independent';
}

/**
 * Gives a metric's series their fingerprints. A renamed series keeps its fingerprint. The parts of a split series sum
 * to the original's.
 */
export class SeriesFingerprinter {
  constructor(
    private readonly metric: StoredMetric,
    private readonly settings: FingerprintSettings,
  ) {}

  fingerprint(rows: readonly IdentifiedRow[], seenIn: InputSeries['seenIn']): InputSeries[] {
    const whole = (one: IdentifiedRow): InputSeries => this.series(one, one.identity, seenIn);
    const part = (one: IdentifiedRow): InputSeries => this.series(one, one.set, seenIn);
    if (this.settings.parts === 'none') return rows.map(whole);
    return [...byIdentity(rows).values()].flatMap(([first, ...others]) => {
      const parts = others.map(part);
      const addsUp = this.settings.parts === 'add-up' || parts.length === 0;
      return [addsUp ? parts.reduce(minus, whole(first)) : part(first), ...parts];
    });
  }

  private series({ row, set }: IdentifiedRow, key: LabelSet, seenIn: InputSeries['seenIn']): InputSeries {
    const { seed, flags, isInfo } = this.settings;
    const hash = mix(seed, key.fingerprint);
    const factor = this.factorOf(set);
    const isOptional = seenIn === 'old' || row.extra;
    return {
      name: this.metric.name,
      set,
      value: isInfo ? 1 : multiply(hash, factor),
      presence: seenIn === 'old' ? mix(hash, 0) : ALWAYS,
      flags: flags | (this.metric.role === 'native' ? NATIVE_HISTOGRAM : 0) | (isOptional ? OPTIONAL : 0),
      known: undefined,
      windowTerm: isInfo ? 0 : multiply(mix(hash, 1), factor),
      seenIn,
    };
  }

  /** In a new unit, the same `le` counts other observations. Only `+Inf` still counts all of them. */
  private factorOf({ labels }: LabelSet): Fingerprint {
    const { values, bounds } = this.settings.scale;
    if (this.metric.role === 'bucket') return labelValue(labels, 'le') === '+Inf' ? 1 : bounds;
    // What changes for a native histogram depends on how the query reads it.
    return this.metric.role === 'native' ? 1 : values;
  }
}

function minus(whole: InputSeries, part: InputSeries): InputSeries {
  return {
    ...whole,
    value: subtract(whole.value, part.value),
    windowTerm: subtract(whole.windowTerm, part.windowTerm),
  };
}
