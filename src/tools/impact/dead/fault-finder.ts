import type { Aggregation, Call, Expr, Selector } from '../../queries/promql/syntax.js';
import { ANY, labelArguments, selectorsOf } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { isForOtherJob } from '../targets.js';
import {
  groupingFaults,
  labelsOfMetric,
  missingBoundFault,
  missingLabelFault,
  needsLabel,
  type ServedLabels,
} from './missing-labels.js';
import { missingNameFault } from './missing-names.js';
import { resultOfBinary, type PossibleResult } from './possible-result.js';
import { emptiesResult, isSure, type QueryFault } from './query-fault.js';
import { exactName } from './served-metrics.js';

export interface FaultContext extends ServedLabels {
  /** One tree for each way that a query's variables can shape it. None for a query that does not parse. */
  readonly forms: ReadonlyMap<Query, readonly Expr[]>;
  /** The recording rules, by the name that they record. */
  readonly rules: ReadonlyMap<string, readonly Query[]>;
  /** The jobs that the user named. */
  readonly jobs: readonly string[];
  /** The jobs that queries select this service's metrics by. */
  readonly seenJobs: readonly string[];
}

const UNKNOWN: PossibleResult = { faults: [] };
/** Recording rules are followed this deep, so that a long chain cannot overflow the stack. */
const DEEPEST_RULE = 50;
/** Functions and aggregations whose result is never above their highest input. */
const KEEPS_CEILING = /^(?:(?:min|max|avg|last|quantile)(?:_over_time)?|topk|bottomk|sort(?:_desc)?)$/;

/** Finds the parts of a query that cannot match what is served. It reports nothing where it cannot tell. */
export class FaultFinder {
  private readonly results = new Map<Query, PossibleResult>();
  private depth = 0;

  constructor(private readonly context: FaultContext) {}

  /** Empty if the query can match for at least one value of its variables. The surest fault comes first. */
  faultsOf(query: Query): QueryFault[] {
    return this.resultOf(query).faults.toSorted((a, b) => Number(isSure(b)) - Number(isSure(a)));
  }

  private resultOf(query: Query): PossibleResult {
    const known = this.results.get(query);
    if (known || this.depth > DEEPEST_RULE) return known ?? UNKNOWN;
    // A rule that reads itself finds this entry.
    this.results.set(query, UNKNOWN);
    this.depth++;
    const results = (this.context.forms.get(query) ?? []).map((form) => this.visit(form, query));
    this.depth--;
    const result =
      results.length > 1 && !results.every(({ faults }) => faults.length > 0) ? UNKNOWN : (results[0] ?? UNKNOWN);
    this.results.set(query, result);
    return result;
  }

  private visit(expr: Expr, query: Query): PossibleResult {
    switch (expr.type) {
      case 'selector':
        return this.selector(expr);
      case 'call':
        return this.call(expr, query);
      case 'aggregation':
        return this.aggregation(expr, query);
      case 'binary':
        return resultOfBinary(expr, this.visit(expr.left, query), this.visit(expr.right, query));
      case 'subquery':
        return this.visit(expr.operand, query);
      case 'negation': {
        const { faults, source, constant } = this.visit(expr.operand, query);
        return { faults, source, constant: constant === undefined ? undefined : -constant };
      }
      case 'number':
        return Number.isNaN(Number(expr.text)) ? UNKNOWN : { faults: [], constant: Number(expr.text) };
      default:
        return UNKNOWN;
    }
  }

