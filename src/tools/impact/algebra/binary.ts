import { labelValue } from '../../../model/labels.js';
import { ANY, type Binary } from '../../queries/promql/syntax.js';
import { add, divide, fingerprintOf } from './fingerprint.js';
import type { LabelSet, LabelSets } from './label-sets.js';
import { hasUnknownLabels, type Partner, Partners, signatureOf } from './matching.js';
import { type BinaryOperator, operatorOf } from './operators.js';
import { anyOf, both, butNot, NEVER, type Presence } from './presence.js';
import type { Collision, SeriesGroup, ResultSeries, ExprValue } from './series.js';
import {
  collisionIn,
  groupAlike,
  mapDistinct,
  merged,
  UNKNOWN_LABELS,
  OPTIONAL,
  seriesOf,
  sharedFlags,
  sumOf,
  withPresence,
} from './series.js';

export const SET_OPERATORS: ReadonlySet<string> = new Set(['and', 'or', 'unless']);

export function evaluateBinary(expr: Binary, left: ExprValue, right: ExprValue, sets: LabelSets): ExprValue {
  if (SET_OPERATORS.has(expr.operator)) return { series: combineSets(expr, left.series, right.series, sets) };
  const operator = operatorOf(expr);
  if (left.scalar || right.scalar) return withScalar(operator, left, right);
  return join(expr, operator, left.series, right.series, sets);
}

function combineSets(
  expr: Binary,
  left: readonly ResultSeries[],
  right: readonly ResultSeries[],
  sets: LabelSets,
): readonly ResultSeries[] {
  const signature = signatureOf(expr, sets);
  const filterBy = (
    series: readonly ResultSeries[],
    by: readonly ResultSeries[],
    keep: (own: Presence, other: Presence) => Presence,
  ): ResultSeries[] => {
    const partners = new Partners(by, signature);
    return series
      .map((one) => withPresence(one, keep(one.presence, anyPartner(partners.of(one)))))
      .filter(({ presence }) => presence !== NEVER);
  };
  if (expr.operator !== 'or') return filterBy(left, right, expr.operator === 'and' ? both : butNot);
  if (left.length === 0) return right;
  // The labels of another service's series are unknown, so assume that they never match ours here.
  const added = [...filterBy(right.filter(isOurs), left.filter(isOurs), butNot), ...right.filter(hasUnknownLabels)];
  return added.length === 0 ? left : groupAlike([...left, ...added]).map(eitherOf);
}

function isOurs(series: ResultSeries): boolean {
  return !hasUnknownLabels(series);
}

function anyPartner(partners: readonly Partner[]): Presence {
  return anyOf(partners.length === 1 ? (partners[0]?.members ?? []) : partners.flatMap(({ members }) => members));
}

/** Merges series with the same labels from both sides of `or`. The right one counts only if the left is absent. */
function eitherOf(group: SeriesGroup): ResultSeries {
  if (group.length === 1) return group[0];
  const presence = group.map((one) => one.presence).reduce(add);
  return { ...group[0], presence, value: divide(sumOf(group), presence), flags: sharedFlags(group), known: undefined };
}

function withScalar(operator: BinaryOperator, left: ExprValue, right: ExprValue): ExprValue {
  const vector = right.scalar ? left : right;
  const [scalar] = (right.scalar ? right : left).series;
  if (!scalar) return { series: [] };
  const result = mapDistinct(vector.series, (one) => {
    const { value, known, passes } = right.scalar ? operator.apply(one, scalar) : operator.apply(scalar, one);
    return operator.filters
      ? withPresence(one, both(one.presence, passes))
      : seriesOf(one.set, value, one.presence, one.flags, known);
  });
  if (vector.scalar) return { series: result.series, scalar: true };
  return operator.filters ? { series: result.series.filter(({ presence }) => presence !== NEVER) } : result;
}

