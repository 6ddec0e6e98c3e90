import { changeOf, type Change } from '../change.js';
import type { Pair } from '../renames/pair.js';
import { nearlyEqual, sameBuckets, stepOfBuckets, stepOfValues, valueRatio } from '../scale.js';
import { amountOf, type StoredFamily } from '../stored-family.js';
import { unitInHelp, unitOf, type Unit } from '../units.js';

/** A gauge that gained or lost its unit, and whose values differ by this factor, was probably rescaled. */
const SUSPECT_RATIO = 50;

/** Finds a change of unit. The change has a `factor` when the rename is declared and the factor is certain. */
export function compareUnit(before: StoredFamily, after: StoredFamily, { confidence, factor }: Pair): Change[] {
  const metric = before.name;
  if (factor === 1) return [];
  if (factor !== undefined) {
    const message = `${metric} is in another unit now: its values were ${scaledBy(factor)}.`;
    return [changeOf('unit-changed', { metric, factor, confidence: 'declared', message })];
  }
  const renamed = after.name !== metric;
  const [old, next] = statedUnits(before, after);
  if (!old || !next) return inferredChange(before, after);

  const guessed = old.fromHelp === true || next.fromHelp === true;
  const known = renamed && confidence === 'declared' ? factorBetween(old, next, before, after) : undefined;
  const where = renamed ? `${after.name} is` : 'is now';
  return [
    changeOf('unit-changed', {
      metric,
      severity: guessed && !renamed ? 'warning' : 'breaking',
      from: old.name,
      to: next.name,
      confidence: guessed ? 'likely' : 'sure',
      ...(known !== undefined && { factor: known, confidence: 'declared' }),
      message: `${metric} was in ${old.name} and ${where} in ${next.name}${guessed ? ', going by the help text' : ''}.`,
    }),
  ];
}

/** The old and the new unit, if both sides state one and they differ. */
function statedUnits(before: StoredFamily, after: StoredFamily): [Unit, Unit] | [] {
  if (before.name === after.name && before.help === after.help && before.unit === after.unit) return [];
  const [old, next] = [unitOf(before), unitOf(after)];
  if (!old || !next || old.name === next.name) return [];
  // A format without UNIT lines must not seem to have changed the unit.
  if (before.name === after.name && !(before.unit && after.unit) && !(old.fromHelp && next.fromHelp)) return [];
  return (old.fromHelp || next.fromHelp) && old.dimension !== next.dimension ? [] : [old, next];
}

function factorBetween(old: Unit, next: Unit, before: StoredFamily, after: StoredFamily): number | undefined {
  if (old.dimension !== next.dimension) return undefined;
  const observed = stepOfBuckets(before, after) ?? stepOfValues(before, after);
  // A help text may be out of date, and a kilobyte has two sizes. Then only the numbers can give the factor.
  if (!old.size || !next.size || old.fromHelp || next.fromHelp) return observed;
  // If the numbers did not move, the old name was probably wrong and only the name was corrected.
  const sameValues = valueRatio(before, after) === 1 && before.rows.some((row) => amountOf(row) > 1);
  if (sameValues || sameBuckets(before, after)) return undefined;
  const stated = Number((old.size / next.size).toPrecision(15));
  return observed === undefined || nearlyEqual(observed, stated) ? stated : undefined;
}

/** Even if no new unit is stated, the buckets can show one. So can the values of a renamed metric. */
function inferredChange(before: StoredFamily, after: StoredFamily): Change[] {
  const [metric, renamed] = [before.name, after.name !== before.name];
  if (!renamed && before.layout !== 'buckets') return [];
  const units = [unitOf(before), unitOf(after)].filter((unit) => unit !== undefined);
  const byValues = renamed && !sameBuckets(before, after);
  // If both sides state the same unit, new buckets alone are just better buckets.
  const isStated = units.length === 2 && (!renamed || !units.some(({ fromHelp }) => fromHelp));
  const moved = stepOfBuckets(before, after);
  const isConfirmed = (): boolean =>
    stepOfValues(before, after) === moved || unitInHelp(before.help)?.name !== unitInHelp(after.help)?.name;
  const ofBuckets = moved !== undefined && (!isStated || isConfirmed()) ? moved : undefined;
  const ratio = byValues && units.length === 1 && before.type === 'gauge' ? (valueRatio(before, after) ?? 1) : 1;
  const suspect = Math.max(ratio, 1 / ratio) >= SUSPECT_RATIO ? ratio : undefined;
  const step = ofBuckets ?? (byValues ? stepOfValues(before, after) : undefined) ?? suspect;
  if (step === undefined) return [];
  const message = `${metric} is probably in another unit now: its ${ofBuckets ? 'buckets' : 'values'} were ${scaledBy(step)}.`;
  return [
    changeOf('unit-changed', { metric, severity: renamed ? 'breaking' : 'warning', confidence: 'likely', message }),
  ];
}

function scaledBy(factor: number): string {
  const rounded = (value: number): number =>
    value >= SUSPECT_RATIO ? Math.round(value) : Number(value.toPrecision(6));
  return factor > 1 ? `multiplied by ${rounded(factor)}` : `divided by ${rounded(1 / factor)}`;
}
