import { PrombridgeError, quote } from '../../model/errors.js';
import type { MetricFamily, Point } from '../../model/family.js';
import { type Labels, labelText, sealLabels } from '../../model/labels.js';
import { isLegacyLabelName } from '../../model/names.js';
import { andThen, type MaybePromise } from '../../model/promises.js';
import { type MetricRows, rowsOf } from '../../model/rows.js';
import type { DirectRead } from '../adapters/prom-client/links.js';
import type { Metric } from '../metrics/metric.js';
import { HashMapView } from './hash-map.js';

/** The fields of a drop-in metric that applications change after it is made. */
interface Owner {
  readonly name: string;
  readonly help: unknown;
  readonly aggregator: MetricRows['aggregator'];
  collect?(): unknown;
}

/** The native metric behind a drop-in metric, and the ways in which prom-client's API reads it. */
export class Backing<Native extends Metric = Metric> implements DirectRead {
  /** Set on a default metric, whose points come from the process and not from calls. */
  source: { read(): MetricFamily; readonly labels: object } | undefined = undefined;
  private hashMap: HashMapView | undefined = undefined;
  /** Only for series with a value that is not a string, such as `code: 200`. prom-client gives it back unchanged. */
  private readonly givenLabels = new WeakMap<Labels, object>();
  /** By the text of the default labels: what each series' labels become. */
  private readonly relabelled = new Map<string, WeakMap<Labels, Labels>>();

  constructor(
    private readonly owner: Owner,
    readonly native: Native,
  ) {
    native.series.onCreate = (series, given) => {
      // A series that comes back after a reset has the same labels object as before.
      if (allStrings(given)) this.givenLabels.delete(series.labels);
      else this.givenLabels.set(series.labels, { ...given });
      this.hashMap?.add(series);
    };
  }

  /** Runs the owner's `collect`, and copies the values as soon as that has finished. */
  read(): MaybePromise<MetricFamily> {
    const { owner } = this;
    return andThen(owner.collect ? owner.collect() : undefined, () => {
      const { name, help, aggregator } = owner;
      return { ...(this.source?.read() ?? this.nativeFamily()), name, help: String(help), aggregator };
    });
  }

  /** A series' own label wins over a default label, even if its value is empty. */
  withDefaults(family: MetricFamily, defaults: Labels): MetricFamily {
    const text = labelText(defaults);
    if (text === '') return family;
    const cache = this.relabelled.get(text) ?? this.startRelabelling(text, defaults);
    const points = family.points.map((point) => {
      let labels = cache.get(point.labels);
      if (!labels) cache.set(point.labels, (labels = sealLabels({ ...defaults, ...point.labels })));
      return { ...point, labels };
    });
    const labelNames = [...new Set([...Object.keys(defaults), ...(family.declared?.labelNames ?? [])])];
    return { ...family, declared: { ...family.declared, labelNames }, points } as MetricFamily;
  }

  /** The result of prom-client's `get()`. */
  rows(family: MetricFamily): MetricRows {
    const rows = rowsOf(family);
    const rowsPerPoint = rows.values.length / family.points.length;
    rows.values.forEach((row, at) => {
      const { labels } = family.points[Math.floor(at / rowsPerPoint)] as Point;
      Object.assign(row.labels, this.source?.labels ?? this.givenLabels.get(labels));
      if (family.type === 'histogram' && 'le' in row.labels) Object.assign(row, { exemplar: row.exemplar ?? null });
    });
    return rows;
  }

  hashMapView(): HashMapView {
    return (this.hashMap ??= new HashMapView(this.native, (labels) => ({
      ...labels,
      ...this.givenLabels.get(labels),
    })));
  }

  /** prom-client starts a new `hashMap` at a reset, so code that holds the old one can still list the old series. */
  detachHashMap(): void {
    this.hashMap?.detach();
    this.hashMap = undefined;
  }

  private nativeFamily(): MetricFamily {
    const parts = [...(this.native.collect() as Iterable<MetricFamily>)];
    const first = parts[0] as MetricFamily;
    if (parts.length === 1) return first;
    return { ...first, points: ([] as Point[]).concat(...parts.map((part) => part.points)) } as MetricFamily;
  }

  private startRelabelling(text: string, defaults: Labels): WeakMap<Labels, Labels> {
    const invalid = Object.keys(defaults).find((name) => !isLegacyLabelName(name) || name === '__name__');
    if (invalid !== undefined) {
      const reason = `the default label ${quote(invalid)} has a name that fails the scrape. Rename it.`;
      throw new PrombridgeError('PROMBRIDGE_INVALID_NAME', reason);
    }
    // A metric is in very few registries. More sets than that mean that the default labels keep changing.
    if (this.relabelled.size >= 4) this.relabelled.clear();
    const cache = new WeakMap<Labels, Labels>();
    this.relabelled.set(text, cache);
    return cache;
  }
}

function allStrings(labels: object): boolean {
  for (const name in labels) if (typeof (labels as Record<string, unknown>)[name] !== 'string') return false;
  return true;
}
