import { changeOf, type Change, type PrometheusVersion } from '../change.js';
import type { DeclaredRenames } from '../declared-renames.js';
import { inLockstep } from '../label-sets.js';
import { isMasked, maskFamily, volatileLabels } from '../masks.js';
import { hedge } from '../phrases.js';
import { knownBounds, knownLabels } from '../profile.js';
import type { Pair } from '../renames/pairing.js';
import type { StoredFamily } from '../stored-family.js';
import { compareBounds, type Bounds } from './bounds.js';
import { compareLabelNames, type LabelNames } from './label-names.js';
import { compareLabelValues, type LabelValueDiff } from './label-values.js';
import { compareHelp, compareTotals, compareType, compareUnit } from './metadata.js';
import { compareSampleValues, matchesByKey, matchesByPosition } from './sample-values.js';
import { compareSeries, compareSize, rowKeys } from './series.js';

export interface ComparisonOptions {
  readonly versions: readonly PrometheusVersion[];
  readonly declared: DeclaredRenames;
  /** Present when sample values are compared. */
  readonly tolerance: number | undefined;
}

/** All that differs between an old family and its successor. */
export interface Comparison {
  /** The pair's families, each masked wherever the other is. */
  readonly before: StoredFamily;
  readonly after: StoredFamily;
  readonly names: LabelNames;
  readonly values: readonly LabelValueDiff[];
  readonly bounds: Bounds;
  /** Every change but those in `bounds`. */
  readonly changes: readonly Change[];
}

const SAME_NAMES: LabelNames = { kept: new Map(), dropped: [], added: [], changes: [] };

export function compareFamilies(pair: Pair, { versions, declared, tolerance }: ComparisonOptions): Comparison {
  const sameSeries = haveSameSeries(pair);
  const names = sameSeries ? SAME_NAMES : compareLabelNames(pair.before, pair.after, declared);
  const [before, after] = sameSeries ? [pair.before, pair.after] : maskAlike(pair, names);
  const units = compareUnit(before, after);
  const changes = [
    ...renaming(pair),
    ...compareType(before, after),
    ...units,
    ...compareHelp(before, after),
    ...compareTotals(before, after),
    ...names.changes,
    ...compareSize(before, after),
  ];
  let values: LabelValueDiff[] = [];
  let matches = matchesByPosition(before, after);
  if (before.rows.length > 0 && after.rows.length === 0) {
    const message = `${after.name} is still declared but has no samples.`;
    changes.push(changeOf('metric-idle', { metric: before.name, message }));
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
  return { before, after, names, values, bounds: compareBounds(before, after, versions), changes };
}

function haveSameSeries({ before, after }: Pair): boolean {
  const [old, next] = [before.declared?.labelNames, after.declared?.labelNames];
  const sameDeclaration = !old || !next || old.join('\0') === next.join('\0');
  return sameDeclaration && inLockstep(before.rows, after.rows);
}

function renaming({ before, after, confidence }: Pair): Change[] {
  if (!confidence) return [];
  const message = `${before.name} is ${hedge(confidence)}now called ${after.name}.`;
  return [changeOf('metric-renamed', { metric: before.name, to: after.name, confidence, message })];
}

/** Masks on each side the labels that a snapshot masked on either, so that only their presence is compared. */
function maskAlike({ before, after }: Pair, { kept }: LabelNames): [StoredFamily, StoredFamily] {
  const masked = [...kept].filter(([from, to]) => isMasked(before, from) || isMasked(after, to));
  if (masked.length === 0) return [before, after];
  if (after.rows.length === 0 && volatileLabels(before.name).length > 0) {
    // Whether a handle is open or a collection has run depends on the moment too.
    const declared = { labelNames: knownLabels(before) ?? [], bounds: knownBounds(before) };
    return [{ ...before, declared, rows: [] }, after];
  }
  const names = new Map(masked);
  return [maskFamily(before, [...names.keys()]), maskFamily(after, [...names.values()])];
}
