import { quote } from '../../../model/errors.js';
import { compareText } from '../../../model/names.js';
import { changeOf, type Change } from '../change.js';
import type { DeclaredRenames } from '../declared-renames.js';
import { groupBy } from '../../../model/grouping.js';
import { volatileLabels } from '../masks.js';
import { hedge, listed, listedReplacements, plural } from '../phrases.js';
import { seenLabels } from '../profile.js';
import type { StoredFamily } from '../stored-family.js';
import { inferReplacements, type FoundReplacement } from './respelling.js';
import { standsFor } from './value-patterns.js';

/** What became of the values of one label that both sides have. */
export interface LabelValueDiff {
  readonly oldName: string;
  readonly newName: string;
  /** Old value to new value. For one that was split, the first of its parts. */
  readonly replaced: ReadonlyMap<string, string>;
  /** Maps each part of a split value to the first of those parts. */
  readonly parts: ReadonlyMap<string, string>;
  readonly gone: ReadonlySet<string>;
  readonly come: ReadonlySet<string>;
  readonly changes: readonly Change[];
}

export function compareLabelValues(
  before: StoredFamily,
  after: StoredFamily,
  [label, newName]: readonly [string, string],
  declared: DeclaredRenames,
): LabelValueDiff {
  const metric = before.name;
  const old = seenLabels(before).get(label)?.values ?? new Map<string, number>();
  const next = seenLabels(after).get(newName)?.values ?? new Map<string, number>();
  const declaredValues = new Map<string, FoundReplacement>();
  for (const rename of declared.ofLabel(metric, label)) {
    const { value: from, to } = rename;
    if (from === undefined || !old.has(from) || next.has(from) || declaredValues.has(from)) continue;
    declared.use(rename);
    declaredValues.set(from, { from, to, confidence: 'declared' });
  }
  // Open handles and garbage collections vary from scrape to scrape, so a guess about those would be a false alarm.
  const isVolatile = volatileLabels(metric).includes(label);
  const found = inferReplacements(old, next, [...declaredValues.values()])
    .filter(({ confidence }) => !isVolatile || confidence !== 'likely')
    .sort((a, b) => compareText(a.from, b.from) || compareText(a.to, b.to));
  const [byOld, byNew] = [groupBy(found, ({ from }) => [from]), groupBy(found, ({ to }) => [to])];
  const replaced = new Map(found.toReversed().map(({ from, to }) => [from, to]));
  const parts = new Map(found.map(({ from, to }) => [to, replaced.get(from) ?? to]));
  const gone = [...old.keys()].filter((value) => !next.has(value) && !byOld.has(value)).sort();
  const come = [...next.keys()].filter((value) => !old.has(value) && !byNew.has(value)).sort();

  const changes: Change[] = [];
  if (found.length > 0) {
    const regrouped =
      byOld.size !== found.length ||
      byNew.size !== found.length ||
      found.some(({ from, to }) => old.has(to) || standsFor(to, from) || standsFor(from, to));
    changes.push(replacement({ metric, label }, found, regrouped, byOld.size === old.size && old.size > 1));
  }
  if (gone.length > 0) {
    const message = `${metric} no longer has the ${label} ${plural(gone.length, 'value')} ${listed(gone, quote)}, which may just not have occurred.`;
    changes.push(changeOf('label-value-removed', { metric, label, values: gone, message }));
  }
  if (come.length > 0) {
    const message = `${metric} has the new ${newName} ${plural(come.length, 'value')} ${listed(come, quote)}.`;
    changes.push(changeOf('label-value-added', { metric, label, values: come, message }));
  }
  return { oldName: label, newName, replaced, parts, gone: new Set(gone), come: new Set(come), changes };
}

function replacement(
  subject: { readonly metric: string; readonly label: string },
  found: readonly FoundReplacement[],
  regrouped: boolean,
  everyValue: boolean,
): Change {
  const has = (confidence: string): boolean => found.some((each) => each.confidence === confidence);
  const confidence = has('likely') ? 'likely' : has('sure') ? 'sure' : 'declared';
  const replacements = found.map(({ from, to }) => ({ from, to }));
  const how = `${hedge(confidence)}${regrouped ? 'regrouped' : 'respelled'}`;
  return changeOf(regrouped ? 'label-value-regrouped' : 'label-value-respelled', {
    ...subject,
    severity: everyValue || has('sure') || has('declared') ? 'breaking' : 'warning',
    replacements,
    confidence,
    message: `The ${subject.label} values of ${subject.metric} were ${how}: ${listedReplacements(replacements)}.`,
  });
}
