import { type Placement, TOP_LEVEL } from '../metrics/definition.js';
import { Metric } from '../metrics/metric.js';
import { PrombridgeError, quote, showValue } from '../../model/errors.js';
import { labelKey } from '../../model/labels.js';
import { checkOptionNames } from '../../model/options.js';
import { ConflictIndex, describeFamily } from './conflict-index.js';
import type { Collector, CollectorOptions, Naming } from './collector.js';
import { type CounterNames, namingRule } from './naming.js';
import { Registration } from './registration.js';

/** Undoes one registration. Calling it again does nothing. */
export type Unregister = () => void;

/** Everything that is registered, through any view of one registry, in the order that it came. */
export class Registrations {
  private readonly registrations = new Set<Registration>();
  private readonly catalog = new ConflictIndex();
  /** For each collector, the views that it is registered on. */
  private readonly places = new WeakMap<Collector, Set<string>>();
  private readonly watchers = new Set<(name: string) => void>();
  private collectorCount = 0;

  constructor(private readonly counterNames: CounterNames) {}

  all(): Registration[] {
    return [...this.registrations];
  }

  /** The metric already carries its view's prefix and labels. */
  addMetric(metric: Pick<Metric, 'definition' | 'collect'>, naming: Naming | undefined): Unregister {
    const { definition } = metric;
    const rule = namingRule(naming);
    const names = definition.type === 'counter' ? this.counterNames.of(definition.name, rule) : [definition.name];
    this.catalog.add(definition, names);
    for (const watcher of this.watchers) names.forEach((name) => watcher(name));
    const registration = new Registration(metric, describeFamily(definition), rule, TOP_LEVEL);
    return this.add(registration, () => this.catalog.remove(definition, names));
  }

  addCollector(collector: Collector, placement: Placement, options: CollectorOptions): Unregister {
    checkCollector(collector);
    checkOptionNames('register()', options, ['name', 'naming']);
    const { name = collector.name, naming = collector.naming } = options;
    const rule = namingRule(naming);
    const places = this.places.get(collector) ?? new Set();
    const place = `${placement.prefix} ${labelKey(placement.labels)}`;
    const subject = `collector ${name ? `${quote(name)} ` : ''}(#${this.collectorCount + 1})`;
    if (places.has(place) || (placement === TOP_LEVEL && this.holdsMetric(collector))) {
      const reason = `${name ? `collector ${quote(name)}` : 'this collector'} is already registered.`;
      throw new PrombridgeError('PROMBRIDGE_DUPLICATE_COLLECTOR', reason);
    }
    this.collectorCount++;
    this.places.set(collector, places.add(place));
    return this.add(new Registration(collector, subject, rule, placement), () => places.delete(place));
  }

  /** Calls `watcher` with the served name of each own metric, now and as they come. */
  watchNames(watcher: (name: string) => void): Unregister {
    for (const name of this.catalog.names()) watcher(name);
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  private holdsMetric(collector: Collector): boolean {
    if (!(collector instanceof Metric) || this.places.has(collector)) return false;
    return this.all().some((registration) => registration.collector === collector);
  }

  private add(registration: Registration, release: () => void): Unregister {
    this.registrations.add(registration);
    return () => {
      if (this.registrations.delete(registration)) release();
    };
  }
}

function checkCollector(given: unknown): void {
  const candidate = Object(given) as object;
  const refuse = (reason: string): PrombridgeError =>
    new PrombridgeError('PROMBRIDGE_INVALID_COLLECTOR', `register() takes a collector, ${reason}.`);
  // Asked first, because prom-client's registries and metrics can have a `collect` of their own.
  if ('getMetricsAsArray' in candidate) throw refuse('not a prom-client registry. Wrap it in fromPromClient()');
  if ('registers' in candidate) throw refuse('not a prom-client metric. Wrap its registry in fromPromClient()');
  if (!('collect' in candidate) || typeof candidate.collect !== 'function') {
    throw refuse(`an object with a collect() method, not ${showValue(given)}`);
  }
}
