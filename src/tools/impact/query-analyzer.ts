import type { PrometheusVersion } from '../diff/change.js';
import { majorsOf } from '../diff/families/bounds.js';
import type { VersionDiff } from '../diff/version-diff.js';
import type { Expr, Selector } from '../queries/promql/syntax.js';
import type { Query } from '../queries/query.js';
import { LabelSets } from './algebra/label-sets.js';
import { QueryEvaluator } from './evaluator.js';
import { ExpositionInputs } from './inputs/exposition-inputs.js';
import type { LabelFilters } from './inputs/filters.js';
import { Identities } from './inputs/identities.js';
import type { QueryInput } from './inputs/input.js';
import type { NameResolver } from './inputs/names.js';
import { TargetLabels } from './inputs/target-labels.js';
import type { ParsedQueries } from './rules/parsed-queries.js';
import type { RuleGraph } from './rules/rule-graph.js';
import { ruleInput, unevaluatedRuleInput } from './rules/rule-input.js';
import { diagnose } from './verdicts/diagnose.js';
import type { Diagnosis } from './verdicts/evidence.js';

/** What all analyzers of one run share. */
export interface AnalysisSetup {
  readonly parsed: ParsedQueries;
  readonly ruleGraph: RuleGraph;
  readonly names: NameResolver;
  readonly filters: LabelFilters;
}

/** Rules that read each other are evaluated this many times. Each round uses the results of the one before. */
const ROUNDS_FOR_CYCLES = 3;

/** Diagnoses queries for one Prometheus version and one set of target labels. It evaluates rules on demand. */
export class QueryAnalyzer {
  readonly prometheus: PrometheusVersion;
  private readonly sets = new LabelSets();
  private readonly exposed: ExpositionInputs;
  private readonly evaluator: QueryEvaluator;
  private readonly recorded = new Map<Query, { readonly input: QueryInput; readonly diagnosis?: Diagnosis }>();
  private lastId = 0;

  constructor(
    view: VersionDiff,
    targetLabels: ReadonlySet<string>,
    private readonly setup: AnalysisSetup,
  ) {
    const { sets } = this;
    this.prometheus = view.prometheus;
    const [oldMajor, newMajor] = majorsOf(view.prometheus);
    const isUpgrade = oldMajor !== newMajor;
    const before = new TargetLabels(targetLabels, sets, oldMajor === '2');
    const targets = { before, after: isUpgrade ? new TargetLabels(targetLabels, sets, false) : before };
    this.exposed = new ExpositionInputs(view, { targets, identities: new Identities(sets) }, () => ++this.lastId);
    const inputsOf = (selector: Selector): QueryInput[] | string => this.inputsOf(selector);
    this.evaluator = new QueryEvaluator({ sets, filters: setup.filters, targetLabels, isUpgrade, inputsOf });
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
    const { names } = this.setup;
    const { key, served } = names.of(selector);
    const recorded = names.rulesOf(selector).map((rule) => this.recorded.get(rule)?.input ?? this.unevaluated(rule));
    const inputs = [...served.map((name) => this.exposed.input(name)), ...recorded];
    return inputs.length > 0 || names.isOtherCounterName(selector) ? inputs : key;
  }

  private record(rule: Query): void {
    const [form] = this.setup.parsed.formsOfRule(rule);
    if (!form) {
      this.recorded.set(rule, { input: this.unevaluated(rule) });
      return;
    }
    const result = this.evaluator.evaluate(form, { recorded: true });
    const diagnosis = this.diagnose(rule, form);
    this.recorded.set(rule, { input: ruleInput(++this.lastId, rule, result, diagnosis, this.sets), diagnosis });
  }

  private unevaluated(rule: Query): QueryInput {
    return unevaluatedRuleInput(++this.lastId, rule, this.sets);
  }
}
