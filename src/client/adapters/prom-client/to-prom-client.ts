import type { Section } from '../../../formats/write/sections.js';
import { type Disposal, disposal } from '../../../model/disposable.js';
import { PrombridgeError, quote } from '../../../model/errors.js';
import type { Aggregator, MetricFamily } from '../../../model/family.js';
import { withoutSuffix } from '../../../model/names.js';
import { andThen, isThenable, type MaybePromise } from '../../../model/promises.js';
import { runBlocking, type Steps } from '../../../model/steps.js';
import type { Registry } from '../../registry/registry.js';
import { asynchrony } from './dialect.js';
import { exportedRows, exportedSections } from './export-rows.js';
import { type Export, EXPORTS, exportsOn, WRAPS } from './links.js';
import {
  asOldRegistry,
  type OldFamily,
  type OldMetric,
  type OldRegistry,
  type PromClientRegistry,
  servesOpenMetrics,
} from './shapes.js';
import { type Method, wrapMethod } from './wrap-method.js';

/**
 * Makes a new registry's metrics appear on the page of a prom-client registry, and in its cluster aggregation, until
 * the result is disposed or that registry is cleared. What the new registry wraps of that same old registry is left out.
 */
export function toPromClient(registry: Registry, target: PromClientRegistry): Disposal {
  const old = asOldRegistry('toPromClient', target);
  if (typeof (registry as Partial<Registry> | undefined)?.gatherBlocking !== 'function') {
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', 'toPromClient() takes a prombridge Registry first.');
  }
  if (exportsOn(old).some(({ owner }) => owner === registry)) {
    const reason = 'toPromClient() has already been called for these two registries.';
    throw new PrombridgeError('PROMBRIDGE_DUPLICATE_COLLECTOR', reason);
  }
  return new RegistryExport(registry, old).start();
}

/** What stands in the old registry for one family. */
interface StandIn extends OldMetric {
  readonly [EXPORTS]: readonly Export[];
  aggregator: Aggregator;
  reset(): void;
}

/**
 * prom-client takes one object per family and lists them before it reads any. A collector's families are known only
 * after a read, so the two methods that read a whole registry are wrapped to gather first.
 */
class RegistryExport implements Export {
  private readonly standIns = new Map<string, StandIn>();
  private readonly asynchrony: ReturnType<typeof asynchrony>;
  private sections = new Map<string, Section>();
  private openMetrics = false;
  /** How many calls of the wrapped methods are using `sections`. */
  private readers = 0;
  /** The gather that stand-ins share when they are read some other way, as through `Registry.merge`. */
  private round: { readonly done: MaybePromise<void>; readonly served: Set<string> } | undefined = undefined;
  private stopped = false;
  private startingCollectors = false;

  constructor(
    readonly owner: Registry,
    private readonly old: OldRegistry,
  ) {
    this.asynchrony = asynchrony(old);
  }

  start(): Disposal {
    const stop = (): void => {
      this.stopped = true;
      for (const step of undo.splice(0)) step();
      this.markExports(exportsOn(this.old).filter((other) => other !== this));
      this.serve(new Map());
    };
    const undo = [
      this.owner.roster.watchNames((name) => {
        if (!this.old.getSingleMetric(name)) this.standIn(name);
      }),
      wrapMethod(this.old, 'metrics', (original) => this.afterGather(original, () => servesOpenMetrics(this.old))),
      // Workers are read this way, and the primary prints their rows as text.
      wrapMethod(this.old, 'getMetricsAsJSON', (original) => this.afterGather(original, () => false)),
      wrapMethod(this.old, 'clear', (original) => () => {
        stop();
        return original();
      }),
    ];
    this.markExports([...exportsOn(this.old), this]);
    return disposal(stop);
  }

  read(): MaybePromise<OldFamily[]> {
    const rows = (section: Section): OldFamily => exportedRows(section, servesOpenMetrics(this.old));
    return andThen(this.refresh(), () => Array.from(this.sections.values(), rows));
  }

