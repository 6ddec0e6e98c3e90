import { PrombridgeError, showValue } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { labelKey } from '../../model/labels.js';
import { compareText } from '../../model/names.js';
import { allOf, andThen, isThenable, type MaybePromise, mayGoUnawaited } from '../../model/promises.js';
import { POINTS_PER_STEP, type Steps } from '../../model/steps.js';
import { Metric } from '../metrics/metric.js';
import { FamilyCheck } from './check-family.js';
import { type CollectContext, READS_SEPARATELY } from './collector.js';
import { type Joined, joinParts, type FamilyPart, type Parts } from './join-parts.js';
import type { CounterNames } from './naming.js';
import type { Registration } from './registration.js';
import { resolveSampleClashes } from './sample-clashes.js';
import type { Scrape } from './scrape.js';
import type { Order } from './series-order.js';

type Collected = Iterable<MetricFamily> | undefined;

/** Turns what the collectors give into one checked, named and sorted list of families. */
export class Gatherer {
  /** Each family's order of series in the last scrape. */
  private orders = new Map<string, Order>();

  constructor(private readonly counterNames: CounterNames) {}

  /** Starts every collector, in order. When all have answered, returns the remaining work for the caller to run. */
  start(sources: readonly Registration[], scrape: Scrape): MaybePromise<Steps<MetricFamily[]>> {
    const reads = sources.map((source) => read(source, scrape));
    return andThen(allOf(reads), (collected) => this.assemble(sources, collected, scrape));
  }

  private *assemble(
    sources: readonly Registration[],
    collected: readonly Collected[],
    scrape: Scrape,
  ): Steps<MetricFamily[]> {
    const byName = new Map<string, Parts>();
    const sideFamilies = new Map<string, Parts>();
    for (const [i, source] of sources.entries()) {
      for (const part of yield* checkedParts(source, collected[i] ?? [], scrape)) {
        const { type, name } = part.family;
        for (const served of type === 'counter' ? this.counterNames.of(name, source.naming) : [name]) {
          const first = byName.get(served)?.[0];
          const groups = first && isSideFamily(part, first) ? sideFamilies : byName;
          const parts = groups.get(served);
          if (parts) parts.push(part);
          else groups.set(served, [part]);
        }
      }
    }
    const joined: Joined[] = [];
    for (const [name, parts] of [...byName, ...sideFamilies]) {
      joined.push(yield* joinParts(name, parts, scrape, this.orders.get(name)));
      yield;
    }
    this.orders = new Map(joined.map(({ family, order }) => [family.name, order]));
    return resolveSampleClashes(joined, scrape).sort((a, b) => compareText(a.name, b.name));
  }
}

function read(source: Registration, scrape: Scrape): MaybePromise<Collected> {
  const { collector, subject } = source;
  const collect = (context: CollectContext): MaybePromise<Collected> =>
    andThen(collector instanceof Metric ? collector.read(context) : collector.collect(context), repeatable);
  if (!(READS_SEPARATELY in collector)) return scrape.read(collector, subject, collect, () => source.removed);
  const skip = (error: unknown): Collected => fail(source, error, scrape);
  try {
    const result = collect(scrape.context());
    return isThenable(result) ? mayGoUnawaited(result.then(undefined, skip)) : result;
  } catch (error) {
    return skip(error);
  }
}

/** A collector that was removed during the scrape is expected to fail, because its resources may be closed. */
function fail({ subject, removed }: Registration, error: unknown, scrape: Scrape): [] {
  if (!removed) scrape.fail(subject, error);
  return [];
}

/** Several scrapes, or several views, may share the result of one read, so a generator is run to its end first. */
function repeatable(families: Iterable<MetricFamily>): Iterable<MetricFamily> {
  if (typeof families !== 'object' || !(Symbol.iterator in Object(families))) {
    const reason = `collect() gave ${showValue(families)}, not a list of families.`;
    throw new PrombridgeError('PROMBRIDGE_INVALID_FAMILY', reason);
  }
  return 'next' in families ? [...families] : families;
}

/** Checks one collector's families, and adds its view's prefix and labels. If any is invalid, none is served. */
function* checkedParts(source: Registration, families: Iterable<MetricFamily>, scrape: Scrape): Steps<FamilyPart[]> {
  const parts: FamilyPart[] = [];
  try {
    for (const given of families) {
      const check = new FamilyCheck(given, scrape.settings.report);
      const family = source.placeFamily(given);
      for (let start = 0; start === 0 || start < given.points.length; start += POINTS_PER_STEP) {
        const points = given.points
          .slice(start, start + POINTS_PER_STEP)
          .map((point) => source.placePoint(family, check.point(point)));
        parts.push({ source, family, points, keys: points.map((point) => labelKey(point.labels)) });
        yield;
      }
    }
    return parts;
  } catch (error) {
    return fail(source, error, scrape);
  }
}

/**
 * Two types are served under one name only if the source itself served them so: samples that have no role in their
 * family, or a prom-client counter whose OpenMetrics name is also another metric's.
 */
function isSideFamily({ source, family }: FamilyPart, first: FamilyPart): boolean {
  if (source !== first.source || family.name !== first.family.name || family.type === first.family.type) return false;
  return family.origin !== undefined || [family.type, first.family.type].includes('unknown');
}
