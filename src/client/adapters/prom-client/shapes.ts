import { PrombridgeError, showValue } from '../../../model/errors.js';
import type { MaybePromise } from '../../../model/promises.js';

/**
 * A registry of prom-client 11 to 15, `@prometheus-io/client` or `@platformatic/prom-client`. It is recognised by its
 * methods, because an application may hold several copies of those libraries.
 */
export interface PromClientRegistry {
  getSingleMetric(name: string): unknown;
  metrics(): unknown;
}

/** What those libraries' registries really have, whatever their typings say. */
export interface OldRegistry {
  readonly contentType: string;
  /** There is no getter. */
  readonly _defaultLabels?: object;
  getMetricsAsArray(): OldMetric[];
  getSingleMetric(name: string): OldMetric | undefined;
  registerMetric(metric: OldMetric): void;
  removeSingleMetric(name: string): void;
  /** Version 12. */
  collect?(): void;
  /** Formats one metric, up to version 14. */
  getMetricAsPrometheusString?(metric: OldMetric): MaybePromise<string>;
  /** Formats one metric, from version 15 on. */
  getMetricsAsString?(metric: OldMetric): MaybePromise<string>;
  clusterMetrics?(): Promise<string>;
  workerMetrics?(): Promise<string>;
}

export interface OldMetric {
  readonly name: string;
  /** From version 15 on. */
  readonly type?: unknown;
  readonly labelNames?: readonly string[];
  readonly upperBounds?: readonly unknown[];
  readonly percentiles?: readonly unknown[];
  readonly collect?: unknown;
  get(): MaybePromise<OldFamily>;
  /** On histograms from version 15 on. Much cheaper than `get`. */
  getForPromString?(): MaybePromise<OldFamily>;
}

export interface OldFamily {
  readonly name: string;
  readonly help: unknown;
  readonly type: unknown;
  readonly aggregator?: unknown;
  readonly values?: readonly OldRow[];
}

export interface OldRow {
  readonly value: unknown;
  readonly labels?: OldLabels | null;
  /** The user's labels, where `labels` holds only `le`. */
  readonly sharedLabels?: OldLabels;
  readonly metricName?: string;
  readonly timestamp?: number;
  readonly exemplar?: { readonly labelSet: object; readonly value: unknown; readonly timestamp?: number } | null;
}

export type OldLabels = Readonly<Record<string, unknown>>;

export function isPromClientRegistry(value: unknown): value is PromClientRegistry {
  return typeof (value as Partial<OldRegistry> | null | undefined)?.getMetricsAsArray === 'function';
}

export function asOldRegistry(caller: string, given: unknown): OldRegistry {
  if (isPromClientRegistry(given)) return given as unknown as OldRegistry;
  const isLibrary = isPromClientRegistry((given as { register?: unknown } | null | undefined)?.register);
  const instead = isLibrary ? 'the library itself. Pass its `register`' : showValue(given);
  throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', `${caller}() takes a prom-client registry, not ${instead}.`);
}

export function servesOpenMetrics(registry: OldRegistry): boolean {
  return registry.contentType.startsWith('application/openmetrics-text');
}
