import type { VersionDiff } from '../diff/version-diff.js';
import type { Expr, Selector } from '../queries/promql/syntax.js';
import type { Query } from '../queries/query.js';
import type { LabelSets } from './algebra/label-sets.js';
import { mapDistinct, sameSeries, type Value } from './algebra/series.js';
import { Evaluator } from './evaluator.js';
import type { Filters } from './inputs/filters.js';
import { Identities } from './inputs/identities.js';
import { type Input, labelNamesOf, type Sides, Table } from './inputs/input.js';
import type { Names } from './inputs/names.js';
import { Expositions } from './inputs/expositions.js';
import { foreign } from './inputs/select.js';
import type { TargetLabels } from './inputs/target-labels.js';
import { diagnose } from './verdicts/diagnose.js';
import type { Diagnosis } from './verdicts/evidence.js';
import type { RuleGraph } from './rule-graph.js';

/** What the examiners of all Prometheus versions have in common. */
export interface Setup {
  readonly workload: RuleGraph;
  readonly names: Names;
  readonly filters: Filters;
  readonly sets: LabelSets;
  readonly targets: TargetLabels;
}

/** Rules that read each other are worked out this often, each time from what the others gave the time before. */
const ROUNDS_FOR_CYCLES = 3;

/** Diagnoses queries as one Prometheus version would answer them, working out recording rules as they are needed. */
export class QueryAnalyzer {
  private readonly pages: Expositions;
  private readonly evaluator: Evaluator;
  private readonly recorded = new Map<Query, { readonly input: Input; readonly diagnosis?: Diagnosis }>();
  private lastId = 0;

  constructor(
    view: VersionDiff,
    private readonly setup: Setup,
  ) {
    const { sets, filters, targets } = setup;
    this.pages = new Expositions(view, { targets, identities: new Identities(sets) }, () => ++this.lastId);
    this.evaluator = new Evaluator({
      sets,
      filters,
      targetLabels: targets.names,
      inputsOf: (selector) => this.inputsOf(selector),
    });
  }

  examine(query: Query, form: Expr): Diagnosis {
    const { workload } = this.setup;
    const rules = workload.rulesOf(form);
    if (rules.length > 0) {
      const { order, cyclic } = workload.dependenciesFirst(rules, this.recorded);
      for (let round = cyclic ? ROUNDS_FOR_CYCLES : 1; round > 0; round--) for (const rule of order) this.record(rule);
    }
    return this.diagnose(query, form);
  }

  private diagnose(query: Query, form: Expr): Diagnosis {
    return diagnose(query, form, this.evaluator, (rule) => this.recorded.get(rule)?.diagnosis);
  }

  private inputsOf(selector: Selector): Input[] | string {
    const { key, served, rules } = this.setup.names.of(selector);
    const recorded = rules.map((rule) => this.recorded.get(rule)?.input ?? this.unseen(rule));
    const inputs = [...served.map((name) => this.pages.input(name)), ...recorded];
    return inputs.length > 0 || this.setup.names.isUnusedTwin(selector) ? inputs : key;
  }

  private record(rule: Query): void {
    const [form] = this.setup.workload.parsed(rule).forms ?? [];
    if (!form) {
      this.recorded.set(rule, { input: this.unseen(rule) });
      return;
    }
    const { before, after } = this.evaluator.evaluate(form, 'recorded');
    const diagnosis = this.diagnose(rule, form);
    const fails = diagnosis.findings[0]?.kind === 'error';
    this.recorded.set(rule, {
      input: this.inputOf(rule, { before, after: fails ? { series: [] } : after }),
      diagnosis,
    });
  }

  /** What a rule records when we cannot work it out, or not yet. */
  private unseen(rule: Query): Input {
    return this.inputOf(rule, foreign(rule.owner, this.setup.sets));
  }

  private inputOf(rule: Query, results: Sides<Value>): Input {
    const { owner: name, ruleLabels = [] } = rule;
    const tableOf = ({ series }: Value): Table => {
      const stored = mapDistinct(series, (one) => ({
        ...one,
        name,
        set: this.setup.sets.with(one.set, ruleLabels),
      })).series;
      return new Table(
        stored.map((one) => ({ ...one, known: undefined, drift: 0, seen: 'both' })),
        labelNamesOf(stored),
      );
    };
    const before = tableOf(results.before);
    const after = sameSeries(results.before.series, results.after.series) ? before : tableOf(results.after);
    return {
      id: ++this.lastId,
      name,
      origin: name,
      isAlias: false,
      tables: { before, after },
      respelled: new Set(),
      changes: [],
      rule,
    };
  }
}
