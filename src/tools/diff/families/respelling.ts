import type { Confidence, Replacement } from '../change.js';
import { groupBy, matchByKey, soleOf, unambiguous } from '../../../model/grouping.js';
import { memberTest } from './value-patterns.js';

export interface FoundReplacement extends Replacement {
  readonly confidence: Confidence;
}

/** Each value of a label, with the total amount of its series. */
type Values = ReadonlyMap<string, number>;

interface UnmatchedValues {
  readonly gone: readonly string[];
  readonly come: readonly string[];
  readonly before: Values;
  readonly after: Values;
}

type Rule = (values: UnmatchedValues) => (readonly [from: string, to: string])[];

/** Rules that try every pair are skipped above this number of pairs. */
const MOST_PAIRS = 100_000;

/**
 * Finds which old values of a label became which new ones, in addition to those `known`. One removed and one added
 * value are not enough evidence: 404 may occur in one scrape and 500 in the next.
 */
export function inferReplacements(
  before: Values,
  after: Values,
  known: readonly FoundReplacement[],
): FoundReplacement[] {
  let found = [...known];
  for (const [rule, confidence] of RULES) {
    const [from, to] = [new Set(found.map((each) => each.from)), new Set(found.map((each) => each.to))];
    const gone = [...before.keys()].filter((value) => !after.has(value) && !from.has(value));
    if (gone.length === 0) break;
    const come = [...after.keys()].filter((value) => !before.has(value) && !to.has(value));
    found = found.concat(rule({ gone, come, before, after }).map(([from, to]) => ({ from, to, confidence })));
  }
  return found;
}

