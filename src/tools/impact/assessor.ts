import type { Limits } from '../../model/limits.js';
import type { Change, PrometheusVersion } from '../diff/change.js';
import type { Diff, VersionDiff } from '../diff/version-diff.js';
import type { Expr } from '../queries/promql/syntax.js';
import { LabelFilters } from './inputs/filters.js';
import { NameResolver } from './inputs/names.js';
import { asQueried } from './inputs/queried-names.js';
import { type AnalysisSetup, QueryAnalyzer } from './query-analyzer.js';
import { type Query, VERDICTS } from './query-impact.js';
import { removalsNamedIn } from './named-removals.js';
import { ParsedQueries } from './rules/parsed-queries.js';
import { exportedLabelFlags, exportedLabelsIn, Reads } from './rules/reads.js';
import { RuleGraph } from './rules/rule-graph.js';
import { type TargetLabelNames, targetLabelNames } from './targets.js';
import { type UnknownReason, unknownReasonOf } from './unknown-reasons.js';
import type { Diagnosis } from './verdicts/evidence.js';

export interface JudgeOptions {
  /**
   * The labels that Prometheus adds at scrape time, besides `job` and `instance`. Without this list, `namespace`,
   * `pod`, `container`, `service` and `endpoint` may be such labels too.
   */
  readonly targetLabels?: readonly string[];
  /** The jobs that these metrics are scraped as. A selector for another job is unrelated. */
  readonly job?: string | readonly string[];
  readonly limits?: Limits;
}

/** The diagnosis of a whole query, over all of its forms and all Prometheus versions. */
export interface Assessment extends Diagnosis {
  readonly unknownReason?: UnknownReason;
  /** For an unknown verdict: the changes that remove something that the query's text names. */
  readonly removals?: readonly Change[];
  /** Set if the verdict holds on this version only. */
  readonly prometheus?: PrometheusVersion;
}

/** Decides whether and under which assumptions a query must be evaluated, and picks the worst of the diagnoses. */
export class Assessor {
  private readonly views: readonly VersionDiff[];
  private readonly targetLabels: TargetLabelNames;
  private readonly setup: AnalysisSetup;
  private readonly analyzers = new Map<string, readonly QueryAnalyzer[]>();

  constructor(
    queries: readonly Query[],
    private readonly diff: Diff,
    private readonly options: JudgeOptions,
  ) {
    this.views = diff.views.map(asQueried);
    this.targetLabels = targetLabelNames(options.targetLabels);
    const filters = new LabelFilters();
    const parsed = new ParsedQueries(options.limits);
    const { job } = options;
    const names = new NameResolver(this.views, queries, {
      filters,
      parsed,
      job,
      targetLabels: this.targetLabels.certain,
    });
    this.setup = { filters, parsed, names, ruleGraph: new RuleGraph(this.views, names, parsed) };
  }

  assess(query: Query): Assessment {
    const parsed = this.setup.parsed.of(query);
    const all = parsed.forms?.map((form) => this.assessForm(query, form)) ?? [];
    const worst = parsed.forms ? worstOf(all) : unknown(parsed);
    const unjudged = parsed.forms ? all.find(({ verdict }) => verdict === 'unknown') : worst;
    if (!unjudged || unjudged.unknownReason?.isRejected || worst.verdict === 'broken') return worst;
    const removals = removalsNamedIn(query.expr, this.views, this.setup.names, this.options.job);
    return removals.length > 0 ? { ...unjudged, removals } : worst;
  }

  private assessForm(query: Query, form: Expr): Assessment {
    const { ruleGraph, filters } = this.setup;
    const unknownReason = unknownReasonOf(form, filters, this.diff.changes.length > 0);
    if (unknownReason) return unknown(unknownReason);
    const reads = ruleGraph.reads(form);
    const analyzed = reads & Reads.difference ? this.analyze(query, form, reads) : undefined;
    if (analyzed?.evidence.length) return analyzed;
    if (reads & Reads.unreadableRule) return unknown({ problem: 'it reads a rule that cannot be judged' });
    return { verdict: reads & Reads.servedName ? 'unaffected' : 'unrelated', evidence: [] };
  }

  private analyze(query: Query, form: Expr, reads: number): Assessment {
    const analyzers = this.analyzersFor(reads | exportedLabelFlags(query));
    const versionMatters = reads & Reads.versionDependent || (reads & Reads.bounds && reads & Reads.boundText);
    const [first] = analyzers;
    if (first && !versionMatters) return first.analyze(query, form);
    const assessments = analyzers.map((one) => ({ prometheus: one.prometheus, ...one.analyze(query, form) }));
    const worst = worstOf(assessments);
    return assessments.every(({ verdict }) => verdict === worst.verdict) ? { ...worst, prometheus: undefined } : worst;
  }

  /** A query that uses `exported_pod` shows that `pod` is a target label where it runs. */
  private analyzersFor(reads: number): readonly QueryAnalyzer[] {
    const { certain, possible } = this.targetLabels;
    const used = exportedLabelsIn(reads).filter((label) => possible.has(label) && !certain.has(label));
    const key = used.join();
    let analyzers = this.analyzers.get(key);
    if (!analyzers) {
      analyzers = this.views.map((view) => new QueryAnalyzer(view, new Set([...certain, ...used]), this.setup));
      this.analyzers.set(key, analyzers);
    }
    return analyzers;
  }
}

function unknown(unknownReason: UnknownReason): Assessment {
  return { verdict: 'unknown', evidence: [], unknownReason };
}

function worstOf(assessments: readonly Assessment[]): Assessment {
  const rank = ({ verdict, evidence }: Assessment): number =>
    VERDICTS.indexOf(verdict) - (evidence[0]?.kind === 'counts-twice' ? 0.5 : 0);
  return assessments.reduce((worst, assessment) => (rank(assessment) < rank(worst) ? assessment : worst));
}
