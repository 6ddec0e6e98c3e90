import type { Exemplar, NativeBucket, NativeBuckets } from '../../model/family.js';
import { type Definition, optionError } from './definition.js';
import { coarserIndex, nativeIndex } from './native-index.js';

export interface NativeOptions {
  /** From -4 to 8. Each bound is 2^(2^-schema) times the one before. Default: 3, about 9% apart. */
  readonly schema?: number;
  /** Magnitudes up to this go to the zero bucket. Default: 2^-128. */
  readonly zeroThreshold?: number;
  /** A series with more buckets than this lowers its schema, down to -4. Default: 160. */
  readonly maxBuckets?: number;
}

const LOWEST_SCHEMA = -4;
const HIGHEST_SCHEMA = 8;

export function nativeSettings(definition: Definition, options: NativeOptions): Required<NativeOptions> {
  const { schema = 3, zeroThreshold = 2 ** -128, maxBuckets = 160 } = options;
  if (!Number.isInteger(schema) || schema < LOWEST_SCHEMA || schema > HIGHEST_SCHEMA) {
    throw optionError(definition, 'native.schema', `a whole number from ${LOWEST_SCHEMA} to ${HIGHEST_SCHEMA}`, schema);
  }
  if (!Number.isFinite(zeroThreshold) || zeroThreshold < 0) {
    throw optionError(definition, 'native.zeroThreshold', 'finite and not negative', zeroThreshold);
  }
  if (!(maxBuckets >= 1)) throw optionError(definition, 'native.maxBuckets', 'at least 1', maxBuckets);
  return { schema, zeroThreshold, maxBuckets };
}

/** The exponential buckets of one series. */
export class NativeCounts {
  private schema: number;
  private zeroCount = 0;
  private positive = new Map<number, number>();
  private negative = new Map<number, number>();

  constructor(private readonly settings: Required<NativeOptions>) {
    this.schema = settings.schema;
  }

  observe(value: number): void {
    const magnitude = Math.abs(value);
    if (magnitude <= this.settings.zeroThreshold) {
      this.zeroCount++;
      return;
    }
    add(value > 0 ? this.positive : this.negative, nativeIndex(magnitude, this.schema), 1);
    while (this.positive.size + this.negative.size > this.settings.maxBuckets && this.schema > LOWEST_SCHEMA) {
      this.schema--;
      this.positive = halved(this.positive);
      this.negative = halved(this.negative);
    }
  }

  read(exemplars: readonly Exemplar[]): NativeBuckets {
    const { schema, zeroCount } = this;
    const { zeroThreshold } = this.settings;
    const buckets = {
      schema,
      zeroThreshold,
      zeroCount,
      positive: sorted(this.positive),
      negative: sorted(this.negative),
    };
    return exemplars.length > 0 ? { ...buckets, exemplars } : buckets;
  }
}

function add(counts: Map<number, number>, index: number, count: number): void {
  counts.set(index, (counts.get(index) ?? 0) + count);
}

function halved(counts: Map<number, number>): Map<number, number> {
  const merged = new Map<number, number>();
  for (const [index, count] of counts) add(merged, coarserIndex(index, 1), count);
  return merged;
}

function sorted(counts: Map<number, number>): NativeBucket[] {
  return Array.from(counts, ([index, count]) => ({ index, count })).sort((a, b) => a.index - b.index);
}
