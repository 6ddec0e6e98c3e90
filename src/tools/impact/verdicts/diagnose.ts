import type { Expr } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import type { Evaluation, QueryEvaluator } from '../evaluator.js';
import { lostAlertLabels } from './alert-labels.js';
import { differs, partsOf, differingInputsOf } from './causes.js';
import { differences, resultChangeOf } from './differences.js';
import { doubleCounts } from './double-counts.js';
import { languageChanges, newErrors } from './errors.js';
import { type Diagnosis, mergeAttributions, type ResultChange, type RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';
import { gained, isEmptied, LostInputs } from './lost-inputs.js';
import { lostFilters, lostLabels, lostTemplateLabels } from './lost-labels.js';
import { outdatedThresholds } from './rescaling.js';

const UNAFFECTED: Diagnosis = { verdict: 'unaffected', evidence: [] };

/** Compares what one form of a query returns on the old side and on the new side. */
export function diagnose(query: Query, form: Expr, evaluator: QueryEvaluator, rules: RuleDiagnoses): Diagnosis {
  const today = evaluator.evaluate(form);
  if (today.before === today.after) return UNAFFECTED;
  // An alert like `absent(x)` is empty while all is well. To compare it, let its series be missing.
  const root = isAlwaysEmpty(today) ? evaluator.evaluate(form, { mayBeMissing: true }) : today;
  const diagnosis = breakage(query, today, root, rules) ?? difference(today, root, evaluator, rules);
  return query.kind === 'alert' && diagnosis !== UNAFFECTED
    ? { ...diagnosis, lostLabels: lostAlertLabels(query, root) }
    : diagnosis;
}

/** Returns the diagnosis of a query that fails, or has lost something that it needs. */
function breakage(query: Query, today: Evaluation, root: Evaluation, rules: RuleDiagnoses): Diagnosis | undefined {
  const errors = [...languageChanges(today, 'error'), ...newErrors(today, rules)];
  const inputs = [...languageChanges(root, 'empty'), ...new LostInputs(root, rules).find()];
  const inTemplates = lostTemplateLabels(query, root, rules);
  if (errors.length + inputs.length + inTemplates.length === 0 && !differs(root)) return undefined;
  const evidence = [
    ...errors,
    ...lostLabels(root, rules),
    ...inputs,
    ...outdatedThresholds(root, rules),
    ...lostFilters(root, rules),
    ...inTemplates,
  ];
  if (evidence.length === 0) return undefined;
  // If no change to the metrics explains it, the server upgrade does.
  const ofUpgrade =
    errors.length + mergeAttributions(evidence).causes.length > 0 ? [] : languageChanges(root, 'different');
  return { verdict: 'broken', resultChange: changeOf(today, root), evidence: [...ofUpgrade, ...evidence] };
}

/** Diagnoses a query that has everything that it needs, but may still return something else. */
function difference(today: Evaluation, root: Evaluation, evaluator: QueryEvaluator, rules: RuleDiagnoses): Diagnosis {
  if (!differs(root)) {
    const evidence = lostFilters(root, rules);
    return evidence.length > 0 ? { verdict: 'changed', resultChange: 'other-values', evidence } : UNAFFECTED;
  }
  const changed = (resultChange: ResultChange): Diagnosis => {
    return { verdict: 'changed', resultChange, evidence: differences(root, resultChange, rules) };
  };
  const sources = differingInputsOf(root, WHOLE_RESULT);
  if (isEmptied(root)) {
    // `absent(new_name)` returned data only because it was written ahead of the change.
    return sources.every(({ part }) => gained(part))
      ? changed('satisfied')
      : { ...changed('emptied'), verdict: 'broken' };
  }
  // A selector that matched nothing and still matches nothing is no difference, although it could match one day.
  const isOnlyAssumed = sources.every(({ selector, part }) => selector.selection?.isAssumed && gained(part));
  if (isOnlyAssumed && languageChanges(root, 'different').length === 0) return UNAFFECTED;

  const twice = root === today ? doubleCounts(root, evaluator, rules) : [];
  if (twice.length > 0) return { verdict: 'changed', resultChange: changeOf(today, root), evidence: twice };
  if (!partsOf(root).some(({ input }) => input.tables.after?.hasMissingSeries)) return changed(changeOf(today, root));

  // So far, the missing series counted as possibly present. Now compare what is really exposed.
  let exposed = evaluator.evaluate(root.expr, { exposedOnly: true });
  if (isEmptied(exposed)) return changed('empty-for-now');
  if (resultChangeOf(exposed) === 'always') return changed('always');
  if (isAlwaysEmpty(exposed)) exposed = evaluator.evaluate(root.expr, { exposedOnly: true, mayBeMissing: true });
  return differs(exposed) ? changed(changeOf(today, root)) : UNAFFECTED;
}

function isAlwaysEmpty({ before, after }: Evaluation): boolean {
  return before.series.length + after.series.length === 0;
}

/** A query that is empty on both sides today has not gained data, whatever it may return on another day. */
function changeOf(today: Evaluation, root: Evaluation): ResultChange {
  const change = resultChangeOf(root);
  return today !== root && (change === 'always' || change === 'appeared') ? 'other-series' : change;
}
