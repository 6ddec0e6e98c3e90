import type { Bound, MetricFamily, NativeBuckets } from '../../model/family.js';
import { labelKey } from '../../model/labels.js';
import { compareText } from '../../model/names.js';
import { INFINITE_BOUND } from '../../model/numbers.js';
import { groupBy } from '../../model/grouping.js';
import { withoutEmpty } from '../diff/label-sets.js';
import { maskLabels } from '../diff/masks.js';
import { boundAt, boundsIn, type StoredRow } from '../diff/stored-family.js';

export const EMPTY_NATIVE: NativeBuckets = { schema: 0, zeroThreshold: 0, zeroCount: 0, positive: [], negative: [] };

/** Removes all that differs between two scrapes from a flattened family. It keeps one point per label set, sorted. */
export function normalizeFamily(family: MetricFamily, masked: readonly string[]): MetricFamily {
  const points: readonly StoredRow[] = family.points;
  const relabelled = points.map((point) => ({ ...point, labels: maskLabels(withoutEmpty(point.labels), masked) }));
  const groups = [...groupBy(relabelled, ({ labels }) => [labelKey(labels)])].sort(([a], [b]) => compareText(a, b));
  return { ...family, points: groups.map(([, group]) => zeroedPoint(family, group)) } as MetricFamily;
}

function zeroedPoint({ type }: MetricFamily, points: readonly StoredRow[]): StoredRow {
  const zeroIfAny = (field: 'sum' | 'count'): 0 | undefined =>
    points.some((point) => point[field] !== undefined) ? 0 : undefined;
  const point = { labels: points[0]?.labels ?? {} };
  const totals = { ...point, sum: zeroIfAny('sum'), count: zeroIfAny('count') };
  switch (type) {
    case 'histogram':
    case 'gaugehistogram': {
      const native = points.some((each) => each.native) ? EMPTY_NATIVE : undefined;
      const bounds = boundsOf(points);
      const buckets = (native && bounds.length === 0 ? [INFINITE_BOUND] : bounds).map((le) => ({ le, count: 0 }));
      return { ...totals, buckets, native };
    }
    case 'summary':
      return { ...totals, quantiles: boundsOf(points).map((quantile) => ({ quantile, value: 0 })) };
    default:
      return { ...point, value: 0 };
  }
}

function boundsOf(points: readonly StoredRow[]): Bound[] {
  const bounds = new Map(points.flatMap((point) => boundsIn(point).map(boundAt)).map((bound) => [bound.text, bound]));
  return [...bounds.values()].sort((a, b) => a.value - b.value || compareText(a.text, b.text));
}
