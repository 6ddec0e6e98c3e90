import { CONTENT_TYPES } from '../../formats/format.js';
import { PrombridgeError, quote } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { setLabel } from '../../model/labels.js';
import { DROP_IN } from '../adapters/prom-client/links.js';
import type { OldFamily, OldMetric, OldRegistry } from '../adapters/prom-client/shapes.js';
import { expositionOf, readerOf } from './registry-reader.js';
import type {
  Metric,
  MetricObject,
  MetricObjectWithValues,
  MetricValue,
  OpenMetricsContentType,
  PrometheusContentType,
  RegistryContentType,
} from './types.js';

export const prometheusContentType = CONTENT_TYPES.text as PrometheusContentType;
export const openMetricsContentType = CONTENT_TYPES.openmetrics as OpenMetricsContentType;

type MetricJson = MetricObjectWithValues<MetricValue<string>>;

/**
 * prom-client's registry. It holds metrics of the drop-in, of prom-client and of the native API.
 *
 * @example
 * const registry = new Registry();
 * new Counter({ name: 'jobs_total', help: 'Jobs done.', registers: [registry] }).inc();
 * console.log(await registry.metrics());
 */
export class Registry<ContentType extends RegistryContentType = PrometheusContentType> {
  static PROMETHEUS_CONTENT_TYPE = prometheusContentType;
  static OPENMETRICS_CONTENT_TYPE = openMetricsContentType;
  /** @internal */
  static globalRegistry = new Registry();

  // These three have prom-client's names, because applications read them and joinGlobalRegistries() shares them.
  /** @internal */
  _metrics: Record<string, OldMetric> = {};
  /** @internal */
  _defaultLabels: Record<string, unknown> = {};
  /** @internal */
  _contentType: ContentType;

  constructor(contentType?: RegistryContentType) {
    this._contentType = checkedContentType((contentType ?? prometheusContentType) as ContentType);
  }

  /** A new registry with the metrics of all these. It has no default labels. */
  static merge(registers: Registry[]): Registry {
    const merged = new Registry(registers[0]?.contentType);
    for (const registry of registers) {
      if ((registry.contentType as string) !== merged.contentType) {
        throw new PrombridgeError(
          'PROMBRIDGE_INVALID_OPTION',
          'Registers can only be merged if they have the same content type.',
        );
      }
      for (const metric of registry.getMetricsAsArray()) merged.registerMetric(metric as unknown as Metric);
    }
    return merged;
  }

  /** @internal */
  get [DROP_IN](): boolean {
    return true;
  }

  get contentType(): ContentType {
    return this._contentType;
  }

  setContentType(contentType: ContentType): void {
    this._contentType = checkedContentType(contentType);
  }

  /** Labels for every series that does not have them itself. */
  setDefaultLabels(labels: object): void {
    this._defaultLabels = labels as Record<string, unknown>;
  }

  registerMetric<Label extends string>(metric: Metric<Label>): void {
    const added = metric as unknown as OldMetric;
    if (Object.hasOwn(this._metrics, added.name) && this._metrics[added.name] !== added) {
      // Applications look for these words.
      const reason = `A metric with the name ${added.name} has already been registered.`;
      throw new PrombridgeError('PROMBRIDGE_DUPLICATE_METRIC', reason);
    }
    setLabel(this._metrics, added.name, added);
  }

  getSingleMetric<Label extends string>(name: string): Metric<Label> | undefined {
    return Object.hasOwn(this._metrics, name) ? (this._metrics[name] as unknown as Metric<Label>) : undefined;
  }

  getMetricsAsArray(): MetricObject[] {
    return Object.values(this._metrics) as unknown as MetricObject[];
  }

  removeSingleMetric(name: string): void {
    Reflect.deleteProperty(this._metrics, name);
  }

  /** Removes every metric and the default labels. */
  clear(): void {
    this._metrics = {};
    this._defaultLabels = {};
  }

  resetMetrics(): void {
    for (const metric of Object.values(this._metrics)) (metric as unknown as Metric).reset();
  }

  /** The exposition, in the registry's content type. */
  async metrics(): Promise<string> {
    return (await expositionOf(asOld(this))) || '\n';
  }

  async getSingleMetricAsString(name: string): Promise<string> {
    const metric = asOld(this).getSingleMetric(name);
    if (!metric) throw new PrombridgeError('PROMBRIDGE_INVALID_NAME', `the registry has no metric ${quote(name)}.`);
    return this.getMetricsAsString(metric);
  }

  /** @internal */
  async getMetricsAsString(metric: OldMetric): Promise<string> {
    return (await expositionOf(asOld(this), metric)).replace(/\n(# EOF\n)?$/, '');
  }

  async getMetricsAsJSON(): Promise<MetricJson[]> {
    const defaults = this._defaultLabels;
    const all = await Promise.all(this.getMetricsAsArray().map((metric) => (metric as unknown as Metric).get()));
    return all.map((metric) => withDefaultLabels(metric, defaults));
  }

  /** For the native handlers and Pushgateway. It is optional in the type only, so that prom-client's type fits this one. */
  gather?(options?: { readonly timeout?: number }): Promise<MetricFamily[]> {
    return readerOf(asOld(this)).gather(options);
  }

  /** @internal */
  gatherBlocking(): MetricFamily[] {
    return readerOf(asOld(this)).gatherBlocking();
  }
}

/** The global registry. A metric goes here unless it is given `registers`. */
export const register: Registry = Registry.globalRegistry;

/** @internal In JSON, but not in `metrics()`, prom-client's default labels also replace a value such as '' or 0. */
export function withDefaultLabels<Json extends Pick<OldFamily, 'values'>>(metric: Json, defaultLabels: object): Json {
  const defaults = Object.entries(defaultLabels);
  if (defaults.length === 0 || !metric.values) return metric;
  const values = metric.values.map((row) => {
    const labels: Record<string, unknown> = { ...row.labels };
    for (const [name, value] of defaults) labels[name] ||= value;
    return { ...row, labels };
  });
  return { ...metric, values };
}

function asOld(registry: object): OldRegistry {
  return registry as OldRegistry;
}

function checkedContentType<Given extends string>(given: Given): Given {
  if (given === prometheusContentType || given === openMetricsContentType) return given;
  throw new TypeError(`Content type ${given} is unsupported. Use prometheusContentType or openMetricsContentType.`);
}
