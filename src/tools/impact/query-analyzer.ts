import type { VersionDiff } from '../diff/version-diff.js';
import type { Expr, Selector } from '../queries/promql/syntax.js';
import type { Query } from '../queries/query.js';
import type { LabelSets } from './algebra/label-sets.js';
import { mapDistinct, sameSeries, type ExprValue } from './algebra/series.js';
import { Evaluator } from './evaluator.js';
import type { LabelFilters } from './inputs/filters.js';
import { Identities } from './inputs/identities.js';
import { type QueryInput, labelNamesOf, type Sides, SeriesTable } from './inputs/input.js';
import type { NameResolver } from './inputs/names.js';
import { ExpositionInputs } from './inputs/exposition-inputs.js';
import { externalSeries } from './inputs/select.js';
import type { TargetLabels } from './inputs/target-labels.js';
import { diagnose } from './verdicts/diagnose.js';
import type { Diagnosis } from './verdicts/evidence.js';
import type { RuleGraph } from './rule-graph.js';

/** What the examiners of all Prometheus versions have in common. */
export interface AnalysisSetup {
  readonly ruleGraph: RuleGraph;
  readonly names: NameResolver;
  readonly filters: LabelFilters;
  readonly sets: LabelSets;
  readonly targets: TargetLabels;
}

/** Rules that read each other are worked out this often, each time from what the others gave the time before. */
const ROUNDS_FOR_CYCLES = 3;

/** Diagnoses queries as one Prometheus version would answer them, working out recording rules as they are needed. */
export class QueryAnalyzer {
  private readonly pages: ExpositionInputs;
  private readonly evaluator: Evaluator;
  private readonly recorded = new Map<Query, { readonly input: QueryInput; readonly diagnosis?: Diagnosis }>();
  private lastId = 0;

  constructor(
    view: VersionDiff,
    private readonly setup: AnalysisSetup,
  ) {
    const { sets, filters, targets } = setup;
    this.pages = new ExpositionInputs(view, { targets, identities: new Identities(sets) }, () => ++this.lastId);
    this.evaluator = new Evaluator({
      sets,
      filters,
      targetLabels: targets.names,
      inputsOf: (selector) => this.inputsOf(selector),
    });
  }

  analyze(query: Query, form: Expr): Diagnosis {
    const { ruleGraph } = this.setup;
    const rules = ruleGraph.rulesOf(form);
    if (rules.length > 0) {
      const { order, cyclic } = ruleGraph.dependenciesFirst(rules, this.recorded);
      for (let round = cyclic ? ROUNDS_FOR_CYCLES : 1; round > 0; round--) for (const rule of order) this.record(rule);
    }
    return this.diagnose(query, form);
  }

  private diagnose(query: Query, form: Expr): Diagnosis {
    return diagnose(query, form, this.evaluator, (rule) => this.recorded.get(rule)?.diagnosis);
  }

  private inputsOf(selector: Selector): QueryInput[] | string {
    const { key, served, rules } = this.setup.names.of(selector);
    const recorded = rules.map((rule) => this.recorded.get(rule)?.input ?? this.unseen(rule));
    const inputs = [...served.map((name) => this.pages.input(name)), ...recorded];
    return inputs.length > 0 || this.setup.names.isUnusedTwin(selector) ? inputs : key;
  }

  private record(rule: Query): void {
    const [form] = this.setup.ruleGraph.parsed(rule).forms ?? [];
    if (!form) {
      this.recorded.set(rule, { input: this.unseen(rule) });
      return;
    }
    const { before, after } = this.evaluator.evaluate(form, 'recorded');
    const diagnosis = this.diagnose(rule, form);
    const fails = diagnosis.evidence[0]?.kind === 'error';
    this.recorded.set(rule, {
      input: this.inputOf(rule, { before, after: fails ? { series: [] } : after }),
      diagnosis,
    });
  }

  /** What a rule records when we cannot work it out, or not yet. */
  private unseen(rule: Query): QueryInput {
    return this.inputOf(rule, externalSeries(rule.owner, this.setup.sets));
  }

  private inputOf(rule: Query, results: Sides<ExprValue>): QueryInput {
    const { owner: name, ruleLabels = [] } = rule;
    const tableOf = ({ series }: ExprValue): SeriesTable => {
      const stored = mapDistinct(series, (one) => ({
        ...one,
        name,
        set: this.setup.sets.with(one.set, ruleLabels),
      })).series;
      return new SeriesTable(
        stored.map((one) => ({ ...one, known: undefined, windowTerm: 0, seenIn: 'both' })),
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
