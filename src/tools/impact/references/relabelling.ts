import { labelValue, type Labels } from '../../../model/labels.js';
import type { Change } from '../../diff/change.js';
import type { Lineage, VersionDiff } from '../../diff/version-diff.js';
import type { RelabelList, RelabelRule } from '../../queries/find/relabel-lists.js';
import { compileRegex } from '../../queries/promql/matchers.js';
import { occurrences, type Reference } from './reference.js';
import { relabeller, type Relabelled } from './relabeller.js';

/** Enough to reach any ordinary rule on `job` and `namespace`, and a bound on the work for the rest. */
const MOST_GUESSES = 200;
const LABELS_CHANGED = 'It reads a label that changed. Make it match the old and the new series.';

/** An old or a new name, and what a list does with it. */
interface Outcome extends Relabelled {
  readonly exposed: string;
}

/** `rule` is set if it is not the one that dropped or renamed the series. */
type Harm = Pick<Reference, 'verdict' | 'effect' | 'advice'> & { readonly rule?: RelabelRule };

/** The changed metrics and labels that a list now treats differently. `isQueried` tells if a query reads a name. */
export function relabelReferences(
  list: RelabelList,
  view: VersionDiff,
  jobs: readonly string[],
  isQueried: (name: string) => boolean,
): Reference[] {
  if (list.job !== undefined && jobs.length > 0 && !jobs.includes(list.job) && !/federat/i.test(list.job)) return [];
  const relabel = relabeller(list.rules);
  const outcomeOf = (exposed: string, labels: Labels): Outcome => ({
    exposed,
    ...relabel({ ...labels, __name__: exposed }),
  });
  const read = [...new Set(list.rules.flatMap(({ sourceLabels }) => sourceLabels))].filter(
    (label) => !label.startsWith('__'),
  );
  const added = view.after.names.filter((name) => view.lineage('after', name)?.before === undefined);

  const referencesOf = (old: string, lineage: Lineage): Reference[] => {
    const { renamedLabels, replacedValues, droppedLabels, subsets } = lineage;
    const changesLabel = (label: string): boolean =>
      renamedLabels.has(label) || replacedValues.has(label) || droppedLabels.includes(label);
    if (lineage.after === old && !read.some(changesLabel)) return [];
    // A removed name that the list spells out may have become any of the added ones.
    const isListed = list.rules.some(({ action, regex }) => action === 'keep' && occurrences(old, regex).length > 0);
    const successors = lineage.after === undefined ? (isListed ? added : []) : [lineage.after];
    for (const guessed of labelSetsOf(view, old, read, list, jobs)) {
      const labels = { ...guessed, ...subsets.before.labels };
      if (!lineage.covers('before', labels)) continue;
      const before = outcomeOf(old, labels);
      const translated = lineage.translate(labels);
      for (const next of successors) {
        const after = outcomeOf(next, translated);
        const found = harmOf(before, after, isQueried) ?? unsetLabel(before, after, translated);
        if (!found) continue;
        const { rule = after.rule ?? before.rule, ...harm } = found;
        const source = rule?.source;
        if (!source) continue;
        const [span = { start: 0, end: source.text.length }] = occurrences(old, source.text);
        const causes = lineage.changes.filter(
          ({ label, where }) => label === undefined || where !== undefined || read.includes(label),
        );
        return [{ kind: 'relabel', owner: list.owner, source, span, causes, ...harm }];
      }
    }
    return [];
  };
  const lineages = view.before.names.flatMap((old) => view.lineages('before', old));
  const changes = [...new Set(lineages.flatMap((lineage) => lineage.changes))];
  return [
    ...lineages.flatMap((lineage) => referencesOf(lineage.before ?? '', lineage)),
    ...labelListReferences(list, changes),
  ];
}

