import { type Placement, TOP_LEVEL } from '../metrics/definition.js';
import { Metric } from '../metrics/metric.js';
import { PrombridgeError, quote, showValue } from '../../model/errors.js';
import { labelKey } from '../../model/labels.js';
import { checkOptionNames } from '../../model/options.js';
import { ConflictIndex, describeMetric } from './conflict-index.js';
import { ADAPTER_NAMES, type Collector, type CollectorOptions, type Naming } from './collector.js';
import { type CounterNames, namingRule } from './naming.js';
import { Registration } from './registration.js';

/** Everything that is registered through any view of one registry, in the order of registration. */
export class Registrations {
  /** Each with the function that undoes its other effects. */
  private readonly registrations = new Map<Registration, () => void>();
  private readonly byName = new Map<string, Set<Registration>>();
  private readonly conflicts = new ConflictIndex();
  /** For each collector, the views that it is registered on. */
  private readonly views = new WeakMap<Collector, Set<string>>();
  private readonly watchers = new Set<(name: string) => void>();
  private collectorCount = 0;

  constructor(private readonly counterNames: CounterNames) {}

  all(): Registration[] {
    return [...this.registrations.keys()];
  }

  /** The collectors with this name, and the metrics that are declared or served under it. */
  named(name: string): Registration[] {
    return [...(this.byName.get(name) ?? [])];
  }

  /** The metric already carries its view's prefix and labels. */
  addMetric(metric: Metric, naming: Naming | undefined): Registration {
    const { definition } = metric;
    const rule = namingRule(naming);
    const served = definition.type === 'counter' ? this.counterNames.of(definition.name, rule) : [definition.name];
    this.conflicts.add(definition, served);
    const subject = describeMetric(definition);
    const registration = new Registration({ collector: metric, metric, subject, naming: rule, placement: TOP_LEVEL });
    this.add(registration, [definition.name, ...served], () => this.conflicts.remove(definition, served));
    for (const watcher of this.watchers) served.forEach((name) => watcher(name));
    return registration;
  }

  addCollector(collector: Collector, placement: Placement, options: CollectorOptions): Registration {
    checkCollector(collector);
    checkOptionNames('register()', options, ['name', 'naming']);
    const { name = collector.name, naming = collector.naming } = options;
    const rule = namingRule(naming);
    const views = this.views.get(collector) ?? new Set();
    const view = `${placement.prefix} ${labelKey(placement.labels)}`;
    if (views.has(view) || (placement === TOP_LEVEL && this.holdsMetric(collector))) {
      const reason = `${name ? `collector ${quote(name)}` : 'this collector'} is already registered.`;
      throw new PrombridgeError('PROMBRIDGE_DUPLICATE_COLLECTOR', reason);
    }
    this.views.set(collector, views.add(view));
    const subject = `collector ${name ? `${quote(name)} ` : ''}(#${++this.collectorCount})`;
    const identity = name && !Object.values(ADAPTER_NAMES).includes(name) ? `${name} ${view}` : undefined;
    const registration = new Registration({ collector, subject, identity, naming: rule, placement });
    this.add(registration, name ? [name] : [], () => views.delete(view));
    return registration;
  }

  /** Does nothing if the registration has already been removed. */
  remove(registration: Registration): void {
    const undo = this.registrations.get(registration);
    this.registrations.delete(registration);
    registration.removed = true;
    registration.scope?.delete(registration);
    undo?.();
  }

  /** Calls `watcher` with the served name of each metric, present and future. Returns the function that stops this. */
  watchNames(watcher: (name: string) => void): () => void {
    for (const name of this.conflicts.names()) watcher(name);
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  private holdsMetric(collector: Collector): boolean {
    return collector instanceof Metric && this.named(collector.name).some(({ metric }) => metric === collector);
  }

  private add(registration: Registration, names: readonly string[], undo: () => void): void {
    for (const name of names)
      this.byName.set(name, (this.byName.get(name) ?? new Set<Registration>()).add(registration));
    this.registrations.set(registration, () => {
      for (const name of names) {
        const named = this.byName.get(name);
        if (named?.delete(registration) && named.size === 0) this.byName.delete(name);
      }
      undo();
    });
  }
}

function checkCollector(given: unknown): void {
  const candidate = Object(given) as object;
  const refuse = (reason: string): PrombridgeError =>
    new PrombridgeError('PROMBRIDGE_INVALID_COLLECTOR', `register() takes a collector, ${reason}.`);
  // These come first, because prom-client's registries and metrics can have a `collect` of their own.
  if ('getMetricsAsArray' in candidate) throw refuse('not a prom-client registry. Wrap it in fromPromClient()');
  if ('registers' in candidate) throw refuse('not a prom-client metric. Wrap its registry in fromPromClient()');
  if (!('collect' in candidate) || typeof candidate.collect !== 'function') {
    throw refuse(`an object with a collect() method, not ${showValue(given)}`);
  }
}
