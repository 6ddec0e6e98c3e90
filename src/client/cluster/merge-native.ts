import type { HistogramPoint, NativeBucket, NativeBuckets } from '../../model/family.js';
import { coarserIndex, nativeIndex } from '../metrics/native-index.js';

/** Adds up native histograms at the lowest of their resolutions. Gives nothing unless every point has one. */
export function sumNativeBuckets(points: readonly HistogramPoint[]): NativeBuckets | undefined {
  const parts = points.flatMap((point) => point.native ?? []);
  if (parts.length < points.length) return undefined;
  const schema = Math.min(...parts.map((part) => part.schema));
  let zeroThreshold = Math.max(...parts.map((part) => part.zeroThreshold));
  let zeroCount = parts.reduce((total, part) => total + part.zeroCount, 0);

  // A bucket cannot be split, so unequal zero buckets grow to the next bound and take in every bucket below it.
  let lastZeroIndex = -Infinity;
  if (parts.some((part) => part.zeroThreshold !== zeroThreshold)) {
    lastZeroIndex = nativeIndex(zeroThreshold, schema);
    zeroThreshold = 2 ** (lastZeroIndex * 2 ** -schema);
  }

  const sumSide = (side: 'positive' | 'negative'): NativeBucket[] => {
    const counts = new Map<number, number>();
    for (const part of parts) {
      for (const bucket of part[side]) {
        const index = coarserIndex(bucket.index, part.schema - schema);
        if (index <= lastZeroIndex) zeroCount += bucket.count;
        else counts.set(index, (counts.get(index) ?? 0) + bucket.count);
      }
    }
    return Array.from(counts, ([index, count]) => ({ index, count })).sort((a, b) => a.index - b.index);
  };
  const [positive, negative] = [sumSide('positive'), sumSide('negative')];
  const exemplars = parts.flatMap((part) => part.exemplars ?? []);
  return { schema, zeroThreshold, zeroCount, positive, negative, ...(exemplars.length > 0 && { exemplars }) };
}
