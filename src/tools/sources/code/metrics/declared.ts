import type * as t from '@babel/types';
import { DEFAULT_BUCKETS } from '../../../../client/metrics/buckets.js';
import { DEFAULT_PERCENTILES } from '../../../../client/metrics/summary.js';
import type { Bound, MetricType } from '../../../../model/family.js';
import { INFINITE_BOUND, parseBound } from '../../../../model/numbers.js';
import { memberOf } from '../evaluate/builtins.js';
import { isNullish, patternOf, primitivesOf, Struct, type Value } from '../evaluate/values.js';

/** What the code tells about one metric. A field that is `undefined` is not known. */
export interface DeclaredMetric {
  /** With `*` for each unknown part. */
  readonly name: string;
  readonly type: MetricType | undefined;
  readonly help?: string;
  readonly unit?: string;
  readonly labelNames?: readonly string[];
  readonly bounds?: readonly Bound[];
  /** One of the process metrics, which differ between platforms and between versions of prom-client. */
  readonly isDefault?: boolean;
  /** It is in no registry, so nothing serves it. */
  readonly isUnregistered?: boolean;
  /** Why its name is not known in full, if there is a special cause. */
  readonly reason?: string;
}

/** A metric, and where it is declared. */
export interface PlacedMetric extends DeclaredMetric {
  readonly place: t.Node;
  /** The code that makes it, and the calls that lead there. */
  readonly route: readonly t.Node[];
}

/** Reads the options of a prom-client or prombridge metric. */
export function metricFromOptions(type: MetricType | undefined, options: Value): DeclaredMetric {
  const name = patternOf(memberOf(options, 'name'));
  const help = memberOf(options, 'help');
  const labelNames = textsOf(memberOf(options, 'labelNames') ?? null);
  return {
    name,
    type,
    help: typeof help === 'string' ? help : undefined,
    labelNames,
    bounds: boundsFrom(type, options),
  };
}

/** The distinct strings in a list, or `undefined` if some are unknown. `null` counts as an empty list. */
export function textsOf(list: Value): string[] | undefined {
  const items = list === null ? [] : primitivesOf(list);
  return items?.every((item) => typeof item === 'string') ? [...new Set(items)] : undefined;
}

/** The names of the labels in an object of labels. */
export function labelKeysOf(labels: Value): string[] | undefined {
  if (isNullish(labels)) return [];
  return labels instanceof Struct && !labels.traits.isOpen ? [...labels.own.keys()] : undefined;
}

function boundsFrom(type: MetricType | undefined, options: Value): Bound[] | undefined {
  if (type === 'histogram') return bucketsFrom(memberOf(options, 'buckets'), DEFAULT_BUCKETS);
  return type === 'summary' ? ascending(memberOf(options, 'percentiles'), DEFAULT_PERCENTILES) : undefined;
}

export function bucketsFrom(given: Value, defaults: readonly number[]): Bound[] | undefined {
  return ascending(given, defaults)
    ?.filter(({ value }) => value !== Infinity)
    .concat(INFINITE_BOUND);
}

function ascending(given: Value, defaults: readonly number[]): Bound[] | undefined {
  const bounds = (isNullish(given) ? defaults : primitivesOf(given))?.map((each) => parseBound(String(each)));
  return bounds?.every((bound) => bound !== undefined) ? mergeBounds(bounds) : undefined;
}

/** Each bound once, in ascending order. */
export function mergeBounds(bounds: readonly Bound[]): Bound[] {
  return [...new Map(bounds.map((bound) => [bound.value, bound])).values()].sort((a, b) => a.value - b.value);
}

/** Adds labels to a metric whose own are known. */
export function withLabelNames<M extends DeclaredMetric>(metric: M, added: readonly string[]): M {
  return { ...metric, labelNames: metric.labelNames && [...new Set([...metric.labelNames, ...added])] };
}
