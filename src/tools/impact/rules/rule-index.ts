import { groupBy } from '../../../model/grouping.js';
import { ANY } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import type { LabelFilter } from '../inputs/filters.js';
import type { ParsedQueries } from './parsed-queries.js';
import { constantLabelsOf } from './rule-labels.js';

/**
 * The rules that write one metric name, indexed by their constant labels. SLO generators write thousands of rules with
 * one name, and each reader selects one of them by a label. With this index, a reader depends on that rule alone.
 */
export class RuleIndex {
  private readonly constants: ReadonlyMap<Query, ReadonlyMap<string, string>>;
  /** By label and value. The rules that have no constant value for the label are under `undefined`. */
  private readonly postings = new Map<string, ReadonlyMap<string | undefined, readonly Query[]>>();

  constructor(
    private readonly rules: readonly Query[],
    parsed: ParsedQueries,
  ) {
    this.constants = new Map(rules.map((rule) => [rule, constantLabelsOf(rule, parsed.formsOfRule(rule))]));
  }

  /** Returns the rules whose series can pass all the filters. */
  matching(filters: readonly LabelFilter[]): readonly Query[] {
    let fewest: (readonly Query[])[] = [this.rules];
    let least = this.rules.length;
    for (const { label, operator, text } of filters) {
      if (operator !== '=' || text.includes(ANY)) continue;
      const [exact = [], open = []] = [text, undefined].map((value) => this.postingsOf(label).get(value));
      if (exact.length + open.length < least) [fewest, least] = [[exact, open], exact.length + open.length];
    }
    return fewest.flat().filter((rule) =>
      filters.every(({ label, test }) => {
        const value = this.constants.get(rule)?.get(label);
        return value === undefined || test(value);
      }),
    );
  }

  private postingsOf(label: string): ReadonlyMap<string | undefined, readonly Query[]> {
    const postings = this.postings.get(label) ?? groupBy(this.rules, (rule) => [this.constants.get(rule)?.get(label)]);
    this.postings.set(label, postings);
    return postings;
  }
}
