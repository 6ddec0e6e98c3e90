import type { Change } from '../../diff/change.js';
import type { Query } from '../../queries/query.js';
import { hasLabel, resultLabelNames } from '../algebra/digests.js';
import type { Evaluation } from '../evaluator.js';
import { concerns, isLabelLoss, partsOf } from './causes.js';
import type { Diagnosis } from './evidence.js';

/** Returns the labels that an alert carried and that a change renamed or removed. Alertmanager may route by them. */
export function lostAlertLabels({ ruleLabels }: Query, root: Evaluation): Diagnosis['lostLabels'] {
  if (!partsOf(root).some(({ input }) => input.changes.some(isLabelLoss))) return [];
  return [...resultLabelNames(root.before.series)].flatMap((label) => {
    if (hasLabel(root.after.series, label) || ruleLabels?.has(label)) return [];
    const cause = causeOfLoss(label, root);
    return cause ? [{ label, cause }] : [];
  });
}

/** Follows a label from the result back to the selectors that supplied it. */
function causeOfLoss(label: string, { expr, before, selection, children }: Evaluation): Change | undefined {
  if (!hasLabel(before.series, label)) return undefined;
  if (selection) return selection.parts.flatMap(({ input }) => input.changes).find((change) => concerns(change, label));
  const onlyFilters = expr.type === 'binary' && (expr.operator === 'and' || expr.operator === 'unless');
  return (onlyFilters ? children.slice(0, 1) : children).map((child) => causeOfLoss(label, child)).find(Boolean);
}
