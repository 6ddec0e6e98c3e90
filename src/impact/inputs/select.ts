import type { Side } from '../../diff/view.js';
import { ANY } from '../../queries/promql/syntax.js';
import { add, type Fingerprint, fingerprintOf, mix, multiply } from '../algebra/fingerprint.js';
import type { Context } from '../algebra/functions.js';
import { both } from '../algebra/presence.js';
import { groupAlike, OPEN, type Series, seriesOf, type Value } from '../algebra/series.js';
import { type Filter, filterTable } from './filters.js';
import type { Input, InputSeries, Sides } from './input.js';
import { unseenSeries } from './unseen.js';

export interface Request {
  /** Identifies the selector's names, for when it has no input. */
  readonly names: string;
  readonly inputs: readonly Input[];
  /** Without those on `__name__`. */
  readonly filters: readonly Filter[];
  /** Differs between selectors that read different stretches of time. */
  readonly window: number;
  /** Lets every series be missing, which shows whether a query that returns nothing today ever could. */
  readonly inDoubt: boolean;
}

export interface Selection extends Sides<Value> {
  readonly parts: readonly Part[];
  /** The matchers that were applied: those on labels that the inputs have. */
  readonly filters: readonly Filter[];
}

/** What one input gave. */
export interface Part extends Sides<readonly Series[]> {
  readonly input: Input;
}

export function select(request: Request, { sets, targetLabels }: Context): Selection {
  const { inputs } = request;
  // A label that the metric has on neither side can only come from the target, and says nothing about the change.
  const isOurs = ({ label }: Filter): boolean =>
    !targetLabels.has(label) &&
    inputs.some(({ tables }) => tables.before?.labelNames.has(label) || tables.after?.labelNames.has(label));
  const filters = request.filters.filter(isOurs);
  const others = request.filters.filter((filter) => !filters.includes(filter) && !filter.label.includes(ANY));
  const salt = mix(
    request.window,
    fingerprintOf(
      others
        .map(({ key }) => key)
        .sort()
        .join(),
    ),
  );
  if (inputs.length === 0) {
    const foreign = { series: [seriesOf(sets.empty, mix(salt, fingerprintOf(request.names)), 1, OPEN)] };
    return { before: foreign, after: foreign, parts: [], filters };
  }

  let found = inputs.map((input) => ({ input, ...matching(input, filters) }));
  if (found.every(({ before, after }) => before.length + after.length === 0)) {
    found = inputs.map((input) => ({ input, ...unseenSeries(input, filters, sets) }));
  }
  const parts = found.map(({ input, before, after }): Part => {
    const doubt = request.inDoubt ? mix(salt, fingerprintOf(input.origin)) : 1;
    const old = before.map((one) => read(one, salt, doubt));
    return { input, before: old, after: after === before ? old : after.map((one) => read(one, salt, doubt)) };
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

function read({ name, set, value, drift, presence, flags }: InputSeries, salt: Fingerprint, doubt: number): Series {
  return {
    name,
    set,
    value: add(value, multiply(drift, salt)),
    presence: both(presence, doubt),
    flags,
    known: undefined,
  };
}

function together(parts: readonly Part[], side: Side): Value {
  const lists = parts.map((part) => part[side]).filter(({ length }) => length > 0);
  if (lists.length < 2) return { series: lists[0] ?? [] };
  // A rule may record a series that the page has too. Prometheus stores one.
  const repeats = new Set(lists.map((list) => list[0]?.name)).size < lists.length;
  return { series: repeats ? groupAlike(lists.flat()).map(([first]) => first) : lists.flat() };
}
