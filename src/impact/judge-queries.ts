import type { Change, PrometheusVersion } from '../diff/change.js';
import type { Diff, View } from '../diff/view.js';
import type { Limits } from '../model/limits.js';
import type { Expr } from '../queries/promql/syntax.js';
import { LabelSets } from './algebra/label-sets.js';
import { Examiner, type Setup } from './examiner.js';
import { Filters } from './inputs/filters.js';
import { Names } from './inputs/names.js';
import { TargetLabels } from './inputs/target-labels.js';
import { type Judgement, type Query, VERDICTS } from './judgement.js';
import { type Obstacle, obstacleIn } from './obstacles.js';
import { dependentPanels } from './variables.js';
import { blameOf, type Diagnosis } from './verdicts/finding.js';
import { effectOf, messageOf } from './verdicts/wording.js';
import { Reads, Workload } from './workload.js';

export interface JudgeOptions {
  /** The labels that Prometheus adds at scrape time, besides `job` and `instance`. */
  readonly targetLabels?: readonly string[];
  readonly limits?: Limits;
}

/**
 * Says what a diff does to each query, in the order given. Recording rules among the queries feed the others. Where
 * the diff covers several Prometheus versions, or variables give a query several forms, the worst verdict counts.
 */
export function judgeQueries(queries: readonly Query[], diff: Diff, options: JudgeOptions = {}): Judgement[] {
  const [view] = diff.views;
  if (!view) return [];
  const judge = new Judge(queries, diff, view, options);
  return queries.map((query) => judge.judge(query));
}

interface Ruling extends Diagnosis {
  readonly obstacle?: Obstacle;
  readonly prometheus?: PrometheusVersion;
}

const unknown = (obstacle: Obstacle): Ruling => ({ verdict: 'unknown', findings: [], obstacle });

class Judge {
  readonly #setup: Setup;
  readonly #examiners: readonly { readonly prometheus: PrometheusVersion; readonly examiner: Examiner }[];
  readonly #indexes: ReadonlyMap<Change, number>;

  constructor(
    private readonly queries: readonly Query[],
    diff: Diff,
    anyView: View,
    { targetLabels = [], limits }: JudgeOptions,
  ) {
    const sets = new LabelSets();
    const filters = new Filters();
    const targets = new TargetLabels(targetLabels, sets);
    const names = new Names(anyView, queries, filters, targets.names);
    this.#setup = { sets, filters, targets, names, workload: new Workload(queries, diff, names, limits) };
    this.#examiners = diff.views.map((view) => ({
      prometheus: view.prometheus,
      examiner: new Examiner(view, this.#setup),
    }));
    this.#indexes = new Map(diff.changes.map((change, index) => [change, index]));
  }

  judge(query: Query): Judgement {
    const parsed = this.#setup.workload.parsed(query);
    const ruling = parsed.forms ? worstOf(parsed.forms.map((form) => this.#rule(query, form))) : unknown(parsed);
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
      causes: causes.flatMap((change) => this.#indexes.get(change) ?? []).sort((a, b) => a - b),
      marks,
      chain,
      prometheus,
      countsTwice: findings[0]?.kind === 'counts-twice',
      dependents: query.kind === 'variable' && findings.length > 0 ? dependentPanels(query, this.queries) : [],
    };
  }

  #rule(query: Query, form: Expr): Ruling {
    const { workload, filters } = this.#setup;
    const obstacle = obstacleIn(form, filters, this.#indexes.size > 0);
    if (obstacle) return unknown(obstacle);
    const reads = workload.reads(form);
    const ruling: Ruling =
      reads & Reads.changedSeries
        ? this.#examine(query, form, reads)
        : { verdict: reads & Reads.pages ? 'unaffected' : 'unrelated', findings: [] };
    const isHidden = reads & Reads.unreadableRule && ruling.findings.length === 0;
    return isHidden ? unknown({ problem: 'it reads a recording rule that cannot be judged' }) : ruling;
  }

  #examine(query: Query, form: Expr, reads: number): Ruling {
    // Prometheus 2 and 3 differ only in how they spell bounds.
    const versionMatters = reads & Reads.versionedChange || (reads & Reads.bounds && reads & Reads.boundText);
    const [first] = this.#examiners;
    if (first && !versionMatters) return first.examiner.examine(query, form);
    const rulings = this.#examiners.map(({ prometheus, examiner }) => ({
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
