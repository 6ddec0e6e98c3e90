import { type LocatedFault, readText, textFormatOf } from '../../../formats/read/index.js';
import { positionText, quote } from '../../../model/errors.js';
import { AGGREGATORS, type Bound, type Declaration, type MetricFamily, type Point } from '../../../model/family.js';
import { type Labels, labelsFrom } from '../../../model/labels.js';
import { withSuffix } from '../../../model/names.js';
import { INFINITE_BOUND, parseBound } from '../../../model/numbers.js';
import { checkOptionNames } from '../../../model/options.js';
import { allOf, andThen, type MaybePromise, mayGoUnawaited } from '../../../model/promises.js';
import {
  ADAPTER_NAMES,
  type CollectContext,
  type Collector,
  type CollectorOptions,
  type Naming,
  READ_FROM,
  READS_SEPARATELY,
} from '../../registry/collector.js';
import { Scrape } from '../../registry/scrape.js';
import { dialectOf } from './dialect.js';
import { directReadOf, exportsOn, WRAPS } from './links.js';
import { type FilterOptions, metricFilter } from './metric-filter.js';
import { type OldType, RowReader } from './read-rows.js';
import { type LabelContext, RowLabels } from './row-labels.js';
import {
  asOldRegistry,
  type OldFamily,
  type OldMetric,
  type OldRegistry,
  type PromClientRegistry,
  servesOpenMetrics,
} from './shapes.js';

export interface FromPromClientOptions extends CollectorOptions, FilterOptions {}

/**
 * Wraps a prom-client registry, or a cluster or worker registry, as a collector. It is read at each scrape and never
 * changed. Under legacy naming, Prometheus stores the same series as from the old endpoint.
 *
 * @example
 * const registry = new Registry({ naming: 'legacy' });
 * registry.register(fromPromClient(client.register));
 */
export function fromPromClient(registry: PromClientRegistry, options: FromPromClientOptions = {}): Collector {
  checkOptionNames('fromPromClient()', options, ['name', 'naming', 'include', 'exclude']);
  return new PromClientCollector(asOldRegistry('fromPromClient', registry), options);
}

const OLD_TYPES: readonly OldType[] = ['counter', 'gauge', 'histogram', 'summary'];

class PromClientCollector implements Collector {
  readonly [READS_SEPARATELY] = true;
  readonly [WRAPS]: OldRegistry;
  readonly name: string;
  readonly naming: Naming | undefined;
  private readonly serves: (name: string) => boolean;
  private readonly rowLabels = new WeakMap<object, RowLabels>();

  constructor(
    private readonly registry: OldRegistry,
    options: FromPromClientOptions,
  ) {
    this[WRAPS] = registry;
    this.name = options.name ?? ADAPTER_NAMES.promClient;
    this.naming = options.naming;
    this.serves = metricFilter(options);
  }

  collect(context?: CollectContext): MaybePromise<MetricFamily[]> {
    const { registry } = this;
    const scrape = Scrape.of(context);
    const subject = `collector ${quote(this.name)}`;
    if (registry.clusterMetrics ?? registry.workerMetrics) {
      const read = scrape.read(registry, subject, () => readAggregate(registry, this.name, scrape));
      return andThen(read, (families = []) => families.filter(({ name }) => this.serves(name)));
    }
    const prepared = scrape.read(registry, subject, () => {
      registry.collect?.();
      return dialectOf(registry);
    });
    return andThen(prepared, (dialect) => {
      if (!dialect) return [];
      const defaults = labelsFrom(registry._defaultLabels ?? {});
      return this.readMetrics(scrape, { dialect, defaults, report: scrape.settings.report });
    });
  }

  /** Starts the reads in order, as `metrics()` does: one metric's callback may set those after it. */
  private readMetrics(scrape: Scrape, context: LabelContext): MaybePromise<MetricFamily[]> {
    const all = this.registry.getMetricsAsArray();
    const reads: MaybePromise<MetricFamily[]>[] = [];
    let turn: unknown;
    const own = all.filter((held) => exportsOn(held).length === 0);
    // All reads up to the last callback start in one tick, because a callback may also change the metrics before it.
    const lastCallback = own.findLastIndex(runsUserCode);
    for (const [i, metric] of own.entries()) {
      const read = mayGoUnawaited(andThen(turn, () => this.readMetric(metric, scrape, context)));
      reads.push(read);
      if (i > lastCallback && isPlainHistogram(metric)) turn = read;
    }

    // What toPromClient() added is read from its own registry, unless that is the registry being scraped.
    for (const source of new Set([this.registry, ...all].flatMap(exportsOn))) {
      if (source.owner === scrape.settings.owner) continue;
      const read = scrape.read(source, `a registry inside collector ${quote(this.name)}`, () => source.read());
      const convert = (family: OldFamily): MetricFamily[] => this.convert(undefined, family.name, family, context);
      reads.push(
        mayGoUnawaited(andThen(read, (list = []) => list.flatMap(convert).filter(({ name }) => this.serves(name)))),
      );
    }
    return andThen(allOf(reads), (families) => families.flat());
  }

