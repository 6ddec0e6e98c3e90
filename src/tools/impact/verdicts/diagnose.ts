import type { Expr } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { sameSeries } from '../algebra/series.js';
import type { Evaluator, Outcome } from '../evaluator.js';
import { blame, differs, sourcesOf } from './causes.js';
import { differences, shiftOf } from './differences.js';
import { newErrors } from './errors.js';
import type { Diagnosis, Evidence, RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';
import { gained, isEmptied, LostInputs, partsOf } from './lost-inputs.js';
import { lostFilters, lostLabels, unprintedLabels } from './lost-labels.js';

const UNAFFECTED: Diagnosis = { verdict: 'unaffected', findings: [] };

/** Compares what one form of a query returns before and after. */
export function diagnose(query: Query, form: Expr, evaluator: Evaluator, rules: RuleDiagnoses): Diagnosis {
  const today = evaluator.evaluate(form);
  if (today.before === today.after) return UNAFFECTED;
  const errors = newErrors(today, rules);
  // An alert is healthy if it could fire, so one that is quiet on both sides is judged on a day when series are missing.
  const isQuiet = today.before.series.length + today.after.series.length === 0;
  const root = isQuiet ? evaluator.evaluate(form, 'in-doubt') : today;
  const inputs = new LostInputs(root, rules).find();
  const filters = lostFilters(root, rules);
  if (errors.length + inputs.length === 0 && !differs(root)) {
    return filters.length > 0 ? { verdict: 'changed', shift: 'other-values', findings: filters } : UNAFFECTED;
  }

  const shift = isQuiet && shiftOf(root) === 'always' ? 'appeared' : shiftOf(root);
  const losses = [...lostLabels(root, rules), ...inputs, ...filters, ...unprintedLabels(query, root, rules)];
  if (errors.length + losses.length > 0) return { verdict: 'broken', shift, findings: [...errors, ...losses] };
  if (isEmptied(root)) {
    // `absent(new_name)` returned data only because it was written ahead of the change.
    const wasAhead = sourcesOf(root, WHOLE_RESULT).every(({ part }) => gained(part));
    const findings = differences(root, wasAhead ? 'satisfied' : shift, rules);
    return wasAhead ? { verdict: 'changed', shift: 'satisfied', findings } : { verdict: 'broken', shift, findings };
  }
  const twice = isQuiet ? [] : doubleCounts(root, evaluator, rules);
  return { verdict: 'changed', shift, findings: twice.length > 0 ? twice : differences(root, shift, rules) };
}

/** A query counts twice when it reads a metric under both its names, and hiding the second would change its result. */
function doubleCounts(root: Outcome, evaluator: Evaluator, rules: RuleDiagnoses): Evidence[] {
  const read = partsOf(root).filter(({ after }) => after.length > 0);
  const firstNames = new Set(read.filter(({ input }) => !input.isAlias).map(({ input }) => input.origin));
  const sources = sourcesOf(root, WHOLE_RESULT).filter(({ part: { input } }) => {
    return input.rule
      ? rules(input.rule)?.findings[0]?.kind === 'counts-twice'
      : input.isAlias && firstNames.has(input.origin);
  });
  const [first] = sources;
  if (!first) return [];
  const { name, origin, rule } = first.part.input;
  if (!rule && sameSeries(evaluator.evaluate(root.expr, 'without-aliases').after.series, root.after.series)) return [];
  return [
    {
      kind: 'counts-twice',
      mark: { span: first.selector.expr.span, note: 'now counts twice' },
      reason: rule
        ? `the rule that records ${name} reads one metric under two names`
        : `it reads both ${origin} and ${name}, which hold the same data`,
      ...blame(sources, ({ id }) => id === 'metric-aliased', rules),
    },
  ];
}
