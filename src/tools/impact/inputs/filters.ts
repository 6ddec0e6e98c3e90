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

/** Compiles each distinct matcher once. A regular expression also tests each value only once. */
export class LabelFilters {
  private readonly filters = new Map<string, LabelFilter>();

  of(matcher: Matcher): LabelFilter {
    const { label, operator, value } = matcher;
    const key = `${label.text}\0${operator}\0${value.text}\0`;
    let filter = this.filters.get(key);
    if (!filter) {
      const test = matcherTest(matcher);
      const accepts: ValueTest = (text) =>
        text.includes(ANY) ? !demandsAbsence(operator, value.text) : (test?.(text) ?? true);
      const passes = operator.endsWith('~') ? memoized(accepts) : accepts;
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

export function matchesAnySeries(table: SeriesTable, filter: LabelFilter): boolean {
  if (table.hasUnknownLabels) return table.series.some((one) => passes(one, filter));
  return valueOccurs(table, filter);
}

/** Whether a series of the table has a value that passes the filter. */
export function valueOccurs(table: SeriesTable | undefined, { label, operator, text, test }: LabelFilter): boolean {
  if (!table) return false;
  const postings = table.postings(label);
  if (operator === '=' && !table.hasUnknownLabels && !text.includes(ANY)) return postings.has(text);
  for (const value of postings.keys()) if (test(value)) return true;
  return false;
}

/** Returns the series that pass every filter. It starts from the postings of the most selective filter. */
export function filterTable(table: SeriesTable, filters: readonly LabelFilter[]): readonly InputSeries[] {
  if (filters.length === 0) return table.series;
  let fewest: (readonly InputSeries[])[] = [table.series];
  let indexed: LabelFilter | undefined;
  let least = table.series.length;
  const equalitiesFirst = filters.toSorted((a, b) => Number(b.operator === '=') - Number(a.operator === '='));
  for (const filter of table.hasUnknownLabels ? [] : equalitiesFirst) {
    // Testing the few series that are left is cheaper than testing every value of another label.
    if (filter.operator !== '=' && table.postings(filter.label).size > least) continue;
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
