import { overlap, wordsOf } from '../../diff/words.js';
import { closest } from '../../io/closest.js';
import type { Span } from '../../queries/query.js';
import { isRuntimeMetric, isServerSeries } from './own-names.js';
import type { QueryFault } from './query-fault.js';
import type { ServedMetrics } from './served-metrics.js';

/** Comparing letter by letter is slow, so only the names with the most words in common are compared. */
const CANDIDATES = 12;

/** The fault of a name that is not served. None if the name may belong to something else than this service. */
export function missingNameFault(name: string, span: Span, served: ServedMetrics): QueryFault | undefined {
  const unresolved = served.unresolvedMatching(name);
  if (isServerSeries(name) || served.isOtherSpelling(name) || unresolved.some((each) => each !== '*')) return undefined;
  const wasServed = served.wasServedBefore(name);
  const siblings = served.withOtherSuffix(name);
  const sibling = siblings.find(({ role }) => role === 'count' && name.endsWith('_total')) ?? siblings[0];
  if (sibling && (wasServed || !isRuntimeMetric(name))) {
    const { family, type } = sibling;
    // A server can convert a classic histogram to a native one, which is stored under the family's name.
    const mayBeNative = name === family && type === 'histogram';
    const kind = type === 'unknown' ? 'metric' : type;
    return {
      reason: 'wrong-suffix',
      confidence:
        wasServed || (served.hasOwnPrefix(name) && !mayBeNative && unresolved.length === 0) ? 'sure' : 'likely',
      message: `There is no series ${name}: the ${kind} is stored as ${siblings.map((each) => each.name).join(', ')}.`,
      nearest: sibling.name,
      metric: family,
      span,
    };
  }
  if (unresolved.length > 0) return undefined;
  // A name with a colon is recorded by a rule, which may be in a file that was not given.
  if (!wasServed && (name.includes(':') || !served.hasOwnPrefix(name))) return undefined;
  return {
    reason: 'no-metric',
    confidence: wasServed ? 'sure' : 'likely',
    message: wasServed
      ? `${name} is no longer served.`
      : `${name} has this service's prefix, but is not among its metrics.`,
    // For a name that the change took away, the change itself says what replaced it.
    nearest: wasServed ? undefined : nearestName(name, [...served.metrics.keys()]),
    span,
  };
}

/** The name that differs by a misspelling, or else one that has at least half of its words in common. */
export function nearestName(name: string, names: readonly string[]): string | undefined {
  const words = wordsOf(name);
  const ranked = names
    .map((candidate) => ({ candidate, shared: overlap(words, wordsOf(candidate)) }))
    .sort((a, b) => b.shared - a.shared)
    .slice(0, CANDIDATES);
  const only = (some: string[], others: string[]): string => some.filter((word) => !others.includes(word)).join('');
  const isMisspelling = (other: string[]): boolean => {
    const [mine, theirs] = [only(words, other), only(other, words)];
    return mine === theirs || closest(mine, [theirs]) !== undefined;
  };
  const best =
    ranked.find(({ candidate }) => isMisspelling(wordsOf(candidate))) ?? ranked.find(({ shared }) => shared >= 1 / 2);
  return best?.candidate;
}
