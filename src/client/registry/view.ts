import { Counter, type CounterOptions } from '../metrics/counter.js';
import { checkLabelName, checkName, type Placement, prefixed } from '../metrics/definition.js';
import { Gauge, type GaugeOptions } from '../metrics/gauge.js';
import { Histogram, type HistogramOptions } from '../metrics/histogram.js';
import { Info, type InfoOptions } from '../metrics/info.js';
import { Metric } from '../metrics/metric.js';
import { StateSet, type StateSetOptions } from '../metrics/state-set.js';
import { Summary, type SummaryOptions } from '../metrics/summary.js';
import { type Disposal, disposal } from '../../model/disposable.js';
import { PrombridgeError, quote } from '../../model/errors.js';
import { soleOf } from '../../model/grouping.js';
import { labelKey, labelsFrom, type LabelValue, sealLabels } from '../../model/labels.js';
import type { Collector, CollectorOptions, NamingMode } from './collector.js';
import type { Registration } from './registration.js';
import type { Registrations } from './registrations.js';

/** A metric of any type. Its `type` tells which. */
export type AnyMetric = Counter | Gauge | Histogram | Summary | Info | StateSet;

/** Where metrics are registered: the registry itself, or a part of it with a prefix, labels or a lifetime. */
export class View {
  /** @internal */
  constructor(
    /** @internal */
    readonly registrations: Registrations,
    /** @internal */
    readonly placement: Placement,
  ) {}

  /** What `withPrefix` has added so far, such as `engine_votes`. It is empty on the registry itself. */
  get prefix(): string {
    return this.placement.prefix;
  }

  counter<Label extends string = never>(
    options: CounterOptions<Label> & { readonly naming?: NamingMode },
  ): Counter<Label> {
    return this.addMetric(new Counter(options, this.placement), options.naming);
  }

  gauge<Label extends string = never>(options: GaugeOptions<Label>): Gauge<Label> {
    return this.addMetric(new Gauge(options, this.placement));
  }

  histogram<Label extends string = never>(options: HistogramOptions<Label>): Histogram<Label> {
    return this.addMetric(new Histogram(options, this.placement));
  }

  summary<Label extends string = never>(options: SummaryOptions<Label>): Summary<Label> {
    return this.addMetric(new Summary(options, this.placement));
  }

  info<Label extends string = never>(options: InfoOptions<Label>): Info<Label> {
    return this.addMetric(new Info(options, this.placement));
  }

  stateSet<State extends string, Label extends string = never>(
    options: StateSetOptions<State, Label>,
  ): StateSet<State, Label> {
    return this.addMetric(new StateSet(options, this.placement));
  }

  /**
   * Adds a collector, which is first read at the next scrape. Disposing the result removes it again.
   * `options` override the collector's own `name` and `naming`.
   */
  register(collector: Collector, options: CollectorOptions = {}): Disposal {
    const registration = this.adopt(() => this.registrations.addCollector(collector, this.placement, options));
    return disposal(() => this.registrations.remove(registration));
  }

  /**
   * The metric that is declared or served under this name, after this view's prefix. If `withLabels` views have made
   * several, only one with exactly this view's labels is returned. The type argument is not checked.
   *
   * @example
   * const jobs = registry.get<Counter>('jobs_total') ?? registry.counter({ name: 'jobs_total', help: 'Jobs done.' });
   */
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows the type
  get<M = AnyMetric>(name: string): M | undefined {
    const metrics = this.find(name).flatMap(({ metric }) => metric ?? []);
    const key = labelKey(this.placement.labels);
    return (metrics.find(({ definition }) => labelKey(definition.fixedLabels) === key) ?? soleOf(metrics)) as M;
  }

  /** Removes every metric and collector of this name from this view. Returns whether there was one. */
  remove(name: string): boolean {
    const found = this.find(name);
    for (const registration of found) this.registrations.remove(registration);
    return found.length > 0;
  }