/** The start of a text whose first mark has a meaning, as in `<5ms`, `!ready`, `c++` and `c#`. */
const SYMBOL = /^(?:[+=!~%]|[<>][= ]*\d|#$)/;

/** A value without its case and punctuation. Symbols stay, and so does a mark between digits: `1.2` is not `12`. */
export function foldValue(value: string): string {
  const folded = value
    .toLowerCase()
    .replace(/^(\d+)\.0+$/, '$1')
    .replace(/(?<![\p{N}])[^\p{L}\p{N}*]|[^\p{L}\p{N}*](?![\p{N}])/gu, (mark, at: number, text: string) =>
      (at === 0 && mark === '-') || SYMBOL.test(text.slice(at)) ? mark : '',
    );
  return folded === '' ? value : folded;
}

/** `GET` and `get`, `not-found` and `NotFound`, `/users/:id` and `/users/{id}`. */
const sameLetters: Rule = ({ gone, after }) => {
  const spellings = groupBy(after.keys(), (value) => [foldValue(value)]);
  return gone.flatMap((from) => {
    const to = soleOf(spellings.get(foldValue(from)));
    return to === undefined ? [] : [[from, to]];
  });
};

/** Each member with the one pattern that stands for it, provided that the pattern replaced all its members. */
function membersOf(patterns: readonly string[], members: readonly string[], beside: Values): [string, string][] {
  const tests = patterns.flatMap((pattern) => {
    const test = memberTest(pattern);
    return test ? [{ pattern, test }] : [];
  });
  if (tests.length * Math.max(members.length, beside.size) > MOST_PAIRS * 10) return [];
  const whole = tests.filter(({ test }) => ![...beside.keys()].some(test));
  return members.flatMap((member) => {
    const match = soleOf(whole.filter(({ test }) => test(member)));
    return match ? [[member, match.pattern]] : [];
  });
}

const grouped: Rule = ({ gone, come, after }) => membersOf(come, gone, after);

const ungrouped: Rule = ({ gone, come, before }) =>
  membersOf(gone, come, before).map(([member, pattern]) => [pattern, member]);

/** Every value gained or lost the same prefix or suffix: `cpu0` and `0`, `/cart` and `/api/cart`. */
const sameAffix: Rule = ({ gone, come, before }) => {
  if (gone.length < 2 || gone.length < before.size) return [];
  const gained = affixed(gone, come);
  return gained.length > 0 ? gained : affixed(come, gone).map(([short, long]) => [long, short]);
};

function affixed(shorts: readonly string[], longs: readonly string[]): [string, string][] {
  const present = new Set(longs);
  const least = Math.max(2, Math.min(shorts.length, longs.length) * 0.75);
  for (const probe of shorts.slice(0, 4)) {
    for (const long of longs.filter((value) => value.startsWith(probe) || value.endsWith(probe)).slice(0, 8)) {
      const [prefix, suffix] = long.endsWith(probe)
        ? [long.slice(0, -probe.length), '']
        : ['', long.slice(probe.length)];
      // One more digit makes another number, not another spelling.
      if (!/[^\d.]/.test(prefix + suffix)) continue;
      const pairs = shorts.map((short): [string, string] => [short, prefix + short + suffix]);
      const confirmed = pairs.filter(([, value]) => present.has(value));
      if (confirmed.length >= least) return confirmed;
    }
  }
  return [];
}

/** Every path has a new first segment: `/v1/cart` and `/v2/cart`. */
const remounted: Rule = ({ gone, come, before }) => {
  if (gone.length < 2 || gone.length < before.size) return [];
  const pairs = matchByKey(gone, come, (path) => /^\/[^/]+(\/.*\p{L}.*)/u.exec(path)?.[1] ?? '');
  const mounts = new Set(pairs.map((pair) => pair.map((path) => path.split('/')[1]).join('/')));
  return pairs.length === gone.length && mounts.size === 1 ? pairs : [];
};

/** No old value is left, and each is a part of a new one or the reverse: `eu` and `europe`. */
const contained: Rule = ({ gone, come, before }) => {
  if (gone.length < 2 || gone.length < before.size || gone.length * come.length > MOST_PAIRS) return [];
  const holds = (long: string, short: string): boolean => /\p{L}{2}/u.test(short) && long.includes(short);
  const pairs = unambiguous(
    gone.flatMap((from) => come.filter((to) => holds(to, from) || holds(from, to)).map((to) => [from, to] as const)),
  );
  return pairs.length === gone.length ? pairs : [];
};

/** Where both expositions hold the very same numbers, the numbers show which value went where. */
const sameAmounts: Rule = ({ gone, come, before, after }) => {
  const total = (values: Values, of: Iterable<string>): string =>
    [...of].reduce((sum, value) => sum + (values.get(value) ?? 0), 0).toPrecision(12);
  const stayed = [...before.keys()].filter((value) => after.has(value));
  if (stayed.some((value) => total(before, [value]) !== total(after, [value]))) return [];
  if (total(before, before.keys()) !== total(after, after.keys())) return [];
  const amountKey = (value: string): string => {
    const amount = before.get(value) ?? after.get(value) ?? 0;
    return Number.isFinite(amount) && Math.abs(amount) > 1 ? amount.toPrecision(12) : '';
  };
  const pairs = matchByKey(gone, come, amountKey);
  const [from, to] = [new Set(pairs.map(([value]) => value)), new Set(pairs.map(([, value]) => value))];
  const rest = gone.filter((value) => !from.has(value));
  const group = soleOf(come.filter((value) => !to.has(value)));
  const merged = group !== undefined && rest.length > 1 && total(before, rest) === amountKey(group);
  const all = merged ? pairs.concat(rest.map((value) => [value, group])) : pairs;
  // Values that differ only in their digits are other statuses, versions or hosts, whatever their amounts.
  return all.filter(([a, b]) => a.replace(/\d+/g, '0') !== b.replace(/\d+/g, '0'));
};

const RULES: readonly (readonly [Rule, Confidence])[] = [
  [sameLetters, 'sure'],
  [grouped, 'sure'],
  [ungrouped, 'sure'],
  [sameAffix, 'sure'],
  [remounted, 'likely'],
  [contained, 'likely'],
  [sameAmounts, 'likely'],
];
