import { groupBy, soleOf } from '../../../model/grouping.js';
import { knownLabels } from '../profile.js';
import type { StoredFamily } from '../stored-family.js';
import { unitOf, withoutUnits, type Unit } from '../units.js';
import { nested, opposed, overlap, wordsOf } from '../words.js';

/** What a family can be recognised by after its name has changed. */
export interface Traits {
  readonly family: StoredFamily;
  readonly words: readonly string[];
  /** The name's words without its unit, `total` and `info`. */
  readonly stem: readonly string[];
  /** The words of the help text, without units. */
  readonly help: readonly string[];
  /** The help is a phrase that no other family of the exposition has. */
  readonly ownHelp: boolean;
  /** At least two other names of the exposition start with the same word. */
  readonly inNamespace: boolean;
  readonly unit: Unit | undefined;
}

export function traitsOf(families: readonly StoredFamily[], exposition: Iterable<StoredFamily>): Traits[] {
  const all = [...exposition];
  const byHelp = groupBy(all, ({ help }) => [help]);
  const byFirstWord = groupBy(all, ({ name }) => wordsOf(name).slice(0, 1));
  return families.map((family) => {
    const words = wordsOf(family.name);
    const help = wordsOf(family.help);
    return {
      family,
      words,
      stem: withoutUnits(words.at(-1) === 'info' ? words.slice(0, -1) : words),
      help: withoutUnits(help),
      ownHelp: help.length > 1 && soleOf(byHelp.get(family.help)) !== undefined,
      inNamespace: (byFirstWord.get(words[0] ?? '')?.length ?? 0) > 2,
      unit: unitOf(family),
    };
  });
}

/** How alike two families are. A field is `undefined` when a source does not show it. */
export interface Similarity {
  readonly sameHelp: boolean | undefined;
  readonly sameLabels: boolean | undefined;
  /** The types can hold the same data. */
  readonly sameKind: boolean;
}

export function similarityOf(a: Traits, b: Traits): Similarity {
  const [old, next] = [knownLabels(a.family), knownLabels(b.family)];
  return {
    sameHelp: sameHelp(a, b),
    sameLabels: old && next && old.join('\0') === next.join('\0'),
    sameKind: a.family.layout === b.family.layout,
  };
}

/** Help that only repeats the name is no evidence. Neither is help that only gained or lost words. */
function sameHelp(a: Traits, b: Traits): boolean | undefined {
  if (overlap(a.help, b.help) === 1) return true;
  const silent = ({ help, stem }: Traits): boolean => help.length === 0 || help.join('') === stem.join('');
  return silent(a) || silent(b) || (nested(a.help, b.help) && overlap(a.help, b.help) >= 0.5) ? undefined : false;
}

/** Rules out pairs that cannot be a rename: bytes and seconds, hits and misses, a created time and any other metric. */
export function comparable(a: Traits, b: Traits): boolean {
  const named = a.unit && b.unit && !a.unit.fromHelp && !b.unit.fromHelp;
  if (named && a.unit.dimension !== b.unit.dimension) return false;
  return a.family.created === b.family.created && !opposed(a.stem, b.stem);
}
