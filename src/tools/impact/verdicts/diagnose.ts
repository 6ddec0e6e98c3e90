import type { Expr } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { sameSeries } from '../algebra/series.js';
import type { Evaluator, Evaluation } from '../evaluator.js';
import { attribute, differs, sourcesOf } from './causes.js';
import { differences, resultChangeOf } from './differences.js';
import { newErrors } from './errors.js';
import type { Diagnosis, Evidence, RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';
import { gained, isEmptied, LostInputs, partsOf } from './lost-inputs.js';
import { lostFilters, lostLabels, lostPrintedLabels } from './lost-labels.js';

const UNAFFECTED: Diagnosis = { verdict: 'unaffected', evidence: [] };

/** Compares what one form of a query returns before and after. */
export function diagnose(query: Query, form: Expr, evaluator: Evaluator, rules: RuleDiagnoses): Diagnosis {
  const today = evaluator.evaluate(form);
  if (today.before === today.after) return UNAFFECTED;
  const errors = newErrors(today, rules);
  // An alert is healthy if it could fire, so one that is quiet on both sides is judged on a day when series are missing.
  const isQuiet = today.before.series.length + today.after.series.length === 0;
  const root = isQuiet ? evaluator.evaluate(form, 'may-be-missing') : today;
  const inputs = new LostInputs(root, rules).find();
  const filters = lostFilters(root, rules);
  if (errors.length + inputs.length === 0 && !differs(root)) {
    return filters.length > 0 ? { verdict: 'changed', resultChange: 'other-values', evidence: filters } : UNAFFECTED;
  }

  const resultChange = isQuiet && resultChangeOf(root) === 'always' ? 'appeared' : resultChangeOf(root);
  const losses = [...lostLabels(root, rules), ...inputs, ...filters, ...lostPrintedLabels(query, root, rules)];
  if (errors.length + losses.length > 0) return { verdict: 'broken', resultChange, evidence: [...errors, ...losses] };
  if (isEmptied(root)) {
    // `absent(new_name)` returned data only because it was written ahead of the change.
    const wasAhead = sourcesOf(root, WHOLE_RESULT).every(({ part }) => gained(part));
    const evidence = differences(root, wasAhead ? 'satisfied' : resultChange, rules);
    return wasAhead
      ? { verdict: 'changed', resultChange: 'satisfied', evidence }
      : { verdict: 'broken', resultChange, evidence };
  }
  const twice = isQuiet ? [] : doubleCounts(root, evaluator, rules);
  return {
    verdict: 'changed',
    resultChange,
    evidence: twice.length > 0 ? twice : differences(root, resultChange, rules),
  };
}

/** A query counts twice when it reads a metric under both its names, and hiding the second would change its result. */
function doubleCounts(root: Evaluation, evaluator: Evaluator, rules: RuleDiagnoses): Evidence[] {
  const read = partsOf(root).filter(({ after }) => after.length > 0);
  const firstNames = new Set(read.filter(({ input }) => !input.isAlias).map(({ input }) => input.origin));
  const sources = sourcesOf(root, WHOLE_RESULT).filter(({ part: { input } }) => {
    return input.rule
      ? rules(input.rule)?.evidence[0]?.kind === 'counts-twice'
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
      ...attribute(sources, ({ id }) => id === 'metric-aliased', rules),
    },
  ];
}
