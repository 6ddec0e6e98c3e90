import { withoutSuffix } from '../../../model/names.js';
import type { Confidence } from '../change.js';
import { groupBy, matchByKey, unambiguous } from '../../../model/grouping.js';
import { seenLabels } from '../profile.js';
import type { StoredFamily } from '../stored-family.js';
import { nested, overlap } from '../words.js';
import { prefixChanges, type PrefixChange } from './prefixes.js';
import { comparable, evidenceFor, type Evidence, type Traits } from './traits.js';

export interface Rename {
  readonly before: StoredFamily;
  readonly after: StoredFamily;
  readonly confidence: Confidence;
}

type Candidate = readonly [Traits, Traits];
/** How sure a rule is of a candidate pair; `undefined` turns it down. */
type Weigh = (evidence: Evidence, old: Traits, next: Traits) => Confidence | undefined;

/**
 * Pairs the families that went with those that came. The rules run from the strongest to the weakest, each on what
 * is still unpaired, and each finds its candidates through an index rather than by trying every pair.
 */
export function inferRenames(goneTraits: readonly Traits[], comeTraits: readonly Traits[]): Rename[] {
  const [gone, come] = [new Set(goneTraits), new Set(comeTraits)];
  const renames: Rename[] = [];
  const take = (candidates: readonly Candidate[], weigh: Weigh): void => {
    for (const [old, next] of candidates) {
      if (!gone.has(old) || !come.has(next) || !comparable(old, next)) continue;
      const evidence = evidenceFor(old, next);
      const confidence = weigh(evidence, old, next);
      if (!confidence) continue;
      renames.push({ before: old.family, after: next.family, confidence: evidence.sameKind ? confidence : 'likely' });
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
  return renames;
}

const unsuffixedName = ({ family }: Traits): string => withoutSuffix(family.name, '_total');
const lettersOfName = ({ words }: Traits): string => withoutSuffix(words.join(''), 'total');
const lettersOfStem = ({ stem }: Traits): string => stem.join('');
const wordsInAnyOrder = ({ stem }: Traits): string => stem.map(singular).sort().join(' ');
const ownHelp = (traits: Traits): string => (traits.ownHelp ? traits.help.join(' ') : '');
const singular = (word: string): string => withoutSuffix(word, 's');
const sureIf = (sure: boolean): Confidence => (sure ? 'sure' : 'likely');

/** A counter that gains `_total` is the same counter. A gauge `x_total` may well be the sum of a gauge `x`. */
const weighSpelling: Weigh = ({ sameHelp, sameLabels }, old, next) => {
  const counters = old.family.type === 'counter' && next.family.type === 'counter';
  return sureIf(sameHelp === true || (counters ? sameHelp !== false || sameLabels !== false : sameLabels === true));
};

/** A name that gains or loses its unit may have been rescaled too, unless the help still says the same. */
const weighStem: Weigh = ({ sameHelp, sameLabels }, old, next) => {
  const unitsKnown = (old.unit === undefined) === (next.unit === undefined);
  return sureIf(sameHelp ?? (unitsKnown && sameLabels === true));
};

/** For each family, the sizes of the changes of prefix that would explain it. */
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
  return ({ sameHelp, sameLabels, sameKind }, old, next) => {
    if (!sameKind) return undefined;
    if (sameHelp && old.ownHelp && next.ownHelp) return sureIf(shared || sameLabels !== false);
    if (contested(old) || contested(next)) return undefined;
    if (sameHelp === false) return shared && !replaced && sameLabels !== false ? 'likely' : undefined;
    if (sameLabels === false) return shared ? sureIf(sameHelp === true && !replaced) : undefined;
    if (replaced) return shared ? sureIf(sameHelp === true) : undefined;
    const sameUnit = sameHelp === true || old.unit?.name === next.unit?.name;
    return sureIf(sameUnit && (shared || sameHelp === true));
  };
}

const weighOrder: Weigh = ({ sameHelp, sameLabels }, old, next) =>
  sameHelp || sameLabels ? sureIf(sameHelp === true && old.ownHelp && next.ownHelp) : undefined;

/** Help gets copied from one metric to the next, so it is sure only with the labels and half of the name. */
const weighHelp: Weigh = ({ sameLabels, sameKind }, old, next) => {
  const sameType = old.family.type === next.family.type;
  if (!sameKind || (!sameType && !sameLabels)) return undefined;
  return sureIf(sameType && sameLabels === true && overlap(old.stem, next.stem) >= 1 / 3);
};

/** A word that more new names hold than this finds no candidates. */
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
      .filter((next) => evidenceFor(old, next).sameLabels === true || overlap(old.help, next.help) >= 0.3)
      .map((next): Candidate => [old, next]);
  });
  return unambiguous(candidates);
}

/** The type with every label and value; empty for a family without labels, which has no shape to know it by. */
function labelShape({ family }: Traits): string {
  const labels = [...seenLabels(family)].map(([name, { values }]) => JSON.stringify([name, [...values.keys()].sort()]));
  return labels.length === 0 ? '' : family.type + labels.sort().join('');
}

const weighShape: Weigh = ({ sameHelp }, old, next) =>
  sameHelp === true || overlap(old.stem, next.stem) >= 1 / 3 ? 'likely' : undefined;
