import { PICKS_SERIES, type Aggregation } from '../../queries/promql/syntax.js';
import { add, divide, type Fingerprint, fingerprintOf, mix } from './fingerprint.js';
import type { LabelSet, LabelSets } from './label-sets.js';
import { anyOf, both, ALWAYS } from './presence.js';
import {
  type SeriesGroup,
  groupSeries,
  UNKNOWN_LABELS,
  OPTIONAL,
  type ResultSeries,
  sharedFlags,
  sumOf,
  type ExprValue,
} from './series.js';

export function aggregate(expr: Aggregation, args: readonly ExprValue[], sets: LabelSets): ExprValue {
  const { operator, parameter } = expr;
  const argument = parameter ? args[0]?.series[0] : undefined;
  const salt = mix(fingerprintOf(operator), argument?.value ?? 0);
  const groups = groupsOf(expr, args.at(-1)?.series ?? [], sets);
  if (PICKS_SERIES.has(operator)) {
    const limit = operator === 'limit_ratio' ? undefined : argument?.known;
    return { series: groups.flatMap(({ members }) => pick(members, limit, salt)) };
  }
  if (operator !== 'count_values') return { series: groups.map((group) => reduce(operator, group, salt)) };

  const label = parameter?.type === 'string' ? parameter.value.text : '';
  const counted = groups.flatMap((group) =>
    Array.from(
      groupSeries(group.members, ({ value }) => value),
      ([value, members]) => {
        return { ...group, members, set: sets.with(group.set, [[label, String(value)]]) };
      },
    ),
  );
  return { series: counted.map((group) => reduce('count', group, salt)) };
}

interface Grouped {
  readonly name: string;
  readonly set: LabelSet;
  readonly members: SeriesGroup;
  /** The result has no labels at all, even if the labels of the input are unknown. */
  readonly hasNoLabels: boolean;
}

function groupsOf({ grouping }: Aggregation, series: readonly ResultSeries[], sets: LabelSets): Grouped[] {
  const names = grouping?.labels.map(({ text }) => text) ?? [];
  const without = grouping?.keyword === 'without';
  const project = without ? sets.dropping(names) : sets.keeping(names);
  const hasNoLabels = !without && names.length === 0;
  const byName =
    !without && names.includes('__name__') ? groupSeries(series, ({ name }) => name) : [['', series] as const];
  return [...byName].flatMap(([name, named]) =>
    Array.from(
      groupSeries(named, ({ set }) => project(set)),
      ([set, members]) => ({ name, set, members, hasNoLabels }),
    ),
  );
}

function reduce(operator: string, { name, set, members, hasNoLabels }: Grouped, salt: Fingerprint): ResultSeries {
  const flags = sharedFlags(members);
  const presence = anyOf(members);
  const total = reducedValue(operator, members, salt);
  // The total is already weighted by presence. Divide that out, or the next operation would apply it twice.
  const value = presence !== ALWAYS && (operator === 'sum' || operator === 'count') ? divide(total, presence) : total;
  const countable =
    (flags & UNKNOWN_LABELS) === 0 && operator === 'count' && members.every(({ presence }) => presence === ALWAYS);
  const known = operator === 'group' ? 1 : countable ? members.length : undefined;
  return { name, set, value, presence, flags: hasNoLabels ? flags & ~UNKNOWN_LABELS : flags, known };
}

/**
 * Only `sum` keeps its value when series are split or merged.
 * `max`, `min` and `avg` keep theirs when every series is duplicated.
 */
function reducedValue(operator: string, members: SeriesGroup, salt: Fingerprint): Fingerprint {
  const count = (): Fingerprint => sumOf(members, ({ flags, value }) => (flags & UNKNOWN_LABELS ? mix(value, 1) : 1));
  switch (operator) {
    case 'sum':
      return sumOf(members);
    case 'count':
      return count();
    case 'avg':
      return divide(sumOf(members), count());
    case 'group':
      return 1;
    case 'max':
    case 'min': {
      if (members.every(({ value }) => value === members[0].value)) return members[0].value;
      const distinct = new Set(members.map(({ value, presence }) => mix(value, presence)));
      return mix(salt, [...distinct].reduce(add));
    }
    default:
      if (members.length === 1) return operator === 'quantile' ? members[0].value : 0;
      // Duplicating every series does not change `stddev` or `stdvar`, but it does change `quantile`.
      return mix(
        salt,
        divide(
          sumOf(members, ({ value }) => mix(value, salt)),
          operator === 'quantile' ? 1 : count(),
        ),
      );
  }
}

/** Keeps every series, because any may be picked. Its presence then depends on the values of all the others. */
function pick(members: SeriesGroup, limit: number | undefined, salt: Fingerprint): ResultSeries[] {
  if (limit !== undefined && limit < 1) return [];
  if (limit !== undefined && members.length <= limit) return members;
  const allValues = sumOf(members, ({ value }) => mix(value, salt));
  return members.map((one) => ({
    ...one,
    presence: both(one.presence, mix(allValues, one.value)),
    flags: limit === 1 ? one.flags | OPTIONAL : one.flags,
  }));
}
