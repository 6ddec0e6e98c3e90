import { matcherTest, type ValueTest } from '../../queries/promql/matchers.js';
import { ANY, type Matcher } from '../../queries/promql/syntax.js';
import { labelOf, OPEN } from '../algebra/series.js';
import type { InputSeries, Table } from './input.js';

/** A matcher, ready to use. */
export interface Filter {
  readonly key: string;
  readonly label: string;
  readonly operator: Matcher['operator'];
  readonly text: string;
  readonly test: ValueTest;
  /** RE2 refuses its regex. */
  readonly invalid: boolean;
}

/** Compiles each distinct matcher once, and tests each value against it once. */
export class Filters {
  private readonly filters = new Map<string, Filter>();

  of(matcher: Matcher): Filter {
    const { label, operator, value } = matcher;
    const key = `${label.text}\0${operator}\0${value.text}\0`;
    let filter = this.filters.get(key);
    if (!filter) {
      const test = matcherTest(matcher);
      const passes = remembered((text) =>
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

function remembered(test: ValueTest): ValueTest {
  const results = new Map<string, boolean>();
  return (value) => {
    let result = results.get(value);
    if (result === undefined) results.set(value, (result = test(value)));
    return result;
  };
}

function passes(series: InputSeries, { label, test }: Filter): boolean {
  const value = labelOf(series, label);
  return test(value) || (value === '' && (series.flags & OPEN) !== 0);
}

/** The series that pass every filter, starting from the index of the one that lets the fewest through. */
export function filterTable(table: Table, filters: readonly Filter[]): readonly InputSeries[] {
  if (filters.length === 0) return table.series;
  let fewest: (readonly InputSeries[])[] = [table.series];
  let indexed: Filter | undefined;
  let least = table.series.length;
  for (const filter of table.isVague ? [] : filters) {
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

function listsPassing(table: Table, { label, operator, text, test }: Filter): (readonly InputSeries[])[] {
  const postings = table.postings(label);
  if (operator === '=' && !text.includes(ANY)) return [postings.get(text) ?? []];
  const lists = [];
  for (const [value, list] of postings) if (test(value)) lists.push(list);
  return lists;
}
