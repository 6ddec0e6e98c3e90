import type { Labels } from '../../../model/labels.js';
import type { Side } from '../../diff/version-diff.js';
import { add, type Fingerprint, fingerprintOf, mix, multiply } from '../algebra/fingerprint.js';
import type { LabelSets } from '../algebra/label-sets.js';
import { both, type Presence, ALWAYS } from '../algebra/presence.js';
import {
  groupAlike,
  UNKNOWN_LABELS,
  type ResultSeries,
  seriesOf,
  type ExprValue,
  withOtherValue,
} from '../algebra/series.js';
import { type LabelFilter, filterTable } from './filters.js';
import type { QueryInput, InputSeries, Reading, Sides } from './input.js';
import { unseenSeries } from './unseen.js';

export interface SelectRequest {
  readonly inputs: readonly QueryInput[];
  /** The matchers on labels that the inputs have. */
  readonly filters: readonly LabelFilter[];
  /** Set if the old side's Prometheus applies these matchers differently. */
  readonly oldFilters?: readonly LabelFilter[];
  /** Differs between selectors that read different time ranges or different targets. */
  readonly salt: Fingerprint;
  /** Whether the matchers on other labels let the series through. */
  readonly presence: Presence;
  readonly reading: Reading;
  /** Treats every series as possibly missing. This shows whether a query that is empty today can ever return data. */
  readonly mayBeMissing?: boolean;
  /** Leaves out the old series that the new exposition lacks. */
  readonly exposedOnly?: boolean;
}

export interface SelectorResult extends Sides<ExprValue> {
  readonly parts: readonly SelectedInput[];
  readonly filters: readonly LabelFilter[];
  readonly reading: Reading;
  /** It matches nothing on either side, so its series are only assumed to occur. */
  readonly isAssumed: boolean;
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

export function select(request: SelectRequest, sets: LabelSets): SelectorResult {
  const { inputs, filters, salt, presence, reading, mayBeMissing } = request;
  let found = inputs.map((input) => ({ input, ...matching(input, request) }));
  const isAssumed = found.every(({ before, after }) => before.length + after.length === 0);
  if (isAssumed) found = inputs.map((input) => ({ input, ...unseenSeries(input, filters, sets) }));
  // A rule's series have no window term. Derive one from the value, also for exposed series of the same name.
  const windowTermOf = inputs.some(({ rule }) => rule)
    ? ({ value }: ResultSeries) => mix(value, 1)
    : ({ windowTerm }: InputSeries) => windowTerm;
  const parts = found.map(({ input, before, after }): SelectedInput => {
    const hasOtherValues = input.changedReadings.includes(reading);
    if (salt === 0 && presence === ALWAYS && !mayBeMissing && !hasOtherValues) return { input, before, after };
    const condition = mayBeMissing ? mix(salt, fingerprintOf(input.origin)) : presence;
    const read = (series: readonly InputSeries[]): ResultSeries[] =>
      series.map((one) => ({
        name: one.name,
        set: one.set,
        value: add(one.value, multiply(windowTermOf(one), salt)),
        presence: both(one.presence, condition),
        flags: one.flags,
        known: undefined,
      }));
    const old = read(before);
    const now = after === before ? old : read(after);
    return { input, before: old, after: hasOtherValues ? now.map(withOtherValue) : now };
  });
  const before = together(parts, 'before');
  const after = parts.every((part) => part.before === part.after) ? before : together(parts, 'after');
  return { before, after, parts, filters, reading, isAssumed };
}

function matching({ tables, changes }: QueryInput, request: SelectRequest): Sides<readonly InputSeries[]> {
  const { filters, oldFilters, exposedOnly } = request;
  const before = tables.before ? filterTable(tables.before, oldFilters ?? filters) : [];
  if (tables.after === tables.before && !oldFilters) return { before, after: before };
  // A declared label can have any value, except one that moved to a metric of its own.
  const isMoved = changes.some(({ where }) => where && selectsOnly(filters, where));
  const after = tables.after && !isMoved ? filterTable(tables.after, filters) : [];
  return { before, after: exposedOnly ? after.filter(({ seenIn }) => seenIn !== 'old') : after };
}

function selectsOnly(filters: readonly LabelFilter[], labels: Labels): boolean {
  return Object.entries(labels).every(([name, value]) =>
    filters.some(({ label, operator, text }) => label === name && operator === '=' && text === value),
  );
}

function together(parts: readonly SelectedInput[], side: Side): ExprValue {
  const lists = parts.map((part) => part[side]).filter(({ length }) => length > 0);
  if (lists.length < 2) return { series: lists[0] ?? [] };
  // A rule may record a series that is also exposed. Prometheus stores only one of them.
  const repeats = new Set(lists.map((list) => list[0]?.name)).size < lists.length;
  return { series: repeats ? groupAlike(lists.flat()).map(([first]) => first) : lists.flat() };
}
