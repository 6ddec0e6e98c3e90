import { sameSeries } from '../algebra/digests.js';
import type { Evaluation, QueryEvaluator } from '../evaluator.js';
import { attribute, partsOf, differingInputsOf } from './causes.js';
import type { Evidence, RuleDiagnoses } from './evidence.js';
import { WHOLE_RESULT } from './label-usage.js';

/** A query counts twice if it reads a metric under both of its names, and hiding the second would change its result. */
export function doubleCounts(root: Evaluation, evaluator: QueryEvaluator, rules: RuleDiagnoses): Evidence[] {
  const read = partsOf(root).filter(({ after }) => after.length > 0);
  const firstNames = new Set(read.filter(({ input }) => !input.isAlias).map(({ input }) => input.origin));
  const sources = differingInputsOf(root, WHOLE_RESULT).filter(({ part: { input } }) => {
    return input.rule
      ? rules(input.rule)?.evidence[0]?.kind === 'counts-twice'
      : input.isAlias && firstNames.has(input.origin);
  });
  const [first] = sources;
  if (!first) return [];
  const { name, origin, rule } = first.part.input;
  if (!rule && sameSeries(evaluator.evaluate(root.expr, { withoutAliases: true }).after.series, root.after.series)) {
    return [];
  }
  const mark = { span: first.selector.expr.span, note: 'now counts twice' };
  const reason = rule
    ? `the rule that records ${name} reads one metric under two names`
    : `it reads both ${origin} and ${name}, which hold the same data`;
  return [{ kind: 'counts-twice', mark, reason, ...attribute(sources, ({ id }) => id === 'metric-aliased', rules) }];
}
