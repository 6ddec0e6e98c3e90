import type { Diff } from '../diff/version-diff.js';
import type { Limits } from '../../model/limits.js';
import { type ParsedQuery, parseQuery } from '../queries/promql/parse.js';
import { childrenOf, type Expr, labelArguments, type Token } from '../queries/promql/syntax.js';
import type { Query } from '../queries/query.js';
import type { NameResolver } from './inputs/names.js';
import { asLabelValues } from './variables.js';

/** What a query can be seen to read without working it out, directly or through recording rules. */
export const Reads = {
  /** A name on either page. */
  servedName: 1,
  changedSeries: 2,
  /** A change that shows on one Prometheus version only. */
  versionedChange: 4,
  bounds: 8,
  /** It picks by the spelling of `le` or `quantile`. */
  boundText: 16,
  unreadableRule: 32,
} as const;

/** What the queries of a run read, and the recording rules that each depends on. */
export class RuleGraph {
  private readonly parsedRules = new Map<Query, ParsedQuery>();
  private readonly ofRules = new Map<Query, number>();
  private readonly ofNames = new Map<string, number>();

  constructor(
    queries: readonly Query[],
    private readonly diff: Diff,
    private readonly names: NameResolver,
    private readonly limits: Limits | undefined,
  ) {
    const { order } = this.dependenciesFirst(
      queries.filter(({ kind }) => kind === 'record'),
      new Set(),
    );
    for (let settled = false; !settled;) {
      settled = true;
      for (const rule of order) {
        const reads = this.parsed(rule).forms?.reduce((all, form) => all | this.reads(form), 0) ?? Reads.unreadableRule;
        settled &&= reads === this.ofRules.get(rule);
        this.ofRules.set(rule, reads);
      }
    }
  }

  /** Only a recording rule's tree is kept, since only that is needed again. */
  parsed(query: Query): ParsedQuery {
    const parsed = this.parsedRules.get(query) ?? parseQuery(query, this.limits);
    if (query.kind === 'record') this.parsedRules.set(query, parsed);
    return query.kind === 'variable' && parsed.forms
      ? { forms: parsed.forms.map((form) => asLabelValues(form, query)) }
      : parsed;
  }

  reads(expr: Expr): number {
    let reads = 0;
    if (expr.type === 'selector') {
      const { key, served, rules } = this.names.of(expr);
      if (!this.ofNames.has(key))
        this.ofNames.set(
          key,
          served.reduce((all, name) => all | this.readsOfName(name), 0),
        );
      reads = rules.reduce((all, rule) => all | (this.ofRules.get(rule) ?? 0), this.ofNames.get(key) ?? 0);
      if (expr.matchers.some(({ label }) => isBound(label))) reads |= Reads.boundText;
    }
    if (expr.type === 'call' && labelArguments(expr).reads.some(isBound)) reads |= Reads.boundText;
    for (const child of childrenOf(expr)) reads |= this.reads(child);
    return reads;
  }

  /** The recording rules that an expression reads directly. */
  rulesOf(expr: Expr): Query[] {
    if (!this.names.hasRules) return [];
    return expr.type === 'selector'
      ? [...this.names.of(expr).rules]
      : childrenOf(expr).flatMap((child) => this.rulesOf(child));
  }

  /** Orders rules and all that they read, leaving out those `done`. It keeps its own stack: a chain may be any length. */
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
        stack.push({ rule: next, pending: this.parsed(next).forms?.flatMap((form) => this.rulesOf(form)) ?? [] });
      }
    }
    return { order: [...order], cyclic };
  }

  private readsOfName(name: string): number {
    let reads = Reads.servedName;
    for (const view of this.diff.views) {
      for (const side of ['before', 'after'] as const) {
        const changes = view.lineage(side, name)?.changes ?? [];
        const role = view[side].metric(name)?.role;
        if (changes.length > 0) reads |= Reads.changedSeries;
        if (changes.some(({ prometheus }) => prometheus)) reads |= Reads.versionedChange;
        if (role === 'bucket' || role === 'quantile') reads |= Reads.bounds;
      }
    }
    return reads;
  }
}

function isBound({ text }: Token): boolean {
  return text === 'le' || text === 'quantile';
}
