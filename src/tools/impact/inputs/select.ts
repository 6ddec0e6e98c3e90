import type { Side } from '../../diff/version-diff.js';
import { add, type Fingerprint, fingerprintOf, mix, multiply } from '../algebra/fingerprint.js';
import type { LabelSets } from '../algebra/label-sets.js';
import { both, type Presence, ALWAYS } from '../algebra/presence.js';
import { groupAlike, UNKNOWN_LABELS, type ResultSeries, seriesOf, type ExprValue } from '../algebra/series.js';
import { type LabelFilter, filterTable } from './filters.js';
import type { QueryInput, InputSeries, Sides } from './input.js';
import { unseenSeries } from './unseen.js';

export interface SelectRequest {
  readonly inputs: readonly QueryInput[];
  /** The matchers on labels that the inputs have. */
  readonly filters: readonly LabelFilter[];
  /** Differs between selectors that read different time ranges or different targets. */
  readonly salt: Fingerprint;
  /** Whether the matchers on other labels let the series through. */
  readonly presence: Presence;
  /** Treats every series as possibly missing. This shows whether a query that is empty today can ever return data. */
  readonly mayBeMissing: boolean;
}

export interface SelectorResult extends Sides<ExprValue> {
  readonly parts: readonly SelectedInput[];
  readonly filters: readonly LabelFilter[];
}

/** The series that a selector matched in one input. */
export interface SelectedInput extends Sides<readonly ResultSeries[]> {
  readonly input: QueryInput;
}

/** Stands for the series of another service. They are assumed to exist, to be unchanged, and to join. */
export function externalSeries(key: string, sets: LabelSets): Sides<ExprValue> {
  const unchanged = { series: [seriesOf(sets.empty, fingerprintOf(key), ALWAYS, UNKNOWN_LABELS)] };
  return { before: unchanged, after: unchanged };
}

export function select(
  { inputs, filters, salt, presence, mayBeMissing }: SelectRequest,
  sets: LabelSets,
): SelectorResult {
  let found = inputs.map((input) => ({ input, ...matching(input, filters) }));
  if (found.every(({ before, after }) => before.length + after.length === 0)) {
    found = inputs.map((input) => ({ input, ...unseenSeries(input, filters, sets) }));
  }
  // A rule's series have no window term. Derive one from the value, also for exposed series of the same name.
  const windowTermOf = inputs.some(({ rule }) => rule)
    ? ({ value }: ResultSeries) => mix(value, 1)
    : ({ windowTerm }: InputSeries) => windowTerm;
  const parts = found.map(({ input, before, after }): SelectedInput => {
    if (salt === 0 && presence === ALWAYS && !mayBeMissing) return { input, before, after };
    const condition = mayBeMissing ? mix(salt, fingerprintOf(input.origin)) : presence;
    const read = (one: InputSeries): ResultSeries => {
      const value = add(one.value, multiply(windowTermOf(one), salt));
      return {
        name: one.name,
        set: one.set,
        value,
        presence: both(one.presence, condition),
        flags: one.flags,
        known: undefined,
      };
    };
    const old = before.map(read);
    return { input, before: old, after: after === before ? old : after.map(read) };
  });
  const before = together(parts, 'before');
  return {
    before,
    after: parts.every((part) => part.before === part.after) ? before : together(parts, 'after'),
    parts,
    filters,
  };
}

function matching({ tables }: QueryInput, filters: readonly LabelFilter[]): Sides<readonly InputSeries[]> {
  const before = tables.before ? filterTable(tables.before, filters) : [];
  if (tables.after === tables.before) return { before, after: before };
  return { before, after: tables.after ? filterTable(tables.after, filters) : [] };
}

function together(parts: readonly SelectedInput[], side: Side): ExprValue {
  const lists = parts.map((part) => part[side]).filter(({ length }) => length > 0);
  if (lists.length < 2) return { series: lists[0] ?? [] };
  // A rule may record a series that is also exposed. Prometheus stores only one of them.
  const repeats = new Set(lists.map((list) => list[0]?.name)).size < lists.length;
  return { series: repeats ? groupAlike(lists.flat()).map(([first]) => first) : lists.flat() };
}
