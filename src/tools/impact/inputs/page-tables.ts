import type { Side } from '../../diff/version-diff.js';
import { OPEN } from '../algebra/series.js';
import type { Identities } from './identities.js';
import { Table } from './input.js';
import { carriedOver, type Ends, hasTurnedOver, type InputRow, inputRows } from './synthetic-series.js';
import type { TargetLabels } from './target-labels.js';
import { byIdentity, type Placed, SeriesFingerprinter } from './series-fingerprinter.js';

export interface Labelling {
  readonly targets: TargetLabels;
  readonly identities: Identities;
}

/** One side's series under a name: those on the page, and those that may just not have occurred. */
export function pageTable(ends: Ends, side: Side, origin: string, { targets, identities }: Labelling): Table {
  const metric = ends[side];
  if (!metric) return new Table([], new Set());
  const { lineage } = ends;
  const place = (rows: readonly InputRow[] | undefined, of: Side): Placed[] => {
    const identify = identities.of(lineage, of);
    return (rows ?? [{ labels: {} }]).map((row) => {
      const set = targets.scrape(row.labels);
      return { row, set, identity: identify(row.labels, set) };
    });
  };
  const rows = inputRows(ends, side);
  const placed = place(rows, side);
  const weigher = new SeriesFingerprinter(metric, lineage, side, origin, rows ? 0 : OPEN);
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
