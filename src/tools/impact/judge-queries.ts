import type { Change, PrometheusVersion } from '../diff/change.js';
import type { Diff, VersionDiff } from '../diff/version-diff.js';
import type { Limits } from '../../model/limits.js';
import type { Expr } from '../queries/promql/syntax.js';
import { LabelSets } from './algebra/label-sets.js';
import { QueryAnalyzer, type AnalysisSetup } from './query-analyzer.js';
import { LabelFilters } from './inputs/filters.js';
import { NameResolver } from './inputs/names.js';
import { TargetLabels } from './inputs/target-labels.js';
import { type QueryImpact, type Query, VERDICTS } from './query-impact.js';
import { type UnknownReason, unknownReasonOf } from './unknown-reasons.js';
import { dependentPanels } from './variables.js';
import { mergeAttributions, type Diagnosis } from './verdicts/evidence.js';
import { effectOf, messageOf } from './verdicts/wording.js';
import { Reads, RuleGraph } from './rule-graph.js';

export interface JudgeOptions {
  /** The labels that Prometheus adds at scrape time, besides `job` and `instance`. */
  readonly targetLabels?: readonly string[];
  /** The jobs that these metrics are scraped as. A selector for another job is unrelated. */
  readonly job?: string | readonly string[];
  readonly limits?: Limits;
}

/**
 * Says what a diff does to each query, in the order given. Recording rules among the queries feed the others. Where
 * the diff covers several Prometheus versions, or variables give a query several forms, the worst verdict counts.
 */
export function judgeQueries(queries: readonly Query[], diff: Diff, options: JudgeOptions = {}): QueryImpact[] {
  const [view] = diff.views;
  if (!view) return [];
  const judge = new Judge(queries, diff, view, options);
  return queries.map((query) => judge.judge(query));
}

interface Assessment extends Diagnosis {
  readonly unknownReason?: UnknownReason;
  readonly prometheus?: PrometheusVersion;
}

const unknown = (unknownReason: UnknownReason): Assessment => ({ verdict: 'unknown', evidence: [], unknownReason });

class Judge {
  private readonly setup: AnalysisSetup;
  private readonly analyzers: readonly { readonly prometheus: PrometheusVersion; readonly analyzer: QueryAnalyzer }[];
  private readonly indexes: ReadonlyMap<Change, number>;

  constructor(
    private readonly queries: readonly Query[],
    diff: Diff,
    anyView: VersionDiff,
    { targetLabels = [], limits }: JudgeOptions,
  ) {
    const sets = new LabelSets();
    const filters = new LabelFilters();
    const targets = new TargetLabels(targetLabels, sets);
    const names = new NameResolver(anyView, queries, filters, targets.names);
    this.setup = { sets, filters, targets, names, ruleGraph: new RuleGraph(queries, diff, names, limits) };
    this.analyzers = diff.views.map((view) => ({
      prometheus: view.prometheus,
      analyzer: new QueryAnalyzer(view, this.setup),
    }));
    this.indexes = new Map(diff.changes.map((change, index) => [change, index]));
  }

  judge(query: Query): QueryImpact {
    const parsed = this.setup.ruleGraph.parsed(query);
    const assessment = parsed.forms ? worstOf(parsed.forms.map((form) => this.rule(query, form))) : unknown(parsed);
    const { verdict, evidence, unknownReason, prometheus } = assessment;
    const { causes, chain } = mergeAttributions(evidence);
    const marks = unknownReason?.span
      ? [{ span: unknownReason.span, note: 'cannot be judged' }]
      : evidence.map(({ mark }) => mark);
    return {
      query,
      verdict,
      effect: effectOf(query, assessment),
      message: unknownReason
        ? `It cannot be judged: ${unknownReason.problem.replace(/\?$|$/, (end) => end || '.')}`
        : messageOf(query, assessment, prometheus),
      causes: causes.flatMap((change) => this.indexes.get(change) ?? []).sort((a, b) => a - b),
      marks,
      chain,
      prometheus,
      countsTwice: evidence[0]?.kind === 'counts-twice',
      dependents: query.kind === 'variable' && evidence.length > 0 ? dependentPanels(query, this.queries) : [],
    };
  }

  private rule(query: Query, form: Expr): Assessment {
    const { ruleGraph, filters } = this.setup;
    const unknownReason = unknownReasonOf(form, filters, this.indexes.size > 0);
    if (unknownReason) return unknown(unknownReason);
    const reads = ruleGraph.reads(form);
    const assessment: Assessment =
      reads & Reads.changedSeries
        ? this.analyze(query, form, reads)
        : { verdict: reads & Reads.servedName ? 'unaffected' : 'unrelated', evidence: [] };
    const isHidden = reads & Reads.unreadableRule && assessment.evidence.length === 0;
    return isHidden ? unknown({ problem: 'it reads a recording rule that cannot be judged' }) : assessment;
  }

  private analyze(query: Query, form: Expr, reads: number): Assessment {
    // Prometheus 2 and 3 differ only in how they spell bounds.
    const versionMatters = reads & Reads.versionedChange || (reads & Reads.bounds && reads & Reads.boundText);
    const [first] = this.analyzers;
    if (first && !versionMatters) return first.analyzer.analyze(query, form);
    const assessments = this.analyzers.map(({ prometheus, analyzer }) => ({
      prometheus,
      ...analyzer.analyze(query, form),
    }));
    const worst = worstOf(assessments);
    return assessments.every(({ verdict }) => verdict === worst.verdict) ? { ...worst, prometheus: undefined } : worst;
  }
}

function worstOf(assessments: readonly Assessment[]): Assessment {
  const rank = ({ verdict, evidence }: Assessment): number =>
    VERDICTS.indexOf(verdict) - (evidence[0]?.kind === 'counts-twice' ? 0.5 : 0);
  return assessments.reduce((worst, assessment) => (rank(assessment) < rank(worst) ? assessment : worst));
}
