import {
  ANY,
  labelArguments,
  PICKS_SERIES,
  selectorsOf,
  type Aggregation,
  type Call,
} from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { groupingFaults, missingLabelFault, type ServedLabels } from './missing-labels.js';
import { UNKNOWN_RESULT, type PossibleResult } from './possible-result.js';
import { isSure } from './query-fault.js';

/** Functions and aggregations whose result is never above their highest input. */
const KEEPS_CEILING = /^(?:(?:min|max|avg|last|quantile)(?:_over_time)?|topk|bottomk|sort(?:_desc)?)$/;

/** `results` are those of the arguments. */
export function resultOfCall(call: Call, results: readonly PossibleResult[], served: ServedLabels): PossibleResult {
  const operand = results[call.args.findIndex((arg) => selectorsOf(arg).length > 0)] ?? UNKNOWN_RESULT;
  const { source, topBucket, ceiling } = operand;
  const faults = call.name === 'info' ? operand.faults : results.flatMap((result) => result.faults);
  const { reads, writes } = labelArguments(call);
  switch (call.name) {
    case 'absent':
    case 'absent_over_time':
      return { faults: faults.filter(isSure), isAbsence: true };
    case 'vector':
      return { faults, constant: results[0]?.constant };
    case 'info':
    case 'scalar':
      return { faults };
    case 'label_values':
      return {
        faults: [...faults, ...reads.flatMap((label) => missingLabelFault(label, source, served) ?? [])],
      };
    case 'histogram_quantile': {
      const le = { text: 'le', span: call.args[1]?.span ?? call.span, quote: '', variable: false };
      const isAboveOne = (results[0]?.constant ?? 0) > 1;
      const missing = missingLabelFault(le, source, served) ?? [];
      return { faults: faults.concat(missing), source, ceiling: isAboveOne ? undefined : topBucket };
    }
    default:
      return writes
        ? { faults }
        : { faults, source, topBucket, ceiling: KEEPS_CEILING.test(call.name) ? ceiling : undefined };
  }
}

export function resultOfAggregation(
  { operator, grouping }: Aggregation,
  { faults, source, topBucket, ceiling }: PossibleResult,
  query: Query,
  served: ServedLabels,
): PossibleResult {
  const names = grouping?.labels.map(({ text }) => text) ?? [];
  const result = {
    faults:
      grouping?.keyword === 'by' ? [...faults, ...groupingFaults(grouping.labels, source, query, served)] : faults,
    topBucket,
    ceiling: KEEPS_CEILING.test(operator) ? ceiling : undefined,
  };
  if (PICKS_SERIES.has(operator)) return { ...result, source };
  if (!source || operator === 'count_values' || names.some((name) => name.includes(ANY))) return result;
  const kept = [...source.labels].filter((label) => names.includes(label) !== (grouping?.keyword === 'without'));
  // A grouping label that the operand lacks is reported here, and not again further out. Only `le` is
  // harmless here, and is reported by the function that needs it.
  const labels = new Set(grouping?.keyword === 'by' ? [...kept, ...names.filter((name) => name !== 'le')] : kept);
  return { ...result, source: { ...source, labels, subject: `The result of ${operator}` } };
}