  private selector(selector: Selector): PossibleResult {
    const { served, rules, jobs, seenJobs } = this.context;
    const name = exactName(selector);
    if (name === undefined || isForOtherJob(selector, jobs)) return UNKNOWN;
    const metric = served.metrics.get(name);
    const recorders = rules.get(name);
    if (metric && recorders) return UNKNOWN;
    if (!metric && !recorders) {
      const isOurs = jobs.length > 0 || !isForOtherJob(selector, seenJobs);
      return { faults: [(isOurs && missingNameFault(name, (selector.name ?? selector).span, served)) || []].flat() };
    }
    const top = metric?.role === 'bucket' ? metric.bounds.findLast(({ value }) => Number.isFinite(value)) : undefined;
    const result: PossibleResult = metric
      ? {
          faults: [],
          source: labelsOfMetric(metric, served),
          topBucket: top && { value: top.value, bound: top.text, metric: metric.family },
        }
      : this.recorded(name, selector, recorders ?? []);
    const faults = selector.matchers.flatMap((matcher) => {
      const missingLabel = missingLabelFault(matcher.label, result.source, this.context);
      if (missingLabel) return needsLabel(matcher) ? missingLabel : [];
      return (metric && missingBoundFault(matcher, metric, served)) ?? [];
    });
    return { ...result, faults: [...result.faults, ...faults] };
  }

  private recorded(name: string, { span }: Selector, rules: readonly Query[]): PossibleResult {
    const results = rules.map((rule) => this.resultOf(rule));
    const [first = UNKNOWN] = results;
    const cause = first.faults.find(emptiesResult);
    if (cause && results.every(({ faults }) => faults.some(emptiesResult))) {
      const message = `The recording rule ${name} is dead. ${cause.reason === 'dead-rule' ? 'It reads another dead rule.' : cause.message}`;
      return { faults: [{ reason: 'dead-rule', confidence: cause.confidence, message, metric: cause.metric, span }] };
    }
    if (results.length > 1) return UNKNOWN;
    const labels = new Set([...(first.source?.labels ?? []), ...(rules[0]?.ruleLabels?.keys() ?? [])]);
    return {
      ...first,
      faults: [],
      constant: undefined,
      source: first.source && { ...first.source, labels, subject: name },
    };
  }

  private call(call: Call, query: Query): PossibleResult {
    const results = call.args.map((arg) => this.visit(arg, query));
    const operand = results[call.args.findIndex((arg) => selectorsOf(arg).length > 0)] ?? UNKNOWN;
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
          faults: [...faults, ...reads.flatMap((label) => missingLabelFault(label, source, this.context) ?? [])],
        };
      case 'histogram_quantile': {
        const le = { text: 'le', span: call.args[1]?.span ?? call.span, quote: '', variable: false };
        const isAboveOne = (results[0]?.constant ?? 0) > 1;
        const missing = missingLabelFault(le, source, this.context) ?? [];
        return { faults: faults.concat(missing), source, ceiling: isAboveOne ? undefined : topBucket };
      }
      default:
        return writes
          ? { faults }
          : { faults, source, topBucket, ceiling: KEEPS_CEILING.test(call.name) ? ceiling : undefined };
    }
  }

  private aggregation({ operator, operand, grouping }: Aggregation, query: Query): PossibleResult {
    const { faults, source, topBucket, ceiling } = this.visit(operand, query);
    const names = grouping?.labels.map(({ text }) => text) ?? [];
    const result = {
      faults:
        grouping?.keyword === 'by'
          ? [...faults, ...groupingFaults(grouping.labels, source, query, this.context)]
          : faults,
      topBucket,
      ceiling: KEEPS_CEILING.test(operator) ? ceiling : undefined,
    };
    if (/^(?:topk|bottomk|limit)/.test(operator)) return { ...result, source };
    if (!source || operator === 'count_values' || names.some((name) => name.includes(ANY))) return result;
    const kept = [...source.labels].filter((label) => names.includes(label) !== (grouping?.keyword === 'without'));
    // A grouping label that the operand lacks is reported here, and not again further out. Only `le` is
    // harmless here, and is reported by the function that needs it.
    const labels = new Set(grouping?.keyword === 'by' ? [...kept, ...names.filter((name) => name !== 'le')] : kept);
    return { ...result, source: { ...source, labels, subject: `The result of ${operator}` } };
  }
}
