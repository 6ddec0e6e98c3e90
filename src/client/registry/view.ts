import { Counter, type CounterOptions } from '../metrics/counter.js';
import { checkLabelName, checkName, type Placement, prefixed } from '../metrics/definition.js';
import { Gauge, type GaugeOptions } from '../metrics/gauge.js';
import { Histogram, type HistogramOptions } from '../metrics/histogram.js';
import { Info, type InfoOptions } from '../metrics/info.js';
import type { Metric } from '../metrics/metric.js';
import { StateSet, type StateSetOptions } from '../metrics/state-set.js';
import { Summary, type SummaryOptions } from '../metrics/summary.js';
import { type Disposal, disposal } from '../../model/disposable.js';
import { PrombridgeError, quote } from '../../model/errors.js';
import { labelsFrom, type LabelValue, sealLabels } from '../../model/labels.js';
import type { Collector, CollectorOptions, NamingMode } from './collector.js';
import type { Registrations, Unregister } from './registrations.js';

/** What the views of one scope share. */
interface Lifetime {
  disposed: boolean;
  readonly members: Set<Unregister>;
}

/** A place to register: the registry itself, or a part of it with a prefix, labels or a lifetime. */
export class View {
  /** @internal */
  constructor(
    /** @internal */
    readonly roster: Registrations,
    /** @internal */
    readonly placement: Placement,
  ) {}

  /** What `withPrefix` has added so far, such as `engine_votes`. Empty at the top. */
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
   * `options` take the place of the collector's own `name` and `naming`.
   */
  register(collector: Collector, options: CollectorOptions = {}): Disposal {
    return disposal(this.adopt(() => this.roster.addCollector(collector, this.placement, options)));
  }

  /** A view whose names start with `prefix` and an underscore, after this view's own prefix. */
  withPrefix(prefix: string): View {
    checkName('a prefix', prefix);
    return new View(this.roster, { ...this.placement, prefix: prefixed(this.prefix, prefix) });
  }

  /** A view whose series all carry these labels, besides this view's own. */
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
    return new View(this.roster, { ...this.placement, labels: sealLabels({ ...own, ...added }) });
  }

  /** A view whose metrics and collectors all vanish when it is disposed. */
  scope(): Scope {
    return new Scope(this.roster, this.placement, { disposed: false, members: new Set() });
  }

  /** @internal Makes a registration, and ties it to this view's lifetime. */
  protected adopt(register: () => Unregister): Unregister {
    return register();
  }

  private addMetric<M extends Pick<Metric, 'definition' | 'collect'>>(metric: M, naming?: NamingMode): M {
    this.adopt(() => this.roster.addMetric(metric, naming));
    return metric;
  }
}

/** A view with a lifetime. The views made from it share that lifetime, and disposing any of them ends it for all. */
export class Scope extends View implements Disposal {
  /** @internal */
  constructor(
    roster: Registrations,
    placement: Placement,
    private readonly lifetime: Lifetime,
  ) {
    super(roster, placement);
  }

  override withPrefix(prefix: string): Scope {
    return this.within(super.withPrefix(prefix));
  }

  override withLabels<Name extends string>(labels: Readonly<Record<Name, LabelValue>>): Scope {
    return this.within(super.withLabels(labels));
  }

  /** Scopes do not nest: this is the same scope. */
  override scope(): this {
    return this;
  }

  dispose(): void {
    this.lifetime.disposed = true;
    for (const unregister of this.lifetime.members) unregister();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  protected override adopt(register: () => Unregister): Unregister {
    const { disposed, members } = this.lifetime;
    if (disposed) {
      const reason = 'nothing can be registered on a scope that has been disposed. Make a new one with scope().';
      throw new PrombridgeError('PROMBRIDGE_SCOPE_DISPOSED', reason);
    }
    const unregister = register();
    const leave = (): void => {
      members.delete(leave);
      unregister();
    };
    members.add(leave);
    return leave;
  }

  private within({ roster, placement }: View): Scope {
    return new Scope(roster, placement, this.lifetime);
  }
}
