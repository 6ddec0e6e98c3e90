import { changeOf, type Change, type PrometheusVersion, type Replacement } from '../change.js';
import { groupBy } from '../../../model/grouping.js';
import { listed, listedReplacements, plural } from '../phrases.js';
import { knownBounds, type KnownBound } from '../profile.js';
import { nearlyEqual } from '../scale.js';
import { boundLabel, storedBoundText, type Major, type StoredFamily } from '../stored-family.js';

export interface Bounds {
  /** Bounds that were added or removed. These are the same on every Prometheus version. */
  readonly changes: readonly Change[];
  /** For each version under which a bound is stored in another spelling, the change that says so. */
  readonly respelled: ReadonlyMap<PrometheusVersion, Change>;
}

const SAME_BOUNDS: Bounds = { changes: [], respelled: new Map() };

/** The major version that stores the old exposition, and the one that stores the new. */
export function majorsOf(version: PrometheusVersion): readonly [Major, Major] {
  return version === '2:3' ? ['2', '3'] : [version, version];
}

export function compareBounds(
  before: StoredFamily,
  after: StoredFamily,
  versions: readonly PrometheusVersion[],
  factor = 1,
): Bounds {
  const label = boundLabel(before);
  if (!label || label !== boundLabel(after)) return SAME_BOUNDS;
  // When one side does not show its bounds, assume the other side's. A server upgrade still respells them.
  const [seenOld, seenNew] = [knownBounds(before), knownBounds(after)];
  const scale = label === 'le' ? factor : 1;
  if (scale !== 1 && !(seenOld && seenNew)) return SAME_BOUNDS;
  const next = seenNew ?? seenOld ?? [];
  const old = (seenOld ?? next).map((bound) => ({ ...bound, now: scaledBound(bound.value, scale, next) }));
  const expected = old.map((bound) => ({ ...bound, value: bound.now }));
  const metric = before.name;
  const noun = label === 'le' ? 'bucket' : 'quantile';
  const changes: Change[] = [];
  for (const [kind, verb, values] of [
    ['removed', 'has lost the', lacking(expected, next)],
    ['added', 'has the new', lacking(next, expected)],
  ] as const) {
    if (values.length === 0) continue;
    const message = `${metric} ${verb} ${plural(values.length, noun)} ${listed(values, (text) => (label === 'le' ? `le="${text}"` : text))}.`;
    changes.push(changeOf(`${noun}-${kind}`, { metric, label, values, message }));
  }

  const found = versions
    .map((version) => ({ version, replacements: respellings(before, after, old, next, version) }))
    .filter(({ replacements }) => replacements.length > 0 && (seenOld !== undefined || versions[0] === '2:3'));
  const respelled = new Map<PrometheusVersion, Change>();
  for (const group of groupBy(found, ({ replacements }) => [JSON.stringify(replacements)]).values()) {
    const [{ version, replacements }] = group as [(typeof found)[number]];
    const only = group.length < versions.length;
    const when = version === '2:3' ? ' once Prometheus 3 stores them' : only ? ` on Prometheus ${version}` : '';
    const message = `The ${noun}s of ${metric} are spelled differently${when}: ${listedReplacements(replacements)}.`;
    const change = changeOf(`${noun}-respelled`, {
      metric,
      label,
      replacements,
      ...(only && { prometheus: version }),
      message,
    });
    for (const each of group) respelled.set(each.version, change);
  }
  return { changes, respelled };
}

/** What an old bound is in the new unit. The product may be off by a rounding error, so a new bound that close is it. */
function scaledBound(value: number, factor: number, next: readonly KnownBound[]): number {
  if (factor === 1) return value;
  return next.find((bound) => nearlyEqual(bound.value, value * factor))?.value ?? value * factor;
}

/** The bounds of `a` that `b` lacks, or that every series of `a` has and some of `b` lack. */
function lacking(a: readonly KnownBound[], b: readonly KnownBound[]): string[] {
  const others = new Map(b.map((bound) => [bound.value, bound]));
  return a
    .filter(({ value, everywhere }) => !others.has(value) || (everywhere && !others.get(value)?.everywhere))
    .map(({ text }) => text);
}

function respellings(
  before: StoredFamily,
  after: StoredFamily,
  old: readonly (KnownBound & { readonly now: number })[],
  next: readonly KnownBound[],
  version: PrometheusVersion,
): Replacement[] {
  const [oldMajor, newMajor] = majorsOf(version);
  const stored = new Map(next.map((bound) => [storedBoundText(after, bound, newMajor), bound.value]));
  const spellings = new Map([...stored].map(([text, value]) => [value, text]));
  const replacements = new Map<string, string>();
  for (const bound of old) {
    const [from, to] = [storedBoundText(before, bound, oldMajor), spellings.get(bound.now)];
    if (to !== undefined && stored.get(from) !== bound.now) replacements.set(from, to);
  }
  return [...replacements].map(([from, to]) => ({ from, to }));
}
