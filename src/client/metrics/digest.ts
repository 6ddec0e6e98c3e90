/** Sorted clusters of observations: each has the mean of its observations, and their number as its weight. */
export interface Centroids {
  readonly means: readonly number[];
  readonly weights: readonly number[];
  readonly count: number;
}

export const NO_CENTROIDS: Centroids = { means: [], weights: [], count: 0 };

/** The largest share of the observations that a centroid at the median may hold. Toward the ends it shrinks to one. */
const LARGEST_SHARE = 0.005;

const BUFFERED = 512;

/**
 * A t-digest (Dunning and Ertl). Observations are buffered, and sorted into the centroids in batches, so that recording
 * one is little more than a push. Below 400 observations, only equal values share a centroid.
 */
export class Digest {
  private centroids = NO_CENTROIDS;
  private buffer: number[] = [];

  get isEmpty(): boolean {
    return this.centroids.count === 0 && this.buffer.length === 0;
  }

  add(value: number): void {
    if (this.buffer.push(value) >= BUFFERED) this.read();
  }

  read(): Centroids {
    if (this.buffer.length === 0) return this.centroids;
    const means = Array.from(new Float64Array(this.buffer).sort());
    this.buffer = [];
    const added = { means, weights: means.map(() => 1), count: means.length };
    return (this.centroids = compressed(joinCentroids(this.centroids, added)));
  }
}

/** The centroids of both, in order. Those with equal means become one. */
export function joinCentroids(a: Centroids, b: Centroids): Centroids {
  if (b.count === 0) return a;
  const means: number[] = [];
  const weights: number[] = [];
  let last = NaN;
  for (let i = 0, j = 0; i < a.means.length || j < b.means.length;) {
    const fromA = j === b.means.length || (i < a.means.length && (a.means[i] as number) <= (b.means[j] as number));
    const mean = (fromA ? a.means[i] : b.means[j]) as number;
    const weight = (fromA ? a.weights[i++] : b.weights[j++]) as number;
    if (mean === last) {
      (weights[weights.length - 1] as number) += weight;
    } else {
      means.push((last = mean));
      weights.push(weight);
    }
  }
  return { means, weights, count: a.count + b.count };
}

/** Interpolates between the middles of two centroids, as prom-client does. Gives 0 when there are no observations. */
export function quantileOf({ means, weights, count }: Centroids, quantile: number): number {
  const rank = quantile * count;
  let [below, lowerRank, lower] = [0, 0, 0];
  for (let i = 0; i < means.length; i++) {
    const mean = means[i] as number;
    const weight = weights[i] as number;
    const middle = below + weight / 2;
    if (middle > rank) return i === 0 ? mean : lower + ((rank - lowerRank) * (mean - lower)) / (middle - lowerRank);
    below += weight;
    lowerRank = middle;
    lower = mean;
  }
  return lower;
}

/** Merges neighbours while the result is within the size that its quantile allows. */
function compressed(all: Centroids): Centroids {
  const { count } = all;
  const means = all.means.slice(0, 1);
  const weights = all.weights.slice(0, 1);
  for (let i = 1, last = 0, below = 0; i < all.means.length; i++) {
    const mean = all.means[i] as number;
    const weight = all.weights[i] as number;
    const merged = (weights[last] as number) + weight;
    const quantile = (below + merged / 2) / count;
    if (merged <= 4 * count * LARGEST_SHARE * quantile * (1 - quantile)) {
      (means[last] as number) += ((mean - (means[last] as number)) * weight) / merged;
      weights[last] = merged;
    } else {
      below += merged - weight;
      last = means.push(mean) - 1;
      weights.push(weight);
    }
  }
  return { means, weights, count };
}
