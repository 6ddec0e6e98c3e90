import { type Labels, sealLabels } from '../../model/labels.js';
import { type Definition, metricError, unknownLabelError } from './definition.js';
import { LabelTree } from './label-tree.js';

export interface Series {
  readonly labels: Labels;
  /** False once removed, which tells the children that still hold it to look again. */
  live: boolean;
}

/** One entry per declared label, `undefined` where it was left out. */
type Values = readonly (string | undefined)[];

export const OVERFLOW_LABEL = 'prombridge_overflow';

/** The series of one metric. */
export class SeriesSet<S extends Series> {
  /** Called when `at` adds a series, with the labels as the caller gave them. */
  onCreate?(series: S, given: object): void;
  private readonly names: readonly string[];
  private readonly tree: LabelTree<S>;
  /** Only ever appended to or replaced, so that a scrape can keep reading it. May hold removed series. */
  private list: S[] = [];
  private size = 0;
  private overflow: S | undefined = undefined;

  constructor(
    private readonly definition: Definition,
    private readonly create: (labels: Labels) => S,
  ) {
    this.names = [...new Set(definition.labelNames)];
    this.tree = new LabelTree(this.names);
  }

  get overflowed(): boolean {
    return this.overflow !== undefined;
  }

  isOverflow(series: S): boolean {
    return series === this.overflow;
  }

  /** The series with these labels, made if need be. */
  at(labels: object): S {
    return this.tree.tryGet(labels) ?? this.atAnyLabels(labels);
  }

  /** Checks the labels now, and makes the series when it is first used. */
  slot(args: readonly unknown[]): Slot<S> {
    return new Slot(this, this.valuesOfArguments(args));
  }

  atValues(values: Values): S {
    const known = this.tree.get(values);
    if (known) return known;
    if (this.size >= this.definition.maxSeries) {
      return (this.overflow ??= this.append({ ...this.definition.fixedLabels, [OVERFLOW_LABEL]: 'true' }));
    }
    const series = this.append(this.labelsOf(values, this.definition.fixedLabels));
    this.tree.add(series);
    this.size++;
    return series;
  }

  labelsOf(values: Values, others: Labels): Record<string, string> {
    const labels: Record<string, string> = Object.assign({}, others);
    this.names.forEach((name, i) => {
      const value = values[i];
      if (value !== undefined) labels[name] = value;
    });
    return labels;
  }

  remove(args: readonly unknown[]): void {
    const series = this.tree.get(this.valuesOfArguments(args));
    if (series) this.delete(series);
  }

  delete(series: S): void {
    series.live = false;
    if (this.isOverflow(series)) {
      this.overflow = undefined;
    } else {
      this.tree.delete(series);
      this.size--;
    }
    if (this.list.length > 2 * this.size + 16) this.dropRemoved();
  }

  clear(): void {
    for (const series of this.list) series.live = false;
    this.tree.clear();
    this.list = [];
    this.size = 0;
    this.overflow = undefined;
  }

  /** The series that exist now. Later changes only append to the array. */
  current(): readonly S[] {
    if (this.list.length > this.size + Number(this.overflowed)) this.dropRemoved();
    return this.list;
  }

  private atAnyLabels(labels: object): S {
    const { size } = this;
    const series = this.atValues(this.valuesOf(labels));
    if (this.size > size) this.onCreate?.(series, labels);
    return series;
  }

  private dropRemoved(): void {
    this.list = this.list.filter((series) => series.live);
  }

  private append(labels: Record<string, string>): S {
    const series = this.create(sealLabels(labels));
    this.list.push(series);
    return series;
  }

  private valuesOf(labels: object): Values {
    const values = new Array<string | undefined>(this.names.length);
    for (const name in labels) {
      const position = this.names.indexOf(name);
      if (position < 0) throw unknownLabelError(this.definition, name);
      values[position] = String((labels as Record<string, unknown>)[name]);
    }
    return values;
  }

  /** The arguments of `labels()` and `remove()`: one object, or a value for each label. */
  private valuesOfArguments(args: readonly unknown[]): Values {
    const [first] = args;
    // prom-client reads a lone `null` as an object with no labels.
    if (typeof first === 'object' && (first !== null || args.length === 1)) return this.valuesOf(first ?? {});
    const { labelNames } = this.definition;
    if (args.length !== labelNames.length) {
      const reason = `takes ${labelNames.length} label values (${labelNames.join(', ')}), not ${args.length}.`;
      throw metricError(this.definition, 'PROMBRIDGE_INVALID_LABELS', reason);
    }
    if (labelNames.length === this.names.length) return args.map(String);
    return this.names.map((name) => String(args[labelNames.lastIndexOf(name)]));
  }
}

/** A child's hold on its series. It outlives `remove()` and `reset()`: the next use makes the series again. */
export class Slot<S extends Series> {
  private held: S | undefined = undefined;

  constructor(
    private readonly set: SeriesSet<S>,
    private readonly values: Values,
  ) {}

  series(): S {
    const { held } = this;
    return held?.live ? held : (this.held = this.set.atValues(this.values));
  }

  /** The labels that were given, as an object. */
  given(): Labels {
    return this.set.labelsOf(this.values, {});
  }
}
