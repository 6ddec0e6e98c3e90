import type { Aggregation } from '../../queries/promql/syntax.js';
import { add, divide, type Fingerprint, fingerprintOf, mix } from './fingerprint.js';
import type { LabelSet, LabelSets } from './label-sets.js';
import { anyOf, both, SURE } from './presence.js';
import {
  type Group,
  groupSeries,
  OPEN,
  OPTIONAL,
  type ResultSeries,
  sharedFlags,
  sumOf,
  type Value,
} from './series.js';

/** These return some of their operand's series as they are. */
export const PICKS_SERIES: ReadonlySet<string> = new Set(['topk', 'bottomk', 'limitk', 'limit_ratio']);

export function aggregate(expr: Aggregation, args: readonly Value[], sets: LabelSets): Value {
  const { operator, parameter } = expr;
  const setting = parameter ? args[0]?.series[0] : undefined;
  const salt = mix(fingerprintOf(operator), setting?.value ?? 0);
  const groups = groupsOf(expr, args.at(-1)?.series ?? [], sets);
  if (PICKS_SERIES.has(operator)) {
    const most = operator === 'limit_ratio' ? undefined : setting?.known;
    return { series: groups.flatMap(({ members }) => pick(members, most, salt)) };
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
  readonly members: Group;
  /** Its labels are surely none, whatever another service's series may have. */
  readonly closed: boolean;
}

function groupsOf({ grouping }: Aggregation, series: readonly ResultSeries[], sets: LabelSets): Grouped[] {
  const names = grouping?.labels.map(({ text }) => text) ?? [];
  const without = grouping?.keyword === 'without';
  const project = without ? sets.dropping(names) : sets.keeping(names);
  const closed = !without && names.length === 0;
  const byName =
    !without && names.includes('__name__') ? groupSeries(series, ({ name }) => name) : [['', series] as const];
  return [...byName].flatMap(([name, named]) =>
    Array.from(
      groupSeries(named, ({ set }) => project(set)),
      ([set, members]) => ({ name, set, members, closed }),
    ),
  );
}

function reduce(operator: string, { name, set, members, closed }: Grouped, salt: Fingerprint): ResultSeries {
  const flags = sharedFlags(members);
  const presence = anyOf(members);
  const total = reducedValue(operator, members, salt);
  // A value counts only when its series is there, so a total must not hold that condition a second time.
  const value = presence !== SURE && (operator === 'sum' || operator === 'count') ? divide(total, presence) : total;
  const countable = (flags & OPEN) === 0 && operator === 'count' && members.every(({ presence }) => presence === SURE);
  const known = operator === 'group' ? 1 : countable ? members.length : undefined;
  return { name, set, value, presence, flags: closed ? flags & ~OPEN : flags, known };
}

/** Only `sum` survives a split or a merge of series. `max`, `min` and `avg` survive each series being there twice. */
function reducedValue(operator: string, members: Group, salt: Fingerprint): Fingerprint {
  const count = (): Fingerprint => sumOf(members, ({ flags, value }) => (flags & OPEN ? mix(value, 1) : 1));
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
      // The spread of values is the same when each is there twice; a quantile is interpolated by rank.
      return mix(
        salt,
        divide(
          sumOf(members, ({ value }) => mix(value, salt)),
          operator === 'quantile' ? 1 : count(),
        ),
      );
  }
}

/** Any series may be among the top ones, and whether it is depends on all the others. */
function pick(members: Group, most: number | undefined, salt: Fingerprint): ResultSeries[] {
  if (most !== undefined && most < 1) return [];
  if (most !== undefined && members.length <= most) return members;
  const rivals = sumOf(members, ({ value }) => mix(value, salt));
  return members.map((one) => ({
    ...one,
    presence: both(one.presence, mix(rivals, one.value)),
    flags: most === 1 ? one.flags | OPTIONAL : one.flags,
  }));
}
