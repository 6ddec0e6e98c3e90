import type { RE2JS } from 're2js';
import { labelValue, type Labels } from '../../../model/labels.js';
import type { Lineage, VersionDiff } from '../../diff/version-diff.js';
import type { RelabelList, RelabelRule } from '../../queries/find/relabel-lists.js';
import { compileRegex } from '../../queries/promql/matchers.js';
import { expandReplacement } from '../algebra/relabelling.js';
import { occurrences, type Reference } from './reference.js';

/** What a list does with one series: the name under which it is stored, and the rule that decided it. */
interface Relabelled {
  /** Absent when the series is dropped. */
  readonly name?: string;
  /** The rule that dropped or renamed it. */
  readonly rule?: RelabelRule;
}

/** Enough to reach any ordinary rule on `job` and `namespace`, and a bound on the work for the rest. */
const MOST_GUESSES = 200;

/** An old or a new name, and what a list does with it. */
interface Outcome extends Relabelled {
  readonly exposed: string;
}

/** The renamed metrics that a keep or drop list now treats differently. `isQueried` tells if a query reads a name. */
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
      for (const next of successors) {
        const after = outcomeOf(next, lineage.translate(labels));
        const source = (after.rule ?? before.rule)?.source;
        const harm = harmOf(before, after, isQueried);
        if (!harm || !source) continue;
        const [span = { start: 0, end: source.text.length }] = occurrences(old, source.text);
        const causes = lineage.changes.filter(
          ({ label, where }) => label === undefined || where !== undefined || read.includes(label),
        );
        return [{ kind: 'relabel', owner: list.owner, source, span, causes, ...harm }];
      }
    }
    return [];
  };
  return view.before.names.flatMap((old) => view.lineages('before', old).flatMap((each) => referencesOf(old, each)));
}

function harmOf(
  { exposed: old, name: oldStored }: Outcome,
  { exposed: next, name: stored }: Outcome,
  isQueried: (name: string) => boolean,
): Pick<Reference, 'verdict' | 'effect' | 'advice'> | undefined {
  const advice = `It did so with ${old}. Make it match the new name too.`;
  if (oldStored === undefined)
    return stored === undefined ? undefined : { verdict: 'changed', effect: `no longer drops ${next}`, advice };
  if (stored === undefined)
    return { effect: `drops ${next}`, advice: `It kept ${old}. Make it keep both names before you deploy.` };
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

/** Applies the actions that can drop or rename a series, as Prometheus does. */
function relabeller(rules: readonly RelabelRule[]): (labels: Labels) => Relabelled {
  const compiled = rules.map((rule): [RelabelRule, RE2JS | undefined] => [rule, compileRegex(rule.regex)]);
  return (given) => {
    let labels = given;
    let renamer: RelabelRule | undefined;
    for (const [rule, regex] of compiled) {
      const { action, sourceLabels, separator, targetLabel, replacement } = rule;
      if (!regex) continue;
      const input = sourceLabels.map((label) => labelValue(labels, label)).join(separator);
      const value = expandReplacement(replacement, regex, input);
      if (action === (value === undefined ? 'keep' : 'drop')) return { rule };
      if (action !== 'replace' || value === undefined) continue;
      if (targetLabel === '__name__' && value !== labelValue(labels, '__name__')) renamer = rule;
      labels = { ...labels, [targetLabel]: value };
    }
    return { name: labelValue(labels, '__name__'), rule: renamer };
  };
}
