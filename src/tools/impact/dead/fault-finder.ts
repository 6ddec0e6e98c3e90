import { nameToken, type Expr, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { isForOtherJob } from '../targets.js';
import { resultOfAggregation, resultOfCall } from './function-results.js';
import {
  labelsOfMetric,
  missingBoundFault,
  missingLabelFault,
  needsLabel,
  type ServedLabels,
} from './missing-labels.js';
import { missingNameFault } from './missing-names.js';
import { resultOfBinary, UNKNOWN_RESULT, type PossibleResult } from './possible-result.js';
import { emptiesResult, isSure, type QueryFault } from './query-fault.js';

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

/** Recording rules are followed this deep, so that a long chain cannot overflow the stack. */
const DEEPEST_RULE = 50;

/** Finds the parts of a query that cannot match what is served. It reports nothing where it cannot tell. */
export class FaultFinder {
  private readonly results = new Map<Query, PossibleResult>();
  private readonly deadRules = new Map<readonly Query[], boolean>();
  private depth = 0;

  constructor(private readonly context: FaultContext) {}

  /** Empty if the query can match for at least one value of its variables. The surest fault comes first. */
  faultsOf(query: Query): QueryFault[] {
    return this.resultOf(query).faults.toSorted((a, b) => Number(isSure(b)) - Number(isSure(a)));
  }

  private resultOf(query: Query): PossibleResult {
    const known = this.results.get(query);
    if (known || this.depth > DEEPEST_RULE) return known ?? UNKNOWN_RESULT;
    // A rule that reads itself finds this entry.
    this.results.set(query, UNKNOWN_RESULT);
    this.depth++;
    const results = (this.context.forms.get(query) ?? []).map((form) => this.visit(form, query));
    this.depth--;
    const result =
      results.length > 1 && !results.every(({ faults }) => faults.length > 0)
        ? UNKNOWN_RESULT
        : (results[0] ?? UNKNOWN_RESULT);
    this.results.set(query, result);
    return result;
  }

  private visit(expr: Expr, query: Query): PossibleResult {
    switch (expr.type) {
      case 'selector':
        return this.selector(expr);
      case 'call':
        return resultOfCall(
          expr,
          expr.args.map((arg) => this.visit(arg, query)),
          this.context,
        );
      case 'aggregation':
        return resultOfAggregation(expr, this.visit(expr.operand, query), query, this.context);
      case 'binary':
        return resultOfBinary(expr, this.visit(expr.left, query), this.visit(expr.right, query));
      case 'subquery':
        return this.visit(expr.operand, query);
      case 'negation': {
        const { faults, source, constant } = this.visit(expr.operand, query);
        return { faults, source, constant: constant === undefined ? undefined : -constant };
      }
      case 'number':
        return Number.isNaN(Number(expr.text)) ? UNKNOWN_RESULT : { faults: [], constant: Number(expr.text) };
      default:
        return UNKNOWN_RESULT;
    }
  }

  private selector(selector: Selector): PossibleResult {
    const { served, rules, jobs, seenJobs } = this.context;
    const name = nameToken(selector)?.text;
    if (name === undefined || isForOtherJob(selector, jobs)) return UNKNOWN_RESULT;
    const metric = served.metrics.get(name);
    const recorders = rules.get(name);
    if (metric && recorders) return UNKNOWN_RESULT;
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
    const first = rules[0] ? this.resultOf(rules[0]) : UNKNOWN_RESULT;
    const cause = first.faults.find(emptiesResult);
    if (cause && this.areAllDead(rules)) {
      const message = `The recording rule ${name} is dead. ${cause.reason === 'dead-rule' ? 'It reads another dead rule.' : cause.message}`;
      return { faults: [{ reason: 'dead-rule', confidence: cause.confidence, message, metric: cause.metric, span }] };
    }
    if (rules.length > 1) return UNKNOWN_RESULT;
    const labels = new Set([...(first.source?.labels ?? []), ...(rules[0]?.ruleLabels?.keys() ?? [])]);
    return {
      ...first,
      faults: [],
      constant: undefined,
      source: first.source && { ...first.source, labels, subject: name },
    };
  }

  /** The answer is kept, because thousands of rules may record one name. */
  private areAllDead(rules: readonly Query[]): boolean {
    const areDead = this.deadRules.get(rules) ?? rules.every((rule) => this.resultOf(rule).faults.some(emptiesResult));
    this.deadRules.set(rules, areDead);
    return areDead;
  }
}
