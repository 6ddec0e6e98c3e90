import type { Problem } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';

/**
 * A source of metrics, read once per scrape. Overlapping scrapes share one read.
 * The registry never changes what is returned, so a collector may return cached families.
 * A family may come in several parts under one name; the registry joins them.
 */
export interface Collector {
  /** What errors and reports call this collector. */
  readonly name?: string;
  /** Overrides the registry's naming for this collector's counters. */
  readonly naming?: Naming;
  collect(context: CollectContext): Iterable<MetricFamily> | Promise<Iterable<MetricFamily>>;
}

export interface CollectContext {
  /** Aborted when the scrape's deadline passes. */
  readonly signal: AbortSignal;
  /** Passes a problem, such as repaired data, to the registry's `onProblem`. */
  report(problem: Problem): void;
}

/** What an adapter is called when the user gives it no name. Two collectors with such a name may be unrelated. */
export const ADAPTER_NAMES = {
  promClient: 'prom-client',
  exposition: 'fromExposition',
  families: 'fromFamilies',
  store: 'MetricStore',
};

/** The options that every adapter takes. */
export type CollectorOptions = Pick<Collector, 'name' | 'naming'>;

/**
 * How a counter whose name lacks `_total` is served: `standard` adds the suffix, `legacy` keeps the name, and `dual`
 * serves both.
 */
export type NamingMode = 'standard' | 'legacy' | 'dual';

/** One mode for all counters, or lists of counters per mode with a `default` for the rest. */
export type Naming =
  NamingMode | ({ readonly default?: NamingMode } & { readonly [M in NamingMode]?: readonly string[] });

/**
 * On a family: the object that it was read from. When two collectors read the same object, the registry serves its
 * series once and reports no conflict.
 */
export const READ_FROM = Symbol.for('prombridge.readFrom');

/** Set on a collector that reads many sources and passes each through `Scrape.read` itself. */
export const READS_SEPARATELY = Symbol.for('prombridge.readsSeparately');
