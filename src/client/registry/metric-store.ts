import { bodyText, encodeBlocking } from '../../formats/encode.js';
import { type SampleValue, numberOfSample } from '../metrics/constant.js';
import {
  checkLabelName,
  define,
  type Definition,
  metricError,
  type MetricOptions,
  TOP_LEVEL,
  unknownLabelError,
} from '../metrics/definition.js';
import { isObject } from '../metrics/metric.js';
import type { MetricFamily, ValuePoint } from '../../model/family.js';
import {
  labelKey,
  type Labels,
  labelsFrom,
  type LabelValue,
  type LabelValues,
  seriesText,
} from '../../model/labels.js';
import { ADAPTER_NAMES, type Collector, type Naming } from './collector.js';
import { warnOncePerCause } from './problems.js';
import { Registry } from './registry.js';

/** Describes a metric and holds no value, so one definition serves any number of stores. */
export interface MetricDefinition<Label extends string = string> extends Omit<
  MetricOptions<Label>,
  'maxSeries' | 'aggregator' | 'enableExemplars' | 'registers'
> {
  readonly type: 'counter' | 'gauge';
  /** How `merge` combines a series that both stores have. Default: `sum`. */
  readonly aggregator?: keyof typeof COMBINE;
}

export interface MetricStoreOptions {
  /** Added to every sample that is added to this store. */
  readonly labels?: Readonly<Record<string, LabelValue>>;
  readonly naming?: Naming;
}

export interface RenderOptions {
  /** Put before every name, with an underscore. */
  readonly namespace?: string;
  readonly format?: 'text' | 'openmetrics';
}

interface Entry {
  readonly head: Omit<MetricFamily, 'points'>;
  readonly points: Map<string, ValuePoint>;
}

const COMBINE = { sum: (a: number, b: number) => a + b, min: Math.min, max: Math.max, first: (a: number) => a };

const checked = new WeakMap<object, Definition>();

/** It is shared by all stores, because a new store is made for each render. */
const warn = warnOncePerCause();

/**
 * Checks the description of a counter or a gauge for a `MetricStore`.
 *
 * @example
 * const jobs = defineMetric({ type: 'counter', name: 'jobs_total', help: 'Jobs done.', labelNames: ['queue'] });
 */
export function defineMetric<Label extends string = never>(options: MetricDefinition<Label>): MetricDefinition<Label> {
  const definition = Object.freeze({ ...options });
  definitionOf(definition);
  return definition;
}

/**
 * Holds the samples of one exposition, for code that derives its metrics from its own state. It needs no registry.
 *
 * @example
 * const text = new MetricStore().add(jobs, { queue: 'mail' }, 7).render({ namespace: 'shop' });
 */
export class MetricStore implements Collector {
  readonly name = ADAPTER_NAMES.store;
  readonly naming: Naming | undefined;
  private readonly labels: Labels;
  private readonly entries = new Map<string, Entry>();

  constructor(options: MetricStoreOptions = {}) {
    this.naming = options.naming;
    this.labels = labelsFrom(options.labels ?? {});
    for (const name of Object.keys(this.labels)) checkLabelName('a label of a MetricStore', name);
  }

  /** Adds one sample. The same series twice is an error. */
  add<Label extends string>(metric: MetricDefinition<Label>, value: SampleValue): this;
  add<Label extends string, Given extends Label = Label>(
    metric: MetricDefinition<Label>,
    labels: LabelValues<Given>,
    value: SampleValue,
  ): this;
  add(metric: MetricDefinition, first: unknown, second?: unknown): this {
    const definition = definitionOf(metric);
    const labelled = isObject(first);
    const value = numberOfSample(definition, labelled ? second : first);
    const labels = this.labelsOf(definition, labelled ? labelsFrom(first) : {});
    const { type, name, help, unit, aggregator } = definition;
    const { points } = this.entryFor({ type, name, help, unit, aggregator });
    const key = labelKey(labels);
    if (points.has(key)) {
      throw metricError(
        definition,
        'PROMBRIDGE_SERIES_CONFLICT',
        `already has the series ${seriesText(name, labels)}.`,
      );
    }
    points.set(key, { labels, value });
    return this;
  }

  /**
   * Adds the samples of another store, which keep that store's labels. A worker can send its `collect()` instead.
   * A series that both have is combined by its `aggregator`.
   */
  merge(other: MetricStore | Iterable<MetricFamily>): this {
    const families = 'collect' in other ? other.collect() : [...other];
    // All are checked first, so that a refused merge leaves the store as it was.
    for (const family of families) {
      this.checkType(family);
      combinerOf(family);
    }
    for (const { points: given, ...head } of families) {
      const { points } = this.entryFor(head);
      const combine = combinerOf(head);
      for (const { labels, value } of given as readonly ValuePoint[]) {
        const key = labelKey(labels);
        const held = points.get(key);
        points.set(key, { labels, value: held ? combine(held.value, value) : value });
      }
    }
    return this;
  }

  /** Removes all samples. */
  clear(): void {
    this.entries.clear();
  }

  collect(): MetricFamily[] {
    return Array.from(
      this.entries.values(),
      ({ head, points }) => ({ ...head, points: [...points.values()] }) as MetricFamily,
    );
  }

  render({ namespace, format = 'text' }: RenderOptions = {}): string {
    const registry = new Registry({ onProblem: warn });
    (namespace ? registry.withPrefix(namespace) : registry).register(this);
    return bodyText(encodeBlocking(registry.gatherBlocking(), format));
  }

  private labelsOf(definition: Definition, given: Labels): Labels {
    const shared = definition.labelNames.find((name) => Object.hasOwn(this.labels, name));
    if (shared !== undefined) {
      const reason = `declares the label "${shared}", which the store already sets. Rename one of them.`;
      throw metricError(definition, 'PROMBRIDGE_LABEL_CONFLICT', reason);
    }
    const unknown = Object.keys(given).find((name) => !definition.labelNames.includes(name));
    if (unknown !== undefined) throw unknownLabelError(definition, unknown);
    return { ...this.labels, ...given };
  }

  private entryFor(head: Entry['head']): Entry {
    this.checkType(head);
    const entry = this.entries.get(head.name) ?? { head, points: new Map<string, ValuePoint>() };
    this.entries.set(head.name, entry);
    return entry;
  }

  private checkType(head: Entry['head']): void {
    const held = this.entries.get(head.name)?.head.type ?? head.type;
    if (held !== head.type) throw metricError(head, 'PROMBRIDGE_NAME_CONFLICT', `is already a ${held} in this store.`);
  }
}

function definitionOf(metric: MetricDefinition): Definition {
  let definition = checked.get(metric);
  if (!definition) {
    definition = define(metric.type, metric, TOP_LEVEL);
    combinerOf(definition);
    checked.set(metric, definition);
  }
  return definition;
}

function combinerOf(metric: Pick<MetricFamily, 'type' | 'name' | 'aggregator'>): (a: number, b: number) => number {
  const { type, aggregator = 'sum' } = metric;
  if ((type !== 'counter' && type !== 'gauge') || aggregator === 'average' || aggregator === 'omit') {
    const reason = 'does not fit a MetricStore, which holds counters and gauges that merge by sum, min, max or first.';
    throw metricError(metric, 'PROMBRIDGE_INVALID_OPTION', reason);
  }
  return COMBINE[aggregator];
}