/** The `labelkeep` and `labeldrop` rules that match only one of a label's two names. */
function labelListReferences({ owner, rules }: RelabelList, changes: readonly Change[]): Reference[] {
  return rules.flatMap(({ action, regex, source }) => {
    const compiled = (action === 'labelkeep' || action === 'labeldrop') && compileRegex(regex);
    if (!compiled || !source) return [];
    const keeps = (label: string): boolean => compiled.testExact(label) === (action === 'labelkeep');
    return changes.flatMap((change): Reference[] => {
      const { id, label = '', to = '' } = change;
      if (id !== 'label-renamed' || keeps(label) === keeps(to)) return [];
      const [span = { start: 0, end: regex.length }] = occurrences(label, regex);
      const harm: Harm = keeps(label)
        ? { effect: `drops the label ${to}`, advice: `It kept ${label}. Make it keep both names before you deploy.` }
        : {
            verdict: 'changed',
            effect: `no longer drops the label ${to}`,
            advice: `It dropped ${label}. Make it drop both names.`,
          };
      return [{ kind: 'relabel', owner, source, span, causes: [change], ...harm }];
    });
  });
}

/** A label that the list gave to the old series, and that the new one neither gets nor has by itself. */
function unsetLabel(before: Outcome, after: Outcome, own: Labels): Harm | undefined {
  const [label, rule] =
    [...(before.written ?? [])].find(([name]) => !after.written?.has(name) && labelValue(own, name) === '') ?? [];
  if (label === undefined) return undefined;
  return {
    rule,
    effect: `no longer sets the label ${label} on ${after.exposed}`,
    advice: 'Make the rule match the old and the new series.',
  };
}

function harmOf(
  { exposed: old, name: oldStored }: Outcome,
  { exposed: next, name: stored }: Outcome,
  isQueried: (name: string) => boolean,
): Harm | undefined {
  const isRenamed = old !== next;
  const advice = isRenamed ? `It did so with ${old}. Make it match the new name too.` : LABELS_CHANGED;
  if (oldStored === undefined)
    return stored === undefined ? undefined : { verdict: 'changed', effect: `no longer drops ${next}`, advice };
  if (stored === undefined)
    return {
      effect: `drops ${next}`,
      advice: isRenamed ? `It kept ${old}. Make it keep both names before you deploy.` : advice,
    };
  if (!isRenamed && stored === oldStored) return undefined;
  if (stored === next)
    return oldStored === old || oldStored === next
      ? undefined
      : { effect: `no longer renames ${next} to ${oldStored}`, advice };

  // Queries are judged on exposed names, so only the list shows that they read a name which is not stored.
  const effect = `stores ${next} as ${stored}`;
  if (isQueried(stored)) {
    const isRestored = stored === old && !isQueried(next);
    return isRestored
      ? { verdict: 'changed', effect, advice: `Remove this rule when the queries move to ${next}.` }
      : undefined;
  }
  const missing = [oldStored, next].find(isQueried);
  return missing === undefined
    ? undefined
    : { effect, advice: `A query reads ${missing}. Change the query or this rule.` };
}

/** The series' own values of the labels that the list reads. Other labels are guessed from the list's regexes. */
function labelSetsOf(
  view: VersionDiff,
  name: string,
  read: readonly string[],
  list: RelabelList,
  jobs: readonly string[],
): Labels[] {
  const series = view.before.metric(name)?.series ?? [];
  const guesses = [
    '',
    ...new Set(
      list.rules.flatMap(({ regex, sourceLabels }) =>
        sourceLabels.join() === '__name__' ? [] : (regex.match(/[\w/-]+/g) ?? []),
      ),
    ),
  ];
  return read.reduce<Labels[]>(
    (sets, label) => {
      const own = [...new Set(series.map(({ labels }) => labelValue(labels, label)))].filter(Boolean);
      const values = own.length > 0 ? own : label === 'job' && jobs.length > 0 ? jobs : guesses;
      return sets.flatMap((labels) => values.map((value) => ({ ...labels, [label]: value }))).slice(0, MOST_GUESSES);
    },
    [{}],
  );
}
