import { matcherTest, type ValueTest } from '../../queries/promql/matchers.js';
import { ANY, type Matcher } from '../../queries/promql/syntax.js';
import { labelOf, UNKNOWN_LABELS } from '../algebra/series.js';
import type { InputSeries, SeriesTable } from './input.js';

/** A compiled label matcher. */
export interface LabelFilter {
  readonly key: string;
  readonly label: string;
  readonly operator: Matcher['operator'];
  readonly text: string;
  readonly test: ValueTest;
  /** Its regular expression is not valid RE2. */
  readonly invalid: boolean;
}

/** Compiles each distinct matcher once, and tests each value against it once. */
export class LabelFilters {
  private readonly filters = new Map<string, LabelFilter>();

  of(matcher: Matcher): LabelFilter {
    const { label, operator, value } = matcher;
    const key = `${label.text}\0${operator}\0${value.text}\0`;
    let filter = this.filters.get(key);
    if (!filter) {
      const test = matcherTest(matcher);
      const passes = memoized((text) =>
        text.includes(ANY) ? !demandsAbsence(operator, value.text) : (test?.(text) ?? true),
      );
      filter = { key, label: label.text, operator, text: value.text, test: passes, invalid: !test };
      this.filters.set(key, filter);
    }
    return filter;
  }
}

export function demandsAbsence(operator: Matcher['operator'], text: string): boolean {
  return operator.startsWith('=') ? text === '' : operator === '!~' && /^\.[+*]$/.test(text);
}

function memoized(test: ValueTest): ValueTest {
  const results = new Map<string, boolean>();
  return (value) => {
    let result = results.get(value);
    if (result === undefined) results.set(value, (result = test(value)));
    return result;
  };
}

function passes(series: InputSeries, { label, test }: LabelFilter): boolean {
  const value = labelOf(series, label);
  return test(value) || (value === '' && (series.flags & UNKNOWN_LABELS) !== 0);
}

/** Returns the series that pass every filter. It starts from the postings of the most selective filter. */
export function filterTable(table: SeriesTable, filters: readonly LabelFilter[]): readonly InputSeries[] {
  if (filters.length === 0) return table.series;
  let fewest: (readonly InputSeries[])[] = [table.series];
  let indexed: LabelFilter | undefined;
  let least = table.series.length;
  for (const filter of table.hasUnknownLabels ? [] : filters) {
    const lists = listsPassing(table, filter);
    const count = lists.reduce((sum, list) => sum + list.length, 0);
    if (count < least) [fewest, least, indexed] = [lists, count, filter];
  }
  const found: InputSeries[] = [];
  const rest = filters.filter((filter) => filter !== indexed);
  for (const list of fewest) {
    for (const one of list) if (rest.every((filter) => passes(one, filter))) found.push(one);
  }
  return found;
}

function listsPassing(table: SeriesTable, { label, operator, text, test }: LabelFilter): (readonly InputSeries[])[] {
  const postings = table.postings(label);
  if (operator === '=' && !text.includes(ANY)) return [postings.get(text) ?? []];
  const lists = [];
  for (const [value, list] of postings) if (test(value)) lists.push(list);
  return lists;
}