function join(
  expr: Binary,
  operator: BinaryOperator,
  left: readonly ResultSeries[],
  right: readonly ResultSeries[],
  sets: LabelSets,
): ExprValue {
  const swapped = expr.group?.keyword === 'group_right';
  const [lefts, rights] = expr.fill ? filled(expr, left, right, sets) : [left, right];
  const [many, one] = swapped ? [rights, lefts] : [lefts, rights];
  if (many.length === 0 || one.length === 0) return { series: [] };

  const partners = new Partners(one, signatureOf(expr, sets));
  const labelsOf = resultLabels(expr, sets);
  const results: ResultSeries[] = [];
  const origins = new Map<ResultSeries, ResultSeries>();
  for (const own of many) {
    const found = partners.of(own);
    for (const partner of found) {
      // Duplicates on the "one" side are reported below. Until then, try each of them as the partner.
      for (const other of expr.group?.labels.length ? partner.members : [merged(partner.members)]) {
        const { value, known, passes } = swapped ? operator.apply(other, own) : operator.apply(own, other);
        const presence = both(both(own.presence, other.presence), passes);
        if (presence === NEVER) continue;
        const flags = own.flags | (found.length > 1 ? OPTIONAL : other.flags & OPTIONAL);
        const keepsName = operator.filters && (expr.group !== undefined || expr.matching?.keyword !== 'on');
        const result = {
          name: keepsName ? own.name : '',
          set: labelsOf(own, other, partner),
          value,
          presence,
          flags,
          known,
        };
        results.push(result);
        origins.set(result, own);
        if (partner.members.length > MOST_DUPLICATES) break;
      }
    }
  }
  const groups = groupAlike(results);
  const sources = groups
    .filter((group) => group.length > 1)
    .map((group) => group.map((result) => origins.get(result) ?? result));
  const kind: Collision['kind'] = expr.group ? 'same-labels' : 'many-to-one';
  return {
    series: groups.map(merged),
    collision: collisionIn('many-to-many', partners.groups()) ?? collisionIn(kind, sources),
  };
}

/** Prometheus rejects a join with duplicates anyway. This limit keeps such a join from taking quadratic time. */
const MOST_DUPLICATES = 16;

function resultLabels(
  { matching, group }: Binary,
  sets: LabelSets,
): (own: ResultSeries, other: ResultSeries, partner: Partner) => LabelSet {
  const names = matching?.labels.map(({ text }) => text) ?? [];
  const project = group ? sets.dropping([]) : matching?.keyword === 'on' ? sets.keeping(names) : sets.dropping(names);
  const copied = group?.labels.map(({ text }) => text) ?? [];
  return (own, other, { signature }) => {
    const set = project(own.flags & UNKNOWN_LABELS ? sets.with(own.set, Object.entries(signature.labels)) : own.set);
    if (copied.length === 0) return set;
    const copies = copied.map(
      (name) => [name, labelValue(other.set.labels, name) || (other.flags & UNKNOWN_LABELS ? ANY : '')] as const,
    );
    return sets.cached(JSON.stringify(copies), (base) => sets.with(base, copies))(set);
  };
}

/** Returns both operands, with a synthetic series wherever `fill` replaces a missing one. */
function filled(
  expr: Binary,
  left: readonly ResultSeries[],
  right: readonly ResultSeries[],
  sets: LabelSets,
): [ResultSeries[], ResultSeries[]] {
  const signature = signatureOf(expr, sets);
  const complete = (
    side: 'left' | 'right',
    own: readonly ResultSeries[],
    others: readonly ResultSeries[],
  ): ResultSeries[] => {
    const partners = new Partners(own, signature);
    const unmatched =
      expr.fill === side || expr.fill === 'both' ? others.filter((one) => partners.of(one).length === 0) : [];
    return [...own, ...Array.from(new Set(unmatched.map(signature)), (set) => seriesOf(set, fingerprintOf(side)))];
  };
  return [complete('left', left, right), complete('right', right, left)];
}
