import type { Side } from '../../diff/version-diff.js';
import { fingerprintOf } from '../algebra/fingerprint.js';
import { UNKNOWN_LABELS } from '../algebra/series.js';
import { type Identities, splitsOrMerges } from './identities.js';
import { SeriesTable, type Sides, UNSCALED } from './input.js';
import { byIdentity, type IdentifiedRow, SeriesFingerprinter } from './series-fingerprinter.js';
import { isInfoMetric, partsAddUp, type Split } from './splits.js';
import {
  allValuesReplaced,
  carriedOver,
  type InputRow,
  inputRows,
  isAboutOccurrence,
  type MetricPair,
} from './synthetic-series.js';
import type { TargetLabels } from './target-labels.js';
import { seriesScaleOf } from './value-changes.js';

export interface Labelling {
  readonly targets: Sides<TargetLabels>;
  readonly identities: Identities;
}

/** Returns one side's series of a lineage. The new side keeps the old series that may just not have occurred. */
export function expositionTable(pair: MetricPair, side: Side, origin: string, labelling: Labelling): SeriesTable {
  const metric = pair[side];
  if (!metric) return new SeriesTable([], new Set());
  const identified = (rows: readonly InputRow[], of: Side): IdentifiedRow[] => identify(rows, of, pair, labelling);
  const knownRows = inputRows(pair, side);
  const rows = identified(knownRows ?? [{ labels: {} }], side);
  const otherSide = side === 'before' ? 'after' : 'before';
  const others = (): IdentifiedRow[] => identified(pair[otherSide]?.series ?? [], otherSide);

  const isSplit = splitsOrMerges(pair.lineage) && new Set(rows.map(({ identity }) => identity)).size < rows.length;
  const addsUp = !isSplit || partsAddUp(pair, side, () => splitsOf(others(), rows));
  const fingerprinter = new SeriesFingerprinter(metric, {
    seed: fingerprintOf(origin),
    scale: side === 'after' ? seriesScaleOf(pair) : UNSCALED,
    flags: knownRows ? 0 : UNKNOWN_LABELS,
    isInfo: isInfoMetric(pair),
    parts: !isSplit ? 'none' : addsUp ? 'add-up' : 'independent',
  });
  const names = metric.labelNames ?? Object.keys(rows[0]?.row.labels ?? {});
  const labelNames = new Set(names.map((name) => labelling.targets[side].storedName(name)));
  const hadSeries = side === 'after' && (pair.before?.series.length ?? 0) > 0;
  // An exposition declares no labels, so a family that has gone idle there may or may not still have them.
  const isUnsure = hadSeries && metric.labelNames === undefined;
  if (!hadSeries || isUnsure || !seriesComeAndGo(pair)) {
    return new SeriesTable(fingerprinter.fingerprint(rows, isUnsure ? 'old' : 'both'), labelNames, addsUp);
  }

  const [old, now] = [byIdentity(others()), byIdentity(rows)];
  const kept = rows.filter(({ identity }) => old.has(identity));
  const added = rows.filter(({ identity }) => !old.has(identity));
  const missing = [...old].flatMap(([identity, [{ row }]]) =>
    now.has(identity) ? [] : (carriedOver(row.labels, pair) ?? []),
  );
  const series = [
    fingerprinter.fingerprint(kept, 'both'),
    fingerprinter.fingerprint(added, 'new'),
    fingerprinter.fingerprint(identified(missing, 'after'), 'old'),
  ];
  return new SeriesTable(series.flat(), labelNames, addsUp);
}

function identify(
  rows: readonly InputRow[],
  side: Side,
  { lineage }: MetricPair,
  { targets, identities }: Labelling,
): IdentifiedRow[] {
  const identityOf = identities.of(lineage, side);
  return rows.map((row) => {
    const set = targets[side].scrape(row.labels);
    // A server upgrade may spell the same labels differently, but they still identify the same data.
    const asBefore = targets[side] === targets.before ? set : targets.before.scrape(row.labels);
    return { row, set, identity: identityOf(row.labels, asBefore) };
  });
}

function splitsOf(wholes: readonly IdentifiedRow[], parts: readonly IdentifiedRow[]): Split[] {
  const valuesOf = (rows: readonly IdentifiedRow[]): number[] => rows.map(({ row }) => row.value ?? 0);
  const partsByIdentity = byIdentity(parts);
  return [...byIdentity(wholes)].flatMap(([identity, rows]) => {
    const found = partsByIdentity.get(identity);
    return found ? [{ whole: valuesOf(rows).reduce((a, b) => a + b), parts: valuesOf(found) }] : [];
  });
}

/** Whether one side may have series that the other lacks only because they did not occur. */
function seriesComeAndGo(pair: MetricPair): boolean {
  return pair.lineage.changes.some(isAboutOccurrence) && !allValuesReplaced(pair);
}
