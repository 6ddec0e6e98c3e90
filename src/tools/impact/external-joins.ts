import type { Binary } from '../queries/promql/syntax.js';
import { hasLabel } from './algebra/digests.js';
import type { LabelSets } from './algebra/label-sets.js';
import { hasUnknownLabels, signatureOf } from './algebra/matching.js';
import type { ExprValue } from './algebra/series.js';
import type { Sides } from './inputs/input.js';

/**
 * Returns the operand from another service that a join can no longer match, if there is one. That service is assumed
 * to be unchanged and to have matched the old series. So it has no partner for a join key that is new.
 */
export function unmatchedOperand(
  expr: Binary,
  operands: readonly Sides<ExprValue>[],
  sets: LabelSets,
): Sides<ExprValue> | undefined {
  const external = operands.find(
    ({ before, after }) => before === after && !after.scalar && after.series.length > 0 && isExternal(after),
  );
  const own = operands.find((operand) => operand !== external);
  if (expr.operator === 'or' || !external || !own || own.before === own.after) return undefined;
  const [before, after] = [own.before.series, own.after.series];
  if ([before, after].some((series) => series.length === 0 || series.some(hasUnknownLabels))) return undefined;

  // A join on a label that only the new series have was written for them.
  const joinLabels = expr.matching?.keyword === 'on' ? expr.matching.labels : [];
  if (joinLabels.some(({ text }) => !hasLabel(before, text) && hasLabel(after, text))) return undefined;
  const signature = signatureOf(expr, sets);
  const oldKeys = new Set(before.map(signature));
  return after.some((one) => oldKeys.has(signature(one))) ? undefined : external;
}

function isExternal({ series }: ExprValue): boolean {
  return series.every(hasUnknownLabels);
}
