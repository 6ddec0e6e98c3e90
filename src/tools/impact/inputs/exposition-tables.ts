import type { Side } from '../../diff/version-diff.js';
import { UNKNOWN_LABELS } from '../algebra/series.js';
import type { Identities } from './identities.js';
import { SeriesTable } from './input.js';
import { carriedOver, type MetricPair, allValuesReplaced, type InputRow, inputRows } from './synthetic-series.js';
import type { TargetLabels } from './target-labels.js';
import { byIdentity, type IdentifiedRow, SeriesFingerprinter } from './series-fingerprinter.js';

export interface Labelling {
  readonly targets: TargetLabels;
  readonly identities: Identities;
}

/** One side's series under a name: those on the page, and those that may just not have occurred. */
export function expositionTable(
  pair: MetricPair,
  side: Side,
  origin: string,
  { targets, identities }: Labelling,
): SeriesTable {
  const metric = pair[side];
  if (!metric) return new SeriesTable([], new Set());
  const { lineage } = pair;
  const place = (rows: readonly InputRow[] | undefined, of: Side): IdentifiedRow[] => {
    const identify = identities.of(lineage, of);
    return (rows ?? [{ labels: {} }]).map((row) => {
      const set = targets.scrape(row.labels);
      return { row, set, identity: identify(row.labels, set) };
    });
  };
  const rows = inputRows(pair, side);
  const placed = place(rows, side);
  const fingerprinter = new SeriesFingerprinter(metric, lineage, side, origin, rows ? 0 : UNKNOWN_LABELS);
  const names = metric.labelNames ?? Object.keys(placed[0]?.row.labels ?? {});
  const labelNames = new Set(names.map((name) => targets.storedName(name)));
  const oldSeries = side === 'after' ? (pair.before?.series ?? []) : [];
  if (oldSeries.length === 0 || !comesAndGoes(pair)) {
    // A page declares no labels, so an idle family on it may or may not be what it was.
    const isUnsure = oldSeries.length > 0 && metric.labelNames === undefined;
    return new SeriesTable(fingerprinter.fingerprint(placed, isUnsure ? 'old' : 'both'), labelNames);
  }

  const [old, now] = [byIdentity(place(oldSeries, 'before')), byIdentity(placed)];
  const kept = placed.filter(({ identity }) => old.has(identity));
  const fresh = placed.filter(({ identity }) => !old.has(identity));
  const gone = [...old].flatMap(([identity, [{ row }]]) =>
    now.has(identity) ? [] : (carriedOver(row.labels, pair) ?? []),
  );
  const series = [
    fingerprinter.fingerprint(kept, 'both'),
    fingerprinter.fingerprint(fresh, 'new'),
    fingerprinter.fingerprint(place(gone, 'after'), 'old'),
  ];
  return new SeriesTable(series.flat(), labelNames);
}

/** Whether one page may have series that the other lacks only because they did not occur. */
function comesAndGoes(pair: MetricPair): boolean {
  return (
    pair.lineage.changes.some(({ id }) => /^(?:label-value|series)-(?:removed|added)$/.test(id)) &&
    !allValuesReplaced(pair)
  );
}
