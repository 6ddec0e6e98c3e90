import { withoutSuffix } from '../../../model/names.js';
import type { Confidence } from '../change.js';
import { groupBy, matchByKey, unambiguous } from '../../../model/grouping.js';
import { seenLabels } from '../profile.js';
import { nested, overlap, singular } from '../words.js';
import { doubtUnitGains } from './unit-gains.js';
import type { Pair } from './pair.js';
import { isNamespaceChange, prefixChanges, type PrefixChange } from './prefixes.js';
import { comparable, similarityOf, type Similarity, type Traits } from './traits.js';

type Candidate = readonly [Traits, Traits];
/** How sure a rule is of a candidate pair; `undefined` rejects it. */
type Weigh = (similarity: Similarity, old: Traits, next: Traits) => Confidence | undefined;

/**
 * Matches removed families to added ones. The rules run from the strongest to the weakest, each on the families that
 * are still unmatched. Each finds its candidates through an index, so the work stays linear.
 */
export function inferRenames(goneTraits: readonly Traits[], comeTraits: readonly Traits[]): Pair[] {
  const [gone, come] = [new Set(goneTraits), new Set(comeTraits)];
  const renames: Pair[] = [];
  const take = (candidates: readonly Candidate[], weigh: Weigh): void => {
    for (const [old, next] of candidates) {
      if (!gone.has(old) || !come.has(next) || !comparable(old, next)) continue;
      const similarity = similarityOf(old, next);
      const confidence = weigh(similarity, old, next);
      if (!confidence) continue;
      renames.push({ before: old.family, after: next.family, confidence: similarity.sameKind ? confidence : 'likely' });
      gone.delete(old);
      come.delete(next);
    }
  };
  const byKey = (keyOf: (traits: Traits) => string): Candidate[] => matchByKey(gone, come, keyOf);

  take(byKey(unsuffixedName), weighSpelling);
  take(byKey(lettersOfName), weighSpelling);
  take(byKey(lettersOfStem), weighStem);
  for (const wordsIn of [(traits: Traits) => traits.words, (traits: Traits) => traits.stem]) {
    const changes = prefixChanges(gone, come, wordsIn);
    const rivals = rivalsIn(changes);
    for (const change of changes) take(change.pairs, weighPrefix(change, rivals));
  }
  take(byKey(wordsInAnyOrder), weighOrder);
  take(byKey(ownHelp), weighHelp);
  take(nestedNames(gone, come), () => 'likely');
  take(byKey(labelShape), weighShape);
  return doubtUnitGains(renames);
}

const unsuffixedName = ({ family }: Traits): string => withoutSuffix(family.name, '_total');
const lettersOfName = ({ words }: Traits): string => withoutSuffix(words.join(''), 'total');
const lettersOfStem = ({ stem }: Traits): string => stem.join('');
const wordsInAnyOrder = ({ stem }: Traits): string => stem.map(singular).sort().join(' ');
const ownHelp = (traits: Traits): string => (traits.ownHelp ? traits.help.join(' ') : '');
const sureIf = (sure: boolean): Confidence => (sure ? 'sure' : 'likely');

/** A counter that gains `_total` is the same counter. A gauge `x_total` may well be the sum of a gauge `x`. */
const weighSpelling: Weigh = ({ sameHelp, sameLabels }, old, next) => {
  const types = new Set([old.family.type, next.family.type]);
  if (types.has('counter') && types.has('gauge')) return sureIf(sameHelp === true);
  const counters = types.size === 1 && types.has('counter');
  return sureIf(sameHelp === true || (counters ? sameHelp !== false || sameLabels !== false : sameLabels === true));
};

const weighStem: Weigh = ({ sameHelp, sameLabels }, old, next) => {
  const unitsKnown = (old.unit === undefined) === (next.unit === undefined);
  return sureIf(sameHelp ?? (unitsKnown && sameLabels === true));
};

/** For each family, the changes of prefix that would explain it. */
function rivalsIn(changes: readonly PrefixChange[]): Map<Traits, PrefixChange[]> {
  return groupBy(changes, ({ pairs }) => pairs.flat());
}

function weighPrefix(change: PrefixChange, rivals: ReadonlyMap<Traits, readonly PrefixChange[]>): Weigh {
  const { replaced, pairs } = change;
  const shared = pairs.length > 1;
  const contested = (traits: Traits): boolean =>
    (rivals.get(traits) ?? []).some(
      (rival) => rival !== change && rival.pairs.length >= pairs.length && (replaced || !rival.replaced),
    );
  const weigh: Weigh = ({ sameHelp, sameLabels, sameKind }, old, next) => {
    if (!sameKind) return undefined;
    if (sameHelp && old.ownHelp && next.ownHelp) return sureIf(shared || sameLabels !== false);
    if (contested(old) || contested(next)) return undefined;
    if (sameHelp === false) return shared && !replaced && sameLabels !== false ? 'likely' : undefined;
    if (sameLabels === false) return shared ? sureIf(sameHelp === true && !replaced) : undefined;
    if (replaced) return shared ? sureIf(sameHelp === true) : undefined;
    const sameUnit = sameHelp === true || old.unit?.name === next.unit?.name;
    return sureIf(sameUnit && (shared || sameHelp === true));
  };
  return isNamespaceChange(change) ? weigh : (...args) => weigh(...args) && 'likely';
}

/** These words give a name a direction: `a_per_b` is not `b_per_a`. */
const DIRECTED = ['per', 'to', 'from'];

const weighOrder: Weigh = ({ sameHelp, sameLabels }, old, next) => {
  const isDirected = old.stem.some((word) => DIRECTED.includes(word));
  return sameHelp || sameLabels ? sureIf(sameHelp === true && old.ownHelp && next.ownHelp && !isDirected) : undefined;
};

/** The same help text is never sure: it is often kept when `up` becomes `down`, or `avg` becomes `max`. */
const weighHelp: Weigh = ({ sameLabels, sameKind }, old, next) =>
  sameKind && (old.family.type === next.family.type || sameLabels) ? 'likely' : undefined;

/** A word that occurs in more new names than this is too common to find candidates by. */
const MOST_NAMES_PER_WORD = 32;

/** Names that gained or lost a word, where the help or the labels agree. */
function nestedNames(gone: Iterable<Traits>, come: Iterable<Traits>): Candidate[] {
  const wordsIn = ({ stem }: Traits): string[] => [...new Set(stem.map(singular))];
  const index = groupBy(come, wordsIn);
  const candidates = [...gone].flatMap((old) => {
    const words = wordsIn(old);
    const lists = words.map((word) => index.get(word) ?? []).filter((list) => list.length <= MOST_NAMES_PER_WORD);
    return [...new Set(lists.flat())]
      .filter((next) => old.family.type === next.family.type && Math.abs(old.stem.length - next.stem.length) === 1)
      .filter((next) => nested(words, wordsIn(next)) && overlap(words, wordsIn(next)) > 0.5)
      .filter((next) => similarityOf(old, next).sameLabels === true || overlap(old.help, next.help) >= 0.3)
      .map((next): Candidate => [old, next]);
  });
  return unambiguous(candidates);
}

/** The type with every label and value; empty for a family without labels. */
function labelShape({ family }: Traits): string {
  const labels = [...seenLabels(family)].map(([name, { values }]) => JSON.stringify([name, [...values.keys()].sort()]));
  return labels.length === 0 ? '' : family.type + labels.sort().join('');
}

const weighShape: Weigh = ({ sameHelp }, old, next) =>
  sameHelp === true || overlap(old.stem, next.stem) >= 1 / 3 ? 'likely' : undefined;
