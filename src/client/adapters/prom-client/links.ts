import type { MetricFamily } from '../../../model/family.js';
import type { Labels } from '../../../model/labels.js';
import type { MaybePromise } from '../../../model/promises.js';
import type { OldFamily, OldMetric, OldRegistry } from './shapes.js';

// Symbols by which the two directions of the bridge recognise each other, also across copies of this library.

/** On a collector from `fromPromClient`: the registry that it wraps. */
export const WRAPS = Symbol.for('prombridge.wraps');

/** On a prom-client registry, and on each placeholder in it: the calls of `toPromClient` that supply its metrics. */
export const EXPORTS = Symbol.for('prombridge.exports');

/** On a registry of `prombridge/prom-client`. */
export const DROP_IN = Symbol.for('prombridge.dropIn');

/** On a metric of `prombridge/prom-client`: its `DirectRead`. */
export const DIRECT_READ = Symbol.for('prombridge.directRead');

/** Reads a metric as a family, without converting it to rows and back. */
export interface DirectRead {
  read(): MaybePromise<MetricFamily>;
  withDefaults(family: MetricFamily, defaults: Labels): MetricFamily;
}

export function directReadOf(metric: OldMetric): DirectRead | undefined {
  return (metric as { [DIRECT_READ]?: DirectRead })[DIRECT_READ];
}

/** One call of `toPromClient`. */
export interface Export {
  /** The new registry. */
  readonly owner: object;
  /** Its families, as the old registry would serve them. */
  read(): MaybePromise<OldFamily[]>;
}

export function exportsOn(holder: OldRegistry | OldMetric): readonly Export[] {
  return (holder as { [EXPORTS]?: readonly Export[] })[EXPORTS] ?? [];
}
