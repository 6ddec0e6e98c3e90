import type { Section } from '../../../formats/write/sections.js';
import { type Disposal, disposal } from '../../../model/disposable.js';
import { PrombridgeError, quote } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import { withoutSuffix } from '../../../model/names.js';
import { andThen, isThenable, type MaybePromise } from '../../../model/promises.js';
import { runBlocking, type Steps } from '../../../model/steps.js';
import type { Registry } from '../../registry/registry.js';
import type { AnyMetric } from '../../registry/view.js';
import { asynchrony } from './dialect.js';
import { exportedRows, exportedSections } from './export-rows.js';
import { DROP_IN, type Export, EXPORTS, exportsOn, WRAPS } from './links.js';
import { type Placeholder, placeholderFor } from './placeholder.js';
import {
  asOldRegistry,
  isPromClientRegistry,
  type OldFamily,
  type OldMetric,
  type OldRegistry,
  type PromClientRegistry,
  servesOpenMetrics,
} from './shapes.js';
import { type Method, wrapMethod } from './wrap-method.js';

/**
 * Adds a prombridge registry's metrics to the output of a prom-client registry, and to its cluster aggregation. This
 * lasts until the result is disposed or the old registry is cleared. Metrics that `fromPromClient` reads from that same
 * old registry are not added again.
 *
 * @example
 * toPromClient(registry, client.register);
 */
export function toPromClient(registry: Registry, target: PromClientRegistry): Disposal {
  if (isPromClientRegistry(registry)) {
    const reason =
      "toPromClient() takes a native Registry first, not prom-client's or the drop-in's. " +
      'Wrap that one in fromPromClient(), or call joinGlobalRegistries() for the two global registries.';
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
  }
  const old = asOldRegistry('toPromClient', target);
  if (typeof (registry as Partial<Registry> | undefined)?.withPrefix !== 'function' || !('gather' in registry)) {
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', 'toPromClient() takes a prombridge Registry first.');
  }
  if (exportsOn(old).some(({ owner }) => owner === registry)) {
    const reason = 'toPromClient() has already been called for these two registries.';
    throw new PrombridgeError('PROMBRIDGE_DUPLICATE_COLLECTOR', reason);
  }
  return new RegistryExport(registry, old).start();
}

const CLEARED =
  'a prom-client registry was cleared, so it no longer serves the metrics that toPromClient() added. ' +
  'Call toPromClient() after the code that clears it. In a test, dispose the link before you clear.';

/**
 * prom-client takes one object per family and lists them before it reads any. A collector's families are known only
 * after a read, so the two methods that read a whole registry are wrapped to gather first.
 */
class RegistryExport implements Export {
  private readonly placeholders = new Map<string, Placeholder>();
  private readonly asynchrony: ReturnType<typeof asynchrony>;
  private sections = new Map<string, Section>();
  private openMetrics = false;
  /** How many calls of the wrapped methods are using `sections`. */
  private readers = 0;
  /** The gather that placeholders share when they are read in another way, such as through `Registry.merge`. */
  private round: { readonly done: MaybePromise<void>; readonly served: Set<string> } | undefined = undefined;
  private stopped = false;
  private startingCollectors = false;
  /** The old registry's `resetMetrics()` leaves our metrics alone, but `reset()` on one placeholder does not. */
  private resettingAll = false;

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
      this.owner.registrations.watchNames((name) => {
        const held = this.old.getSingleMetric(name);
        if (!held || exportsOn(held).length > 0) this.addPlaceholder(name);
      }),
      // The drop-in's `metrics` reads the exports itself.
      wrapMethod(this.old, 'metrics', (original) =>
        DROP_IN in this.old ? original : this.afterGather(original, () => servesOpenMetrics(this.old)),
      ),
      // Workers are read this way, and the primary prints their rows as text.
      wrapMethod(this.old, 'getMetricsAsJSON', (original) => this.afterGather(original, () => false)),
      wrapMethod(this.old, 'clear', (original) => () => {
        if (!this.stopped) this.owner.report({ code: 'PROMBRIDGE_LINK_ENDED', message: CLEARED });
        stop();
        return original();
      }),
      wrapMethod(this.old, 'resetMetrics', (original) => () => {
        this.resettingAll = true;
        try {
          return original();
        } finally {
          this.resettingAll = false;
        }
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
        'it reads the prom-client registry that toPromClient() adds it to, which is an endless loop. Use fromPromClient() instead.';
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
      const [other] = this.heldByOther(name) ? exportsOn(this.old.getSingleMetric(name) as OldMetric) : [];
      const links = exportsOn(this.old);
      if (other && links.indexOf(other) > links.indexOf(this)) {
        const message = `${quote(name)} is in two registries given to toPromClient(), so the newer one is served. If a module was loaded again, dispose the older link.`;
        this.owner.report({ code: 'PROMBRIDGE_DUPLICATE_COLLECTOR', metric: name, message });
        sections.delete(name);
      } else if ((!other && this.heldByOther(name)) || this.writtenByOldCounter(name)) {
        const reason = `${quote(name)} is in both registries given to toPromClient(). Remove it from the old one.`;
        throw new PrombridgeError('PROMBRIDGE_NAME_CONFLICT', reason);
      } else {
        this.addPlaceholder(name).aggregator = family.aggregator ?? 'sum';
      }
    }
    for (const name of this.placeholders.keys()) {
      if (sections.has(name)) continue;
      if (!this.heldByOther(name)) this.old.removeSingleMetric(name);
      this.placeholders.delete(name);
    }
    this.sections = sections;
  }

  private heldByOther(name: string): boolean {
    const held = this.old.getSingleMetric(name);
    return typeof held === 'object' && held !== this.placeholders.get(name);
  }

  /** An OpenMetrics registry serves its counter `jobs` as `jobs_total`. */
  private writtenByOldCounter(name: string): boolean {
    return servesOpenMetrics(this.old) && this.old.getSingleMetric(withoutSuffix(name, '_total'))?.type === 'counter';
  }

  /** Registers the placeholder each time, because it may have been removed by hand. It replaces an older link's. */
  private addPlaceholder(name: string): Placeholder {
    const findMetric = (): AnyMetric | undefined => this.owner.get(name);
    const get = (): MaybePromise<OldFamily> =>
      andThen(this.readers > 0 ? undefined : this.joinRound(name), () => this.rows(name));
    const reset = (): void => (this.resettingAll ? undefined : findMetric()?.reset());
    const placeholder = this.placeholders.get(name) ?? placeholderFor(this, { name, get, reset }, findMetric);
    this.placeholders.set(name, placeholder);
    if (this.heldByOther(name)) this.old.removeSingleMetric(name);
    this.old.registerMetric(placeholder);
    return placeholder;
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
