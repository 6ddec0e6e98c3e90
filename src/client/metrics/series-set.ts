import { type Labels, sealLabels } from '../../model/labels.js';
import type { Definition } from './definition.js';
import { LabelTree } from './label-tree.js';
import { LabelOrder, type Values } from './label-values.js';

export interface Series {
  readonly labels: Labels;
  /** False once the series is removed. A child that still holds it then looks it up again. */
  live: boolean;
}

/** Whether a new label set must go to the overflow series, even if `maxSeries` has room for it. */
type StaysInOverflow<S> = (overflow: S) => boolean;

export const OVERFLOW_LABEL = 'prombridge_overflow';

/** The series of one metric. */
export class SeriesSet<S extends Series> {
  /** Called when `at` adds a series, with the labels as the caller gave them. */
  onCreate?(series: S, given: object): void;
  readonly order: LabelOrder;
  private readonly tree: LabelTree<S>;
  /** It is appended to or replaced, and never changed otherwise, so a scrape can keep reading it. */
  private list: S[] = [];
  private size = 0;
  private overflow: S | undefined = undefined;
  /**
   * What `clear` removed stays in the tree until the next read. Many callbacks reset a gauge and set the same series
   * again, and those can then reuse their sealed labels and their places in the tree.
   */
  private cleared: readonly S[] = [];
  private clearedInTree = 0;

  constructor(
    private readonly definition: Definition,
    private readonly create: (labels: Labels) => S,
  ) {
    this.order = new LabelOrder(definition);
    this.tree = new LabelTree(this.order.names);
  }

  get overflowed(): boolean {
    return this.overflow !== undefined;
  }

  isOverflow(series: S): boolean {
    return series === this.overflow;
  }

  /** The series with these labels. It is created if it does not exist. */
  at(labels: object, stays?: StaysInOverflow<S>): S {
    const found = this.tree.tryGet(labels) ?? this.tree.get(this.order.valuesOf(labels));
    return found?.live ? found : this.addGiven(labels, found, stays);
  }

  /** Like `at({ ...first, ...second })`. */
  atBoth(first: object | undefined, second: object | undefined): S {
    const found = this.tree.get(this.order.valuesOfBoth(first, second));
    return found?.live ? found : this.addGiven({ ...first, ...second }, found, undefined);
  }

  atValues(values: Values, stays?: StaysInOverflow<S>): S {
    const found = this.tree.get(values);
    return found?.live ? found : (this.overflowIfFull(stays) ?? this.add(found ?? values));
  }

  /** Checks the labels now. The series is created when it is first used. */
  slot(args: unknown[]): Slot<S> {
    return new Slot(this, this.order.valuesOfArguments(args));
  }

  remove(args: unknown[]): void {
    const series = this.tree.get(this.order.valuesOfArguments(args));
    if (series?.live) this.delete(series);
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
    this.cleared = this.current();
    this.clearedInTree = this.size;
    for (const series of this.cleared) series.live = false;
    this.list = [];
    this.size = 0;
    this.overflow = undefined;
  }

  /** The series that exist now. Later changes only append to the array. */
  current(): readonly S[] {
    if (this.size === 0) this.tree.clear();
    else if (this.clearedInTree > 0) for (const series of this.cleared) this.tree.delete(series);
    this.cleared = [];
    this.clearedInTree = 0;
    if (this.list.length > this.size + Number(this.overflowed)) this.dropRemoved();
    return this.list;
  }

  private addGiven(given: object, cleared: S | undefined, stays: StaysInOverflow<S> | undefined): S {
    const overflow = this.overflowIfFull(stays);
    if (overflow) return overflow;
    const series = this.add(cleared ?? this.order.valuesOf(given));
    this.onCreate?.(series, given);
    return series;
  }

  private overflowIfFull(stays: StaysInOverflow<S> | undefined): S | undefined {
    const { maxSeries, fixedLabels } = this.definition;
    if (this.size < maxSeries) return this.overflow && stays?.(this.overflow) ? this.overflow : undefined;
    return (this.overflow ??= this.append(sealLabels({ ...fixedLabels, [OVERFLOW_LABEL]: 'true' })));
  }

  /** Takes the label values of a new series, or the cleared series that it replaces. */
  private add(from: Values | S): S {
    const isCleared = 'labels' in from;
    const series = this.append(
      isCleared ? from.labels : sealLabels(this.order.labelsOf(from, this.definition.fixedLabels)),
    );
    this.tree.add(series);
    this.size++;
    if (isCleared) this.clearedInTree--;
    return series;
  }

  private append(labels: Labels): S {
    const series = this.create(labels);
    this.list.push(series);
    return series;
  }

  private dropRemoved(): void {
    this.list = this.list.filter((series) => series.live);
  }
}

/** A child's reference to its series. After `remove()` or `reset()`, the next use creates the series again. */
export class Slot<S extends Series> {
  private held: S | undefined = undefined;

  constructor(
    private readonly set: SeriesSet<S>,
    private readonly values: Values,
  ) {}

  series(stays?: StaysInOverflow<S>): S {
    const { held } = this;
    if (held?.live) return held;
    const series = this.set.atValues(this.values, stays);
    // The overflow series is not kept, so that the child and a call with the same labels always reach the same series.
    if (!this.set.isOverflow(series)) this.held = series;
    return series;
  }

  /** The series on which a child's timer ends. */
  atBoth(_: unknown, endLabels: object | undefined): S {
    return endLabels ? this.set.atBoth(this.given(), endLabels) : this.series();
  }

  /** The labels that were given, as an object. */
  given(): Labels {
    return this.set.order.labelsOf(this.values, {});
  }
}
