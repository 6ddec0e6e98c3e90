import type { Limits } from '../../../model/limits.js';
import { withAdHocFilters } from '../../queries/promql/ad-hoc-filters.js';
import { type ParsedQuery, parseQuery } from '../../queries/promql/parse.js';
import type { Expr } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { asLabelValues } from '../variables.js';

/** Parses queries. It keeps only the trees of rules that other queries read, because only those are needed again. */
export class ParsedQueries {
  private readonly rules = new Map<Query, ParsedQuery>();

  constructor(private readonly limits: Limits | undefined) {}

  /** Returns the forms in which a query can reach Prometheus. */
  of(query: Query): ParsedQuery {
    const parsed = this.rules.get(query) ?? parseQuery(query, this.limits);
    if (!parsed.forms) return parsed;
    const forms = query.kind === 'variable' ? parsed.forms.map((form) => asLabelValues(form, query)) : parsed.forms;
    return { forms: withAdHocFilters(forms, query) };
  }

  /** Returns no form for a rule that does not parse. */
  formsOfRule(rule: Query): readonly Expr[] {
    const parsed = this.rules.get(rule) ?? parseQuery(rule, this.limits);
    this.rules.set(rule, parsed);
    return parsed.forms ?? [];
  }
}
