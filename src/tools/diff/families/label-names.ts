import { quote } from '../../../model/errors.js';
import { changeOf, type Change, type Confidence } from '../change.js';
import type { DeclaredRenames } from '../declared-renames.js';
import { unambiguous } from '../../../model/grouping.js';
import { MASKED } from '../masks.js';
import { hedge, listed } from '../phrases.js';
import { knownLabels, seenLabels } from '../profile.js';
import type { StoredFamily } from '../stored-family.js';
import { nested, opposed, wordsOf } from '../words.js';
import { foldValue } from './respelling.js';

/** Which old label is which new one. */
export interface LabelNames {
  /** Old name to new name, for every label that is neither dropped nor added. */
  readonly kept: ReadonlyMap<string, string>;
  readonly dropped: readonly string[];
  readonly added: readonly string[];
  readonly changes: readonly Change[];
}

type LabelRename = readonly [from: string, to: string, confidence: Confidence];

export function compareLabelNames(before: StoredFamily, after: StoredFamily, declared: DeclaredRenames): LabelNames {
  const renames = declaredRenames(before, after, declared);
  const unpaired = (names: string[], side: 0 | 1): string[] =>
    names.filter((name) => !renames.some((rename) => rename[side] === name));
  const [gone, come] = [labelsLost(before, after), labelsLost(after, before)];
  for (const least of [4, 3, 2, 1]) {
    renames.push(...inferRenames(before, after, unpaired(gone, 0), unpaired(come, 1), least));
  }
  const [dropped, added] = [unpaired(gone, 0), unpaired(come, 1)];
  const others = [...(knownLabels(before) ?? []), ...(knownLabels(after) ?? [])].filter(
    (name) => !dropped.includes(name) && !added.includes(name) && !renames.some(([, to]) => to === name),
  );
  const metric = before.name;
  const changes = [
    ...renames.map(([label, to, confidence]) => {
      const message = `The label ${label} of ${metric} is ${hedge(confidence)}now called ${to}.`;
      return changeOf('label-renamed', { metric, label, to, confidence, message });
    }),
    ...dropped.map((label) => removal(before, after, label)),
    ...added.map((label) => addition(metric, after, label)),
  ];
  const kept = new Map([...others.map((name) => [name, name] as const), ...renames.map(([a, b]) => [a, b] as const)]);
  return { kept, dropped, added, changes };
}

/** The labels that `a` has and `b` is known to lack. Samples count more than declarations, because they are stored. */
function labelsLost(a: StoredFamily, b: StoredFamily): string[] {
  if (!knownLabels(b)) return [];
  return (knownLabels(a) ?? []).filter((label) => {
    if (seenLabels(b).has(label)) return false;
    const seen = seenLabels(a).get(label);
    if (b.declared?.labelNames.includes(label)) return b.rows.length > 0 && seen?.everywhere === true;
    // A declared but unused label cannot be compared with scrape output, which has no declarations.
    return seen !== undefined || a.rows.length === 0 || b.declared !== undefined;
  });
}

function declaredRenames(before: StoredFamily, after: StoredFamily, declared: DeclaredRenames): LabelRename[] {
  const [old, next] = [knownLabels(before) ?? [], knownLabels(after) ?? []];
  const found = old.flatMap((label) => {
    const rename = declared
      .ofLabel(before.name, label)
      .find(({ value, to }) => value === undefined && next.includes(to));
    return rename && rename.to !== label ? [{ label, rename }] : [];
  });
  return found
    .filter(({ label }) => !next.includes(label) || found.some(({ rename }) => rename.to === label))
    .map(({ label, rename }) => {
      declared.use(rename);
      return [label, rename.to, 'declared'];
    });
}

function inferRenames(
  before: StoredFamily,
  after: StoredFamily,
  gone: readonly string[],
  come: readonly string[],
  least: number,
): LabelRename[] {
  if (gone.length === 0 || come.length === 0) return [];
  const news = come.map((name) => describe(after, name));
  const alone = gone.length === 1 && come.length === 1;
  const candidates = gone
    .map((name) => describe(before, name))
    .flatMap((old) => news.map((next) => [old.name, next.name, likeness(old, next, alone)] as const));
  return unambiguous(candidates.filter(([, , score]) => score >= least)).map(([from, to, score]) => [
    from,
    to,
    score >= 3 ? 'sure' : 'likely',
  ]);
}

interface LabelTraits {
  readonly name: string;
  readonly words: readonly string[];
  /** Empty for a label that is only declared, or masked. */
  readonly values: ReadonlySet<string>;
}

function describe(family: StoredFamily, name: string): LabelTraits {
  const values = [...(seenLabels(family).get(name)?.values.keys() ?? [])].filter((value) => value !== MASKED);
  return { name, words: wordsOf(name), values: new Set(values.map(foldValue)) };
}

/** Values that unrelated labels have in common. */
const GENERIC_VALUE = /^(\d|true|false|yes|no|on|off|none|unknown|default)$/;

/** Scores the evidence for a rename from 0 to 4. A score of 3 or more is sure. */
function likeness(a: LabelTraits, b: LabelTraits, alone: boolean): number {
  if (opposed(a.words, b.words)) return 0;
  const respelled = a.words.join('') === b.words.join('');
  const related = respelled || nested(a.words, b.words);
  if (a.values.size === 0 || b.values.size === 0) return respelled ? 3 : related ? 2 : Number(alone);
  const shared = [...a.values].filter((value) => b.values.has(value));
  const contained = shared.length === Math.min(a.values.size, b.values.size);
  if (respelled || (related && contained)) return 4;
  const distinctive = shared.filter((value) => !GENERIC_VALUE.test(value)).length;
  const equal = contained && a.values.size === b.values.size;
  if (distinctive >= (equal ? 1 : 2) && (contained || related)) return 3;
  return related && shared.length > 0 ? 2 : Number(related || distinctive > 0 || equal);
}

function removal(before: StoredFamily, after: StoredFamily, label: string): Change {
  const metric = before.name;
  if (after.declared || seenLabels(before).get(label)?.everywhere) {
    return changeOf('label-removed', { metric, label, message: `${metric} has lost the label ${label}.` });
  }
  const message = `No series of ${metric} has the label ${label} now. Only some series had it before, and those may not have occurred yet.`;
  return changeOf('label-removed', {
    metric,
    label,
    severity: before.rows.length > 0 ? 'warning' : 'breaking',
    message,
  });
}

function addition(metric: string, after: StoredFamily, label: string): Change {
  const values = [...(seenLabels(after).get(label)?.values.keys() ?? [])].filter((value) => value !== MASKED).sort();
  const detail = values.length === 0 ? '' : ` (${listed(values, quote)})`;
  return changeOf('label-added', { metric, label, message: `${metric} has the new label ${label}${detail}.` });
}
