import { groupBy, soleOf } from '../../../model/grouping.js';
import type { Labels } from '../../../model/labels.js';
import type { Confidence } from '../change.js';
import { DeclaredRenames } from '../declared-renames.js';
import { compareLabelNames } from '../families/label-names.js';
import { distinct, withoutLabels } from '../label-sets.js';
import { MASKED } from '../masks.js';
import { knownLabels, seenLabels } from '../profile.js';
import { sameMagnitude, totalOf } from '../scale.js';
import { amountOf, type StoredFamily } from '../stored-family.js';
import { hasLabels, narrowed } from '../subsets.js';
import { unitOf, withoutUnits } from '../units.js';
import { singular, wordsOf } from '../words.js';

/** A family of one side that holds the same data as some series of a family of the other side. */
export interface MatchedPart {
  readonly family: StoredFamily;
  readonly whole: StoredFamily;
  /** The label values that select those series in `whole`. */
  readonly labels: Labels;
  readonly confidence: Confidence;
}

/** A label with more values than this holds identifiers, not kinds of a measurement. */
const MOST_VALUES = 200;

const stemOf = (text: string): string[] => withoutUnits(wordsOf(text)).map(singular);

/** Removes one occurrence of each word. */
function without(words: readonly string[], removed: readonly string[]): string[] {
  return removed.reduce((left, word) => left.filter((_, index) => index !== left.indexOf(word)), [...words]);
}

/** For each family, the `wholes` whose name it contains: `x` for `x_cpu_cores`. */
export function wholesFor(
  families: readonly StoredFamily[],
  wholes: Iterable<StoredFamily>,
): Map<StoredFamily, StoredFamily[]> {
  const byWord = groupBy(families, ({ name }) => [...new Set(stemOf(name))]);
  const found = [...wholes].flatMap((whole) => {
    const stem = stemOf(whole.name);
    const [rarest = []] = stem.map((word) => byWord.get(word) ?? []).sort((a, b) => a.length - b.length);
    return rarest
      .filter(({ layout, created }) => layout === whole.layout && created === whole.created)
      .filter(({ name }) => stem.every((word) => stemOf(name).includes(word)))
      .map((family) => ({ family, whole }));
  });
  const groups = groupBy(found, ({ family }) => [family]);
  return new Map([...groups].map(([family, group]) => [family, group.map(({ whole }) => whole)]));
}

/** Finds the part whose label values supply the other words of the name: `x_cpu_cores` is `x{resource="cpu"}`. */
export function partByName(family: StoredFamily, whole: StoredFamily): MatchedPart | undefined {
  let words = without(stemOf(family.name), stemOf(whole.name));
  const chosen = new Map<string, string>();
  const options = selectingValues(family, whole)
    .map(([label, value]) => ({ label, value, stem: stemOf(value) }))
    .sort((a, b) => b.stem.length - a.stem.length);
  for (const { label, value, stem } of options) {
    if (chosen.has(label) || stem.length === 0 || !stem.every((word) => words.includes(word))) continue;
    chosen.set(label, value);
    words = without(words, stem);
  }
  const labelWords = [...chosen.keys()].flatMap(stemOf);
  if (chosen.size === 0 || !words.every((word) => labelWords.includes(word))) return undefined;
  const labels = Object.fromEntries(chosen);
  const part = narrowed(whole, { labels });
  if (part.rows.length === 0) return undefined;
  return { family, whole, labels, confidence: measuresTheSame(family, part) ? 'sure' : 'likely' };
}

/** Finds the one part that holds exactly the family's values. This alone is only `likely`, unless many values agree. */
export function partByValues(family: StoredFamily, whole: StoredFamily): MatchedPart | undefined {
  const total = totalOf(family);
  const distinctive = new Set(family.rows.map(amountOf).filter((value) => value !== 0 && value !== 1));
  if (total === undefined || whole.exposition.valueless || distinctive.size === 0 || total === totalOf(whole))
    return undefined;
  const sorted = ({ rows }: StoredFamily): string => rows.map(amountOf).sort().join();
  const matches = selectingValues(family, whole)
    .filter(([label, value]) => seenLabels(whole).get(label)?.values.get(value)?.toPrecision(12) === total)
    .map(([label, value]) => ({ labels: { [label]: value }, part: narrowed(whole, { labels: { [label]: value } }) }))
    .filter(({ part }) => sorted(part) === sorted(family) && measuresTheSame(family, part));
  // `resource="cpu"` and `unit="core"` may select the same series. Then either will do.
  const seriesIn = (labels: Labels): string => whole.rows.map((row) => Number(hasLabels(row.labels, labels))).join('');
  const [match] = soleOf([...groupBy(matches, ({ labels }) => [seriesIn(labels)]).values()]) ?? [];
  return match && { family, whole, labels: match.labels, confidence: distinctive.size > 1 ? 'sure' : 'likely' };
}

/** The labels and values of `whole` that could select the family's series. */
function selectingValues(family: StoredFamily, whole: StoredFamily): [label: string, value: string][] {
  const own = knownLabels(family) ?? [];
  return [...seenLabels(whole)]
    .filter(([label, { values }]) => !own.includes(label) && values.size <= MOST_VALUES && !values.has(MASKED))
    .flatMap(([label, { values }]) => [...values.keys()].map((value): [string, string] => [label, value]));
}

/** The types agree, no label was lost, no new label splits the series, and nothing suggests another scale. */
function measuresTheSame(family: StoredFamily, part: StoredFamily): boolean {
  const { dropped, added } = compareLabelNames(family, part, new DeclaredRenames());
  const unsplit = distinct(part.rows.map(({ labels }) => ({ labels: withoutLabels(labels, added) })));
  const types = new Set([family.type, part.type].filter((type) => type !== 'unknown'));
  const [own, other] = [unitOf(family), unitOf(part)];
  const sameScale = own && other ? own.dimension === other.dimension : own === other || sameMagnitude(family, part);
  return types.size <= 1 && dropped.length === 0 && unsplit.length === part.rows.length && sameScale === true;
}