  private refresh(): MaybePromise<void> {
    return andThen(this.startCollectors(), (steps) => {
      const families = runBlocking(steps).filter(({ name, origin }) => !(origin && this.heldByOther(name)));
      if (!this.stopped) this.serve(exportedSections(families));
    });
  }

  private startCollectors(): MaybePromise<Steps<MetricFamily[]>> {
    if (this.startingCollectors) {
      const reason =
        'it reads the page that toPromClient() feeds, which would never end. Use fromPromClient() instead.';
      throw new PrombridgeError('PROMBRIDGE_LOOP', reason);
    }
    const wrapsOld = (collector: object): boolean => WRAPS in collector && collector[WRAPS] === this.old;
    this.startingCollectors = true;
    try {
      return this.owner.start(this.asynchrony === 'never', {}, (collector) => !wrapsOld(collector));
    } finally {
      this.startingCollectors = false;
    }
  }

  private serve(sections: Map<string, Section>): void {
    for (const [name, { family }] of sections) {
      if (this.heldByOther(name) || this.writtenByOldCounter(name)) {
        const reason = `${quote(name)} is in both registries given to toPromClient(). Remove it from the old one.`;
        throw new PrombridgeError('PROMBRIDGE_NAME_CONFLICT', reason);
      }
      this.standIn(name).aggregator = family.aggregator ?? 'sum';
    }
    for (const name of this.standIns.keys()) {
      if (sections.has(name)) continue;
      if (!this.heldByOther(name)) this.old.removeSingleMetric(name);
      this.standIns.delete(name);
    }
    this.sections = sections;
  }

  private heldByOther(name: string): boolean {
    const held = this.old.getSingleMetric(name);
    return typeof held === 'object' && held !== this.standIns.get(name);
  }

  /** An OpenMetrics registry serves its counter `jobs` as `jobs_total`. */
  private writtenByOldCounter(name: string): boolean {
    return servesOpenMetrics(this.old) && this.old.getSingleMetric(withoutSuffix(name, '_total'))?.type === 'counter';
  }

  /** Registers it each time, since it may have been removed by hand. */
  private standIn(name: string): StandIn {
    const standIn = this.standIns.get(name) ?? {
      [EXPORTS]: [this],
      name,
      aggregator: 'sum',
      get: () => andThen(this.readers > 0 ? undefined : this.joinRound(name), () => this.rows(name)),
      reset: () => undefined,
    };
    this.standIns.set(name, standIn);
    this.old.registerMetric(standIn);
    return standIn;
  }

  private rows(name: string): OldFamily {
    const family = { type: 'gauge', name, help: '', points: [] } as const;
    const section = this.sections.get(name) ?? { family, name, type: 'gauge', rich: false };
    return exportedRows(section, this.readers > 0 ? this.openMetrics : servesOpenMetrics(this.old));
  }

  /** prom-client asks all its metrics in one tick, so a round ends with the tick or when one is asked again. */
  private joinRound(name: string): MaybePromise<void> {
    if (!this.round || this.round.served.has(name)) {
      this.round = { done: this.refresh(), served: new Set() };
      queueMicrotask(() => (this.round = undefined));
    }
    this.round.served.add(name);
    return this.round.done;
  }

  private afterGather(original: Method, openMetrics: () => boolean): Method {
    const callOriginal = (args: unknown[]): unknown => {
      this.openMetrics = openMetrics();
      this.readers++;
      let result: unknown;
      try {
        return (result = original(...args));
      } finally {
        const done = (): number => this.readers--;
        if (isThenable(result)) result.then(done, done);
        else done();
      }
    };
    const call: Method = (...args) => andThen(this.stopped ? undefined : this.refresh(), () => callOriginal(args));
    return this.asynchrony === 'always' ? async (...args) => await call(...args) : call;
  }

  private markExports(value: readonly Export[]): void {
    Object.defineProperty(this.old, EXPORTS, { value, configurable: true });
  }
}
