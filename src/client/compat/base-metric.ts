import { PrombridgeError, quote, showValue } from '../../model/errors.js';
import type { Aggregator } from '../../model/family.js';
import { andThen } from '../../model/promises.js';
import { DIRECT_READ, type DirectRead } from '../adapters/prom-client/links.js';
import type { MetricOptions } from '../metrics/definition.js';
import { isObject, type Metric } from '../metrics/metric.js';
import { View } from '../registry/view.js';
import { Backing } from './backing.js';
import { commonOptions, type GivenOptions } from './native-options.js';
import { prometheusContentType, register, type Registry } from './registry.js';
import type {
  CollectFunction,
  LabelValues,
  MetricObjectWithValues,
  MetricValueWithName,
  OpenMetricsContentType,
} from './types.js';

export interface MetricConfiguration<Label extends string> {
  name: string;
  help: string;
  labelNames?: Label[] | readonly Label[];
  /** Default: the global `register`. */
  registers?: (Registry | Registry<OpenMetricsContentType>)[];
  aggregator?: Aggregator;
  /** Runs before each read. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in prom-client: no other type lets its users compile
  collect?: CollectFunction<any>;
  enableExemplars?: boolean;
}

/** @internal A symbol, because subclasses and configurations bring fields with any name. */
export const BACKING = Symbol('backing');

/** What the four metric classes share. Each keeps its values in a native metric. */
export abstract class BaseMetric<Label extends string> {
  /** @internal */
  declare readonly [BACKING]: Backing;
  /** @internal */
  declare name: string;
  /** @internal */
  declare help: string;
  /** @internal */
  declare type: string;
  /** @internal */
  declare aggregator: Aggregator;
  /** @internal */
  declare labelNames: readonly string[];
  /** @internal */
  declare enableExemplars: boolean;

  /** @internal As in prom-client, the keys of the configuration become fields. */
  constructor(
    type: string,
    configuration: MetricConfiguration<Label>,
    defaults: GivenOptions,
    createNative: (options: MetricOptions<string>, given: GivenOptions) => Metric,
  ) {
    if (!isObject(configuration)) throw new TypeError(`A ${type} takes an object, not ${showValue(configuration)}.`);
    // Middleware sets the options that its user left out to `undefined`.
    const set = Object.entries(configuration).filter(([, value]) => value !== undefined && value !== null);
    const given = { labelNames: [], enableExemplars: false, ...defaults, ...Object.fromEntries(set) };
    const options = commonOptions(type, given);
    const registers = configuration.registers || [register];
    // Not enumerable, so that logging or copying a metric does not walk its series.
    Object.defineProperty(this, BACKING, { value: new Backing(this, createNative(options, given)) });
    const fields = Object.entries(given).filter(([key]) => key === 'collect' || !(key in this));
    Object.assign(this, Object.fromEntries(fields), { type, registers, aggregator: options.aggregator });
    // prom-client does this too, and a subclass may override it to create its first series.
    this.reset();

    for (const registry of registers) {
      if (registry instanceof View) {
        const reason = `${type} ${quote(options.name)} cannot go in a native Registry. Put it in a drop-in Registry, and wrap that in fromPromClient().`;
        throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
      }
      if (this.enableExemplars && registry.contentType === prometheusContentType) {
        throw new TypeError('Exemplars are supported only on OpenMetrics registries. Call setContentType() first.');
      }
      registry.registerMetric(this as never);
    }
  }

  /** @internal Absent when the application has replaced `get` or `type`. The metric is then read through `get`. */
  get [DIRECT_READ](): DirectRead | undefined {
    const backing = this[BACKING];
    return this.get === originalGet && this.type === backing.native.type ? backing : undefined;
  }

  /** @internal */
  get hashMap(): object {
    return this[BACKING].hashMapView().entries;
  }

  /** @internal Applications assign `{}` to remove every series. */
  set hashMap(entries: object) {
    this[BACKING].detachHashMap();
    const { hashMap } = this;
    for (const key of Object.keys(hashMap)) if (!(key in entries)) Reflect.deleteProperty(hashMap, key);
  }

  /** The current samples. */
  async get(): Promise<MetricObjectWithValues<MetricValueWithName<Label>>> {
    const backing = this[BACKING];
    const rows: unknown = await andThen(backing.read(), (family) => ({ ...backing.rows(family), type: this.type }));
    return rows as MetricObjectWithValues<MetricValueWithName<Label>>;
  }

  /** Removes every series. A summary keeps its series and sets them to zero. */
  reset(): void {
    const backing = this[BACKING];
    backing.detachHashMap();
    backing.native.reset();
  }

  /** Removes one series. */
  remove(...values: string[]): void;
  remove(labels: LabelValues<Label>): void;
  remove(...args: unknown[]): void {
    this[BACKING].native.remove(...(args as string[]));
  }
}

const originalGet: unknown = Reflect.get(BaseMetric.prototype, 'get');
