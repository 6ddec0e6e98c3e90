import type { Side } from '../../diff/version-diff.js';
import { add, type Fingerprint, fingerprintOf, mix, multiply } from '../algebra/fingerprint.js';
import type { LabelSets } from '../algebra/label-sets.js';
import { both, type Presence, SURE } from '../algebra/presence.js';
import { groupAlike, OPEN, type ResultSeries, seriesOf, type Value } from '../algebra/series.js';
import { type Filter, filterTable } from './filters.js';
import type { Input, InputSeries, Sides } from './input.js';
import { unseenSeries } from './unseen.js';

export interface Request {
  readonly inputs: readonly Input[];
  /** The matchers on labels that the inputs have. */
  readonly filters: readonly Filter[];
  /** Differs between selectors that read other stretches of time, or other targets. */
  readonly salt: Fingerprint;
  /** Whether the matchers on other labels let the series through. */
  readonly presence: Presence;
  /** Lets every series be missing, which shows whether a query that returns nothing today ever could. */
  readonly inDoubt: boolean;
}

export interface Selection extends Sides<Value> {
  readonly parts: readonly Part[];
  readonly filters: readonly Filter[];
}

/** What one input gave. */
export interface Part extends Sides<readonly ResultSeries[]> {
  readonly input: Input;
}

/** Series that we cannot see, as those of another service: they exist, are unchanged, and join. */
export function foreign(key: string, sets: LabelSets): Sides<Value> {
  const unchanged = { series: [seriesOf(sets.empty, fingerprintOf(key), SURE, OPEN)] };
  return { before: unchanged, after: unchanged };
}

export function select({ inputs, filters, salt, presence, inDoubt }: Request, sets: LabelSets): Selection {
  let found = inputs.map((input) => ({ input, ...matching(input, filters) }));
  if (found.every(({ before, after }) => before.length + after.length === 0)) {
    found = inputs.map((input) => ({ input, ...unseenSeries(input, filters, sets) }));
  }
  // A rule's series have no drift of their own, and must read the same as a page's series of the same name.
  const driftOf = inputs.some(({ rule }) => rule)
    ? ({ value }: ResultSeries) => mix(value, 1)
    : ({ drift }: InputSeries) => drift;
  const parts = found.map(({ input, before, after }): Part => {
    if (salt === 0 && presence === SURE && !inDoubt) return { input, before, after };
    const doubt = inDoubt ? mix(salt, fingerprintOf(input.origin)) : presence;
    const read = (one: InputSeries): ResultSeries => {
      const value = add(one.value, multiply(driftOf(one), salt));
      return {
        name: one.name,
        set: one.set,
        value,
        presence: both(one.presence, doubt),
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

function matching({ tables }: Input, filters: readonly Filter[]): Sides<readonly InputSeries[]> {
  const before = tables.before ? filterTable(tables.before, filters) : [];
  if (tables.after === tables.before) return { before, after: before };
  return { before, after: tables.after ? filterTable(tables.after, filters) : [] };
}

function together(parts: readonly Part[], side: Side): Value {
  const lists = parts.map((part) => part[side]).filter(({ length }) => length > 0);
  if (lists.length < 2) return { series: lists[0] ?? [] };
  // A rule may record a series that the page has too. Prometheus stores one.
  const repeats = new Set(lists.map((list) => list[0]?.name)).size < lists.length;
  return { series: repeats ? groupAlike(lists.flat()).map(([first]) => first) : lists.flat() };
}
