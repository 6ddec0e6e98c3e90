import type { Lineage, Side, StoredMetric } from '../../diff/view.js';
import { type Fingerprint, fingerprintOf, hashText, mix, multiply, subtract } from '../algebra/fingerprint.js';
import type { LabelSet } from '../algebra/label-sets.js';
import { SURE } from '../algebra/presence.js';
import { type Group, groupSeries, NATIVE_HISTOGRAM, OPEN, OPTIONAL } from '../algebra/series.js';
import { type InputSeries, Table } from './input.js';
import { carriedOver, type Ends, hasTurnedOver, type Row, rowsOf } from './stand-ins.js';
import type { TargetLabels } from './target-labels.js';

interface Placed {
  readonly row: Row;
  readonly set: LabelSet;
  /** Shared by the series that hold the same data, whatever their side and spelling. */
  readonly identity: string | LabelSet;
}

/**
 * Gives one side's series their fingerprints, such that what became of a series has the value that it had: under
 * another name or spelling the same, and as the parts of a split the same in total.
 */
export function pageTable(ends: Ends, side: Side, origin: string, targets: TargetLabels): Table {
  const metric = ends[side];
  if (!metric) return new Table([], new Set());
  const { lineage } = ends;
  const place = (rows: readonly Row[] | undefined, of: Side): Placed[] =>
    (rows ?? [{ labels: {} }]).map((row) => {
      const set = targets.scrape(row.labels);
      return { row, set, identity: relabels(lineage) ? lineage.identity(of, row.labels) : set };
    });
  const rows = rowsOf(ends, side);
  const placed = place(rows, side);
  const weigher = new Weigher(metric, origin, side === 'after' && lineage.rescaled, rows ? 0 : OPEN);
  const names = metric.labelNames ?? Object.keys(placed[0]?.row.labels ?? {});
  const labelNames = new Set(names.map((name) => targets.storedName(name)));
  const oldSeries = side === 'after' ? (ends.before?.series ?? []) : [];
  if (oldSeries.length === 0 || !comesAndGoes(ends)) {
    // A page declares no labels, so an idle family on it may or may not be what it was.
    const isUnsure = oldSeries.length > 0 && metric.labelNames === undefined;
    return new Table(weigher.weigh(placed, isUnsure ? 'gone' : 'both'), labelNames);
  }

  const [old, now] = [byIdentity(place(oldSeries, 'before')), byIdentity(placed)];
  const kept = placed.filter(({ identity }) => old.has(identity));
  const fresh = placed.filter(({ identity }) => !old.has(identity));
  const gone = [...old].flatMap(([identity, [{ row }]]) =>
    now.has(identity) ? [] : (carriedOver(row.labels, ends) ?? []),
  );
  const series = [
    weigher.weigh(kept, 'both'),
    weigher.weigh(fresh, 'fresh'),
    weigher.weigh(place(gone, 'after'), 'gone'),
  ];
  return new Table(series.flat(), labelNames);
}

/** Whether one page may have series that the other lacks only because they did not occur. */
function comesAndGoes(ends: Ends): boolean {
  return (
    ends.lineage.changes.some(({ id }) => /^(?:label-value|series)-(?:removed|added)$/.test(id)) && !hasTurnedOver(ends)
  );
}

function relabels({ renamedLabels, droppedLabels, addedLabels, replacedValues }: Lineage): boolean {
  return renamedLabels.size + droppedLabels.length + addedLabels.length + replacedValues.size > 0;
}

function byIdentity(placed: readonly Placed[]): Map<Placed['identity'], Group<Placed>> {
  return groupSeries(placed, ({ identity }) => identity);
}

class Weigher {
  readonly #seed: Fingerprint;
  readonly #flags: number;

  constructor(
    private readonly metric: StoredMetric,
    origin: string,
    private readonly rescaled: boolean,
    flags: number,
  ) {
    this.#seed = fingerprintOf(origin);
    this.#flags = flags | (metric.role === 'native' ? NATIVE_HISTOGRAM : 0);
  }

  weigh(placed: readonly Placed[], seen: InputSeries['seen']): InputSeries[] {
    if (typeof placed[0]?.identity !== 'string') return placed.map((one) => this.#whole(one, seen));
    return [...byIdentity(placed).values()].flatMap(([first, ...others]) => {
      if (others.length === 0) return this.#whole(first, seen);
      const parts = others.map((one) => this.#whole({ ...one, identity: one.set }, seen));
      // Quantiles do not add up, and an info series is 1 however it is split.
      if (this.metric.role === 'quantile' || this.#isInfo())
        return [this.#whole({ ...first, identity: first.set }, seen), ...parts];
      const rest = parts.reduce(
        (left, part) => ({ ...left, value: subtract(left.value, part.value), drift: subtract(left.drift, part.drift) }),
        this.#whole(first, seen),
      );
      return [rest, ...parts];
    });
  }

  #whole({ row, set, identity }: Placed, seen: InputSeries['seen']): InputSeries {
    const weight = mix(this.#seed, typeof identity === 'string' ? hashText(identity, 0) : identity.fingerprint);
    const info = this.#isInfo();
    return {
      name: this.metric.name,
      set,
      value: info ? 1 : this.rescaled ? multiply(weight, this.#seed) : weight,
      presence: seen === 'gone' ? mix(weight, 0) : SURE,
      flags: this.#flags | (seen === 'gone' || row.extra ? OPTIONAL : 0),
      known: undefined,
      drift: info ? 0 : mix(weight, 1),
      seen,
    };
  }

  #isInfo(): boolean {
    return this.metric.type === 'info';
  }
}