  /** Calls `reset()` on every metric of this view. The metrics stay registered, and other collectors are not touched. */
  reset(): void {
    for (const registration of this.registrations.all()) {
      if (registration.collector instanceof Metric && this.contains(registration)) registration.collector.reset();
    }
  }

  /** A view whose names start with `prefix` and an underscore, after this view's own prefix. */
  withPrefix(prefix: string): View {
    checkName('a prefix', prefix);
    return new View(this.registrations, { ...this.placement, prefix: prefixed(this.prefix, prefix) });
  }

  /** A view whose series all carry these labels, in addition to this view's own. */
  withLabels<Name extends string>(labels: Readonly<Record<Name, LabelValue>>): View {
    const own = this.placement.labels;
    const added = labelsFrom(labels);
    for (const [name, value] of Object.entries(added)) {
      checkLabelName('a label of withLabels()', name);
      if (Object.hasOwn(own, name) && own[name] !== value) {
        const reason = `withLabels() sets ${quote(name)} to ${quote(value)}, but an outer view has already set it.`;
        throw new PrombridgeError('PROMBRIDGE_LABEL_CONFLICT', `${reason} Use another name for one of them.`);
      }
    }
    return new View(this.registrations, { ...this.placement, labels: sealLabels({ ...own, ...added }) });
  }

  /** A view whose metrics and collectors are all removed when it is disposed. */
  scope(): Scope {
    return new Scope(this.registrations, this.placement, { disposed: false, members: new Set() });
  }

  /** @internal Makes a registration, and ties it to this view's lifetime. */
  protected adopt(register: () => Registration): Registration {
    return register();
  }

  /** @internal */
  protected contains(registration: Registration): boolean {
    return registration.isUnder(this.placement);
  }

  private find(name: string): Registration[] {
    const { registrations } = this;
    const full = prefixed(this.prefix, name);
    // A collector's name is only for messages, so it has no prefix.
    const collectors = registrations.named(name).filter(({ metric }) => !metric);
    const metrics = registrations.named(full).filter(({ metric }) => metric);
    const infos = registrations.named(`${full}_info`).filter(({ metric }) => metric?.type === 'info');
    return [...collectors, ...(metrics.length > 0 ? metrics : infos)].filter((found) => this.contains(found));
  }

  private addMetric<M extends Metric>(metric: M, naming?: NamingMode): M {
    this.adopt(() => this.registrations.addMetric(metric, naming));
    return metric;
  }
}

/** What the views of one scope share. */
interface Lifetime {
  disposed: boolean;
  readonly members: Set<Registration>;
}

/** A view with a lifetime. The views made from it share that lifetime, and disposing any of them ends it for all. */
export class Scope extends View implements Disposal {
  /** @internal */
  constructor(
    registrations: Registrations,
    placement: Placement,
    private readonly lifetime: Lifetime,
  ) {
    super(registrations, placement);
  }

  override withPrefix(prefix: string): Scope {
    return this.within(super.withPrefix(prefix));
  }

  override withLabels<Name extends string>(labels: Readonly<Record<Name, LabelValue>>): Scope {
    return this.within(super.withLabels(labels));
  }

  /** Scopes do not nest, so this returns the same scope. */
  override scope(): this {
    return this;
  }

  dispose(): void {
    this.lifetime.disposed = true;
    for (const registration of this.lifetime.members) this.registrations.remove(registration);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  protected override adopt(register: () => Registration): Registration {
    const { disposed, members } = this.lifetime;
    if (disposed) {
      const reason = 'nothing can be registered on a scope that has been disposed. Make a new one with scope().';
      throw new PrombridgeError('PROMBRIDGE_SCOPE_DISPOSED', reason);
    }
    const registration = register();
    registration.scope = members.add(registration);
    return registration;
  }

  /** @internal */
  protected override contains(registration: Registration): boolean {
    return this.lifetime.members.has(registration) && super.contains(registration);
  }

  private within({ registrations, placement }: View): Scope {
    return new Scope(registrations, placement, this.lifetime);
  }
}
