import { seriesText } from '../../../model/labels.js';
import { changeOf, type Change, type PrometheusVersion } from '../change.js';
import type { DeclaredRenames } from '../declared-renames.js';
import { sameSeriesInOrder } from '../label-sets.js';
import { isMasked, maskFamily, volatileLabels } from '../masks.js';
import { knownBounds, knownLabels, seenLabels } from '../profile.js';
import type { ResolvedPair } from '../renames/overlaps.js';
import type { StoredFamily } from '../stored-family.js';
import { narrowed } from '../subsets.js';
import type { Side, Subset } from '../version-diff.js';
import { compareBounds, type Bounds } from './bounds.js';
import { compareLabelNames, type LabelNames } from './label-names.js';
import { compareLabelValues, type LabelValueDiff } from './label-values.js';
import { compareHelp, compareTotals, compareType } from './metadata.js';
import { movesOf } from './moves.js';
import { compareSampleValues, matchesByKey, matchesByPosition } from './sample-values.js';
import { compareSeries, compareSize, rowKeys } from './series.js';
import { compareUnit } from './unit.js';

export interface ComparisonOptions {
  readonly versions: readonly PrometheusVersion[];
  readonly declared: DeclaredRenames;
  /** Present when sample values are compared. */
  readonly tolerance: number | undefined;
}

type Families = Readonly<Record<Side, StoredFamily>>;

/** All that differs between an old family and its successor. */
export interface Comparison {
  /** The two whole families. A label that is masked in one is masked in both. */
  readonly before: StoredFamily;
  readonly after: StoredFamily;
  /** The series of each that were compared. */
  readonly subsets: Readonly<Record<Side, Subset>>;
  readonly names: LabelNames;
  readonly values: readonly LabelValueDiff[];
  readonly bounds: Bounds;
  /** Every change except those in `bounds`. */
  readonly changes: readonly Change[];
}

const SAME_NAMES: LabelNames = { kept: new Map(), dropped: [], added: [], changes: [] };

export function compareFamilies(pair: ResolvedPair, { versions, declared, tolerance }: ComparisonOptions): Comparison {
  const { subsets } = pair;
  const narrow = ({ before, after }: Families): Families => ({
    before: narrowed(before, subsets.before),
    after: narrowed(after, subsets.after),
  });
  const parts = narrow(pair);
  const sameSeries = haveSameSeries(parts);
  let names = sameSeries ? SAME_NAMES : compareLabelNames(parts.before, parts.after, declared);
  if (pair.selects?.after) names = withoutConstants(names, parts.after);
  const stored = sameSeries ? pair : maskAlike(pair, names);
  const { before, after } = stored.before === pair.before ? parts : narrow(stored);
  const units = compareUnit(before, after, pair);
  const changes = [
    ...movesOf(pair),
    ...compareType(before, after),
    ...units,
    ...(pair.selects ? [] : compareHelp(before, after)),
    ...compareTotals(before, after),
    ...names.changes,
    ...compareSize(before, after),
  ];
  let values: LabelValueDiff[] = [];
  let matches = matchesByPosition(before, after);
  if (before.rows.length > 0 && after.rows.length === 0) {
    const message = `${seriesText(after.name, subsets.after.labels)} is still declared but has no samples.`;
    // Source code never has samples.
    if (!after.exposition.declarations) changes.push(changeOf('metric-idle', { metric: before.name, message }));
  } else if (before.rows.length > 0 && !sameSeries) {
    values = [...names.kept].map((label) => compareLabelValues(before, after, label, declared));
    const keyOf = rowKeys(values);
    changes.push(...values.flatMap((label) => label.changes), ...compareSeries(before, after, keyOf));
    matches = matchesByKey(before, after, keyOf);
  }
  // Created times differ from run to run, and a new unit already says that the numbers do.
  if (tolerance !== undefined && units.length === 0 && !before.created) {
    changes.push(...compareSampleValues(before, after, matches, tolerance));
  }
  const bounds = compareBounds(before, after, versions, units[0]?.factor);
  return { before: stored.before, after: stored.after, subsets, names, values, bounds, changes };
}

function haveSameSeries({ before, after }: Families): boolean {
  const [old, next] = [before.declared?.labelNames, after.declared?.labelNames];
  const sameDeclaration = !old || !next || old.join('\0') === next.join('\0');
  return sameDeclaration && sameSeriesInOrder(before.rows, after.rows);
}

/** A label with one value for all of a folded metric, such as `unit="core"`, is a part of the fold and no finding. */
function withoutConstants(names: LabelNames, after: StoredFamily): LabelNames {
  const isConstant = ({ id, label = '' }: Change): boolean =>
    id === 'label-added' && seenLabels(after).get(label)?.values.size === 1;
  return { ...names, changes: names.changes.filter((change) => !isConstant(change)) };
}

/** Masks on both sides the labels that a snapshot masked on one, so that only their presence is compared. */
function maskAlike({ before, after }: Families, { kept }: LabelNames): Families {
  const masked = [...kept].filter(([from, to]) => isMasked(before, from) || isMasked(after, to));
  if (masked.length === 0) return { before, after };
  if (after.rows.length === 0 && volatileLabels(before.name).length > 0) {
    // Whether a handle is open or a garbage collection has run depends on the moment of the scrape.
    const declared = { labelNames: knownLabels(before) ?? [], bounds: knownBounds(before) };
    return { before: { ...before, declared, rows: [] }, after };
  }
  const names = new Map(masked);
  return { before: maskFamily(before, [...names.keys()]), after: maskFamily(after, [...names.values()]) };
}
