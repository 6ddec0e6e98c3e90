import { type Problem, quote } from '../../model/errors.js';
import type { Aggregator, MetricFamily, MetricType, Point } from '../../model/family.js';
import { groupBy } from '../../model/grouping.js';
import { labelKey } from '../../model/labels.js';
import type { Steps } from '../../model/steps.js';
import { mergePoints } from './merge-points.js';

/** Combines the families of several workers into one family per name, each by its own `aggregator`. */
export function* mergeFamilies(
  families: readonly MetricFamily[],
  report: (problem: Problem) => void,
): Steps<MetricFamily[]> {
  const merged: MetricFamily[] = [];
  // Two types under one name are not merged. The registry reports that conflict.
  for (const versions of groupBy(families, ({ type, name }) => [`${type} ${name}`]).values()) {
    const first = versions[0] as MetricFamily;
    const { type, name, aggregator = 'sum' } = first;
    if (aggregator === 'omit') continue;
    const message = `the workers have different buckets for ${quote(name)}. Only the buckets that all have are served.`;
    const all = ([] as Point[]).concat(...versions.map((family) => family.points));
    const points = mergeSeries(type, all, aggregator, () => {
      report({ code: 'PROMBRIDGE_BOUNDS_MENDED', metric: name, message });
    });
    merged.push({ ...first, points } as MetricFamily);
    yield;
  }
  return merged;
}

/** Gives one point for each label set. Fields that are not merged come from the first point with those labels. */
export function mergeSeries<P extends Point>(
  type: MetricType,
  points: readonly P[],
  aggregator: Exclude<Aggregator, 'omit'>,
  onUnequalBuckets?: () => void,
): P[] {
  // Not `groupBy`, which would allocate an array of keys for each of a cluster's many points.
  const groups = new Map<string, P[]>();
  for (const point of points) {
    const key = labelKey(point.labels);
    const same = groups.get(key);
    if (same) same.push(point);
    else groups.set(key, [point]);
  }
  return [...groups.values()].map(
    (same) =>
      (aggregator === 'first' || same.length === 1
        ? same[0]
        : mergePoints(type, same, aggregator, onUnequalBuckets)) as P,
  );
}