  private readMetric(metric: OldMetric, scrape: Scrape, context: LabelContext): MaybePromise<MetricFamily[]> {
    const name = this.registeredName(metric, metric.name);
    const get = (): MaybePromise<OldFamily> => metric.getForPromString?.() ?? metric.get();
    const direct = directReadOf(metric);
    if (!this.serves(name)) {
      if (runsUserCode(metric)) scrape.begin(metric, () => (direct ? direct.read() : get()));
      return [];
    }
    const subject = `metric ${quote(name)} of collector ${quote(this.name)}`;
    if (direct) {
      const read = scrape.read(metric, subject, () => direct.read());
      return andThen(read, (family) => {
        if (!family) return [];
        const own = { name: withSuffix(name, this.suffixOf(family.type)), origin: 'prom-client', [READ_FROM]: metric };
        return [{ ...direct.withDefaults(family, context.defaults), ...own } as MetricFamily];
      });
    }
    const convert = (family: OldFamily): MetricFamily[] =>
      this.convert(metric, this.registeredName(metric, family.name), family, context);
    if (isPlainHistogram(metric)) {
      const read = scrape.read({}, subject, () => andThen(get(), convert));
      return andThen(read, (families = []) => families);
    }
    return andThen(scrape.read(metric, subject, get), (family) => {
      try {
        return family ? convert(family) : [];
      } catch (error) {
        scrape.fail(subject, error);
        return [];
      }
    });
  }

  /** An OpenMetrics scrape removes `_total` from a counter's name permanently. The registry's key still has it. */
  private registeredName(metric: OldMetric, name: string): string {
    return this.registry.getSingleMetric(`${name}_total`) === metric && metric.name === name ? `${name}_total` : name;
  }

  private suffixOf(type: string): string {
    return type === 'counter' && servesOpenMetrics(this.registry) ? '_total' : '';
  }

  /** `metric` is absent for a family that `toPromClient` supplies. */
  private convert(metric: OldMetric | undefined, name: string, old: OldFamily, context: LabelContext): MetricFamily[] {
    const type = OLD_TYPES.find((known) => known === old.type) ?? 'unknown';
    const suffix = this.suffixOf(type);
    const labels = this.rowLabels.get(metric ?? old) ?? new RowLabels();
    this.rowLabels.set(metric ?? old, labels);
    const rows = new RowReader(old, labels, context);
    const family: Omit<MetricFamily, 'points'> & { readonly points: readonly Point[] } = {
      type,
      name: withSuffix(name, suffix),
      help: typeof old.help === 'string' ? old.help : '',
      points: rows.points(type),
      aggregator: AGGREGATORS.find((known) => known === old.aggregator),
      ...(metric && {
        declared: declarationOf(metric, type, context.defaults),
        origin: 'prom-client',
        [READ_FROM]: metric,
      }),
    };
    labels.release();
    return [family as MetricFamily, ...rows.extraFamilies(suffix)];
  }
}

/** A callback, or a hand-written `get`, may set other metrics. */
function runsUserCode(metric: OldMetric): boolean {
  return typeof metric.collect === 'function' || !metric.labelNames;
}

/**
 * A histogram with no callback answers within the tick and changes nothing, so its read need not be shared. Its rows
 * are most of what a scrape allocates. Converting them before the next read lets the cheap minor garbage collector free
 * them.
 */
function isPlainHistogram(metric: OldMetric): boolean {
  return metric.upperBounds !== undefined && typeof metric.collect !== 'function';
}

function declarationOf(metric: OldMetric, type: OldType, defaults: Labels): Declaration | undefined {
  if (!Array.isArray(metric.labelNames)) return undefined;
  const labelNames = [...new Set([...Object.keys(defaults), ...metric.labelNames.map(String)])];
  const given = type === 'histogram' ? metric.upperBounds : type === 'summary' ? metric.percentiles : undefined;
  if (!given) return { labelNames };
  const bounds = new Map<number, Bound>(type === 'histogram' ? [[Infinity, INFINITE_BOUND]] : []);
  for (const bound of given.map(String).map(parseBound))
    if (bound && !bounds.has(bound.value)) bounds.set(bound.value, bound);
  return { labelNames, bounds: [...bounds.values()].sort((a, b) => a.value - b.value) };
}

/** A cluster or worker registry holds no metrics. It returns the aggregate as text. */
async function readAggregate(registry: OldRegistry, file: string, scrape: Scrape): Promise<MetricFamily[]> {
  const text = (await (registry.clusterMetrics?.() ?? registry.workerMetrics?.())) ?? '';
  const onIssue = ({ effect, position, message }: LocatedFault): void => {
    if (effect !== 'dropped') return;
    scrape.settings.report({ code: 'PROMBRIDGE_SAMPLE_DROPPED', message: `${positionText(position)}: ${message}` });
  };
  const families = readText(text, { file, format: textFormatOf(text), onIssue });
  return families.map((family) => ({ ...family, origin: 'prom-client' }));
}
