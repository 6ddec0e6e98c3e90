import type { Change, PrometheusVersion } from '../diff/change.js';
import type { Diff, VersionDiff } from '../diff/version-diff.js';
import type { Limits } from '../../model/limits.js';
import type { Expr } from '../queries/promql/syntax.js';
import { LabelSets } from './algebra/label-sets.js';
import { QueryAnalyzer, type Setup } from './query-analyzer.js';
import { Filters } from './inputs/filters.js';
import { Names } from './inputs/names.js';
import { TargetLabels } from './inputs/target-labels.js';
import { type QueryImpact, type Query, VERDICTS } from './query-impact.js';
import { type UnknownReason, unknownReasonOf } from './unknown-reasons.js';
import { dependentPanels } from './variables.js';
import { blameOf, type Diagnosis } from './verdicts/evidence.js';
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

interface Ruling extends Diagnosis {
  readonly obstacle?: UnknownReason;
  readonly prometheus?: PrometheusVersion;
}

const unknown = (obstacle: UnknownReason): Ruling => ({ verdict: 'unknown', findings: [], obstacle });

class Judge {
  private readonly setup: Setup;
  private readonly examiners: readonly { readonly prometheus: PrometheusVersion; readonly examiner: QueryAnalyzer }[];
  private readonly indexes: ReadonlyMap<Change, number>;

  constructor(
    private readonly queries: readonly Query[],
    diff: Diff,
    anyView: VersionDiff,
    { targetLabels = [], limits }: JudgeOptions,
  ) {
    const sets = new LabelSets();
    const filters = new Filters();
    const targets = new TargetLabels(targetLabels, sets);
    const names = new Names(anyView, queries, filters, targets.names);
    this.setup = { sets, filters, targets, names, workload: new RuleGraph(queries, diff, names, limits) };
    this.examiners = diff.views.map((view) => ({
      prometheus: view.prometheus,
      examiner: new QueryAnalyzer(view, this.setup),
    }));
    this.indexes = new Map(diff.changes.map((change, index) => [change, index]));
  }

  judge(query: Query): QueryImpact {
    const parsed = this.setup.workload.parsed(query);
    const ruling = parsed.forms ? worstOf(parsed.forms.map((form) => this.rule(query, form))) : unknown(parsed);
    const { verdict, findings, obstacle, prometheus } = ruling;
    const { causes, chain } = blameOf(findings);
    const marks = obstacle?.span
      ? [{ span: obstacle.span, note: 'cannot be judged' }]
      : findings.map(({ mark }) => mark);
    return {
      query,
      verdict,
      effect: effectOf(query, ruling),
      message: obstacle
        ? `It cannot be judged: ${obstacle.problem.replace(/\?$|$/, (end) => end || '.')}`
        : messageOf(query, ruling, prometheus),
      causes: causes.flatMap((change) => this.indexes.get(change) ?? []).sort((a, b) => a - b),
      marks,
      chain,
      prometheus,
      countsTwice: findings[0]?.kind === 'counts-twice',
      dependents: query.kind === 'variable' && findings.length > 0 ? dependentPanels(query, this.queries) : [],
    };
  }

  private rule(query: Query, form: Expr): Ruling {
    const { workload, filters } = this.setup;
    const obstacle = unknownReasonOf(form, filters, this.indexes.size > 0);
    if (obstacle) return unknown(obstacle);
    const reads = workload.reads(form);
    const ruling: Ruling =
      reads & Reads.changedSeries
        ? this.examine(query, form, reads)
        : { verdict: reads & Reads.pages ? 'unaffected' : 'unrelated', findings: [] };
    const isHidden = reads & Reads.unreadableRule && ruling.findings.length === 0;
    return isHidden ? unknown({ problem: 'it reads a recording rule that cannot be judged' }) : ruling;
  }

  private examine(query: Query, form: Expr, reads: number): Ruling {
    // Prometheus 2 and 3 differ only in how they spell bounds.
    const versionMatters = reads & Reads.versionedChange || (reads & Reads.bounds && reads & Reads.boundText);
    const [first] = this.examiners;
    if (first && !versionMatters) return first.examiner.examine(query, form);
    const rulings = this.examiners.map(({ prometheus, examiner }) => ({
      prometheus,
      ...examiner.examine(query, form),
    }));
    const worst = worstOf(rulings);
    return rulings.every(({ verdict }) => verdict === worst.verdict) ? { ...worst, prometheus: undefined } : worst;
  }
}

function worstOf(rulings: readonly Ruling[]): Ruling {
  const rank = ({ verdict, findings }: Ruling): number =>
    VERDICTS.indexOf(verdict) - (findings[0]?.kind === 'counts-twice' ? 0.5 : 0);
  return rulings.reduce((worst, ruling) => (rank(ruling) < rank(worst) ? ruling : worst));
}
