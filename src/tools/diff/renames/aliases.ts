import { labelKey } from '../../../model/labels.js';
import { groupBy } from '../../../model/grouping.js';
import { sameSeriesInOrder } from '../label-sets.js';
import { amountOf, type StoredFamily } from '../stored-family.js';
import { withoutUnits } from '../units.js';
import { wordsOf } from '../words.js';

/**
 * Finds, among `families`, the one that is a given family of the same exposition under another name: with or without
 * `_total`, a unit or a prefix, and with the same series and values.
 */
export function aliasFinder(families: readonly StoredFamily[]): (family: StoredFamily) => StoredFamily | undefined {
  const stemOf = ({ name }: StoredFamily): string[] => withoutUnits(wordsOf(name));
  const endings = (family: StoredFamily): string[] => stemOf(family).map((_, i, stem) => stem.slice(i).join(' '));
  const byName = new Map(families.map((family) => [family.name, family]));
  const described = families.filter(({ help }) => help !== '');
  const byStem = groupBy(described, (family) => [`${stemOf(family).join(' ')}\0${family.help}`]);
  const byHelp = groupBy(described, ({ help }) => [help]);
  return (family) => {
    const { name, help } = family;
    const suffixed = byName.get(name.endsWith('_total') ? name.slice(0, -'_total'.length) : `${name}_total`);
    if (suffixed && mayCount(family) && mayCount(suffixed) && sameSamples(family, suffixed)) return suffixed;
    // A shared help text and values of only 0 or 1 are too little evidence.
    if (isBlank(family) && byHelp.get(help)?.length !== 1) return undefined;
    return endings(family)
      .flatMap((ending) => byStem.get(`${ending}\0${help}`) ?? [])
      .find((other) => other.type === family.type && sameSamples(family, other));
  };
}

/** OpenMetrics can serve a counter without `_total` only as `unknown`. */
function mayCount({ type, layout }: StoredFamily): boolean {
  return layout === 'plain' && (type === 'counter' || type === 'unknown');
}

/** Its values cannot distinguish it from another family, so only its help can. */
function isBlank({ exposition, rows }: StoredFamily): boolean {
  return exposition.valueless === true || rows.every((row) => amountOf(row) === 0 || amountOf(row) === 1);
}

function sameSamples(a: StoredFamily, b: StoredFamily): boolean {
  if (a.layout !== b.layout || a.rows.length !== b.rows.length) return false;
  if (isBlank(a) && !a.help.includes(b.help) && !b.help.includes(a.help)) return false;
  const others = b.rows.map(amountOf);
  if (sameSeriesInOrder(a.rows, b.rows)) return a.rows.every((row, i) => Object.is(amountOf(row), others[i]));
  const amounts = new Map(b.rows.map((row) => [labelKey(row.labels), amountOf(row)]));
  return a.rows.every((row) => Object.is(amountOf(row), amounts.get(labelKey(row.labels))));
}
