import type { VersionDiff } from '../../diff/version-diff.js';
import { type Expr, labelArguments, type Selector, type Token } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { operandsOf } from '../algebra/info.js';
import { hasSpecialLabels } from '../inputs/exposition-inputs.js';
import type { NameResolver } from '../inputs/names.js';
import { hasRegexDot, languageChangeOf } from '../upgrade.js';
import type { ParsedQueries } from './parsed-queries.js';
import { exportedLabelFlags, Reads } from './reads.js';

/** Knows what each query reads, and which rules it depends on. */
export class RuleGraph {
  private readonly ofRules = new Map<Query, number>();
  private readonly ofNames = new Map<string, number>();
  private readonly recordsOurData = new Map<string, boolean>();
  private readonly isUpgrade: boolean;

  constructor(
    private readonly views: readonly VersionDiff[],
    private readonly names: NameResolver,
    private readonly parsed: ParsedQueries,
  ) {
    this.isUpgrade = views.some(({ prometheus }) => prometheus === '2:3');
  }

  /** Returns the `Reads` flags of an expression. */
  reads(expr: Expr): number {
    this.resolve(this.rulesOf(expr));
    const reads = this.readsOf(expr);
    return reads & Reads.servedName || !this.readsNameWithOurData(expr) ? reads : reads | Reads.servedName;
  }

  /** Returns the rules that an expression reads directly. */
  rulesOf(expr: Expr): readonly Query[] {
    if (!this.names.hasRules) return [];
    return expr.type === 'selector' ? this.names.rulesOf(expr) : operandsOf(expr).flatMap((one) => this.rulesOf(one));
  }

  /**
   * Returns the rules and all rules that they read, each after its inputs, without those that are `done`.
   * It does not recurse, because a chain of rules may be longer than the call stack.
   */
  dependenciesFirst(rules: readonly Query[], done: { has(rule: Query): boolean }): { order: Query[]; cyclic: boolean } {
    const order = new Set<Query>();
    const entered = new Set<Query>();
    const stack = [{ rule: undefined as Query | undefined, pending: [...rules] }];
    let cyclic = false;
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.pending.pop();
      if (!next) {
        if (top.rule) order.add(top.rule);
        stack.pop();
      } else if (entered.has(next)) cyclic ||= !order.has(next);
      else if (!done.has(next)) {
        entered.add(next);
        stack.push({ rule: next, pending: this.parsed.formsOfRule(next).flatMap((form) => this.rulesOf(form)) });
      }
    }
    return { order: [...order], cyclic };
  }

  private resolve(rules: readonly Query[]): void {
    if (rules.length === 0) return;
    const { order, cyclic } = this.dependenciesFirst(rules, this.ofRules);
    for (let isStable = false; !isStable;) {
      isStable = true;
      for (const rule of order) {
        const forms = this.parsed.formsOfRule(rule);
        const own = forms.length > 0 ? exportedLabelFlags(rule) : Reads.unreadableRule;
        const reads = own | union(forms, (form) => this.readsOf(form));
        isStable &&= !cyclic || reads === this.ofRules.get(rule);
        this.ofRules.set(rule, reads);
      }
    }
  }

  private readsOf(expr: Expr): number {
    if (expr.type === 'selector') return this.readsOfSelector(expr);
    let reads = union(operandsOf(expr), (operand) => this.readsOf(operand));
    if (expr.type === 'call' && labelArguments(expr).reads.some(isBound)) reads |= Reads.boundText;
    return this.isUpgrade && languageChangeOf(expr) ? reads | Reads.difference : reads;
  }

  private readsOfSelector(selector: Selector): number {
    const { key, served } = this.names.of(selector);
    let reads = this.ofNames.get(key) ?? union(served, (name) => this.readsOfName(name));
    this.ofNames.set(key, reads);
    reads |= union(this.names.rulesOf(selector), (rule) => this.ofRules.get(rule) ?? 0);
    if (selector.matchers.some(({ label }) => isBound(label))) reads |= Reads.boundText;
    const mayMatchMore = this.isUpgrade && reads & Reads.servedName && selector.matchers.some(hasRegexDot);
    return mayMatchMore ? reads | Reads.difference : reads;
  }

  private readsOfName(name: string): number {
    let reads = Reads.servedName;
    for (const view of this.views) {
      const metrics = [view.before.metric(name), view.after.metric(name)];
      const changes = (['before', 'after'] as const).flatMap((side) =>
        view.lineages(side, name).flatMap((lineage) => lineage.changes),
      );
      const isRespelled = metrics.every((metric) => !metric) || metrics.some((one) => one && hasSpecialLabels(one));
      if (changes.length > 0 || (this.isUpgrade && (isRespelled || metrics.includes(undefined))))
        reads |= Reads.difference;
      if (isRespelled || changes.some(({ prometheus }) => prometheus)) reads |= Reads.versionDependent;
      if (metrics.some((metric) => metric?.role === 'bucket' || metric?.role === 'quantile')) reads |= Reads.bounds;
    }
    return reads;
  }

  /** A recorded name counts as one of these metrics if any of its rules reads them, even a rule that is not selected. */
  private readsNameWithOurData(expr: Expr): boolean {
    if (expr.type !== 'selector') return operandsOf(expr).some((operand) => this.readsNameWithOurData(operand));
    if (this.names.rulesOf(expr).length === 0) return false;
    return this.names.of(expr).recorded.some((name) => {
      if (!this.recordsOurData.has(name)) {
        const rules = this.names.recordersOf(name);
        this.resolve(rules);
        this.recordsOurData.set(
          name,
          rules.some((rule) => (this.ofRules.get(rule) ?? 0) & Reads.servedName),
        );
      }
      return this.recordsOurData.get(name);
    });
  }
}

function union<T>(items: readonly T[], flagsOf: (item: T) => number): number {
  return items.reduce((flags, item) => flags | flagsOf(item), 0);
}

function isBound({ text }: Token): boolean {
  return text === 'le' || text === 'quantile';
}
