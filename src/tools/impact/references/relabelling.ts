import type { RE2JS } from 're2js';
import { labelValue, type Labels } from '../../../model/labels.js';
import type { VersionDiff } from '../../diff/version-diff.js';
import type { RelabelList, RelabelRule } from '../../queries/find/relabel-lists.js';
import { compileRegex } from '../../queries/promql/matchers.js';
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

/** The renamed metrics that a keep or drop list now treats differently. */
export function relabelReferences(list: RelabelList, view: VersionDiff, jobs: readonly string[]): Reference[] {
  if (list.job !== undefined && jobs.length > 0 && !jobs.includes(list.job) && !/federat/i.test(list.job)) return [];
  const relabel = relabeller(list.rules);
  const read = [...new Set(list.rules.flatMap(({ sourceLabels }) => sourceLabels))].filter(
    (label) => !label.startsWith('__'),
  );
  const added = view.after.names.filter((name) => view.lineage('after', name)?.before === undefined);

  return view.before.names.flatMap((old): Reference[] => {
    const lineage = view.lineage('before', old);
    if (
      !lineage ||
      (lineage.after === old &&
        !read.some((label) => lineage.renamedLabels.has(label) || lineage.replacedValues.has(label)))
    )
      return [];
    // A removed name that the list spells out may have become any of the added ones.
    const isListed = list.rules.some(({ action, regex }) => action === 'keep' && occurrences(old, regex).length > 0);
    const successors = lineage.after === undefined ? (isListed ? added : []) : [lineage.after];
    for (const labels of labelSetsOf(view, old, read, list, jobs)) {
      const before = relabel({ ...labels, __name__: old });
      for (const next of successors) {
        const after = relabel({ ...lineage.translate(labels), __name__: next });
        const rule = after.rule ?? before.rule;
        const harm = harmOf(old, before, next, after);
        if (!harm || !rule?.source) continue;
        const [span = { start: 0, end: rule.regex.length }] = occurrences(old, rule.regex);
        const causes = lineage.changes.filter(({ label }) => label === undefined || read.includes(label));
        return [{ kind: 'relabel', owner: list.owner, source: rule.source, span, causes, ...harm }];
      }
    }
    return [];
  });
}

function harmOf(
  old: string,
  before: Relabelled,
  next: string,
  after: Relabelled,
): Pick<Reference, 'verdict' | 'effect' | 'advice'> | undefined {
  if (before.name !== undefined && after.name === undefined) {
    return { effect: `drops ${next}`, advice: `It kept ${old}. Make it keep both names before you deploy.` };
  }
  const advice = `It did so with ${old}. Make it match the new name too.`;
  if (before.name === undefined)
    return after.name === undefined ? undefined : { verdict: 'changed', effect: `no longer drops ${next}`, advice };
  return before.name !== old && after.name === next && next !== before.name
    ? { effect: `no longer renames ${next} to ${before.name}`, advice }
    : undefined;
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
      const match = regex?.matcher(sourceLabels.map((label) => labelValue(labels, label)).join(separator));
      if (!match) continue;
      const matches = match.matches();
      if (action === (matches ? 'drop' : 'keep')) return { rule };
      if (action !== 'replace' || !matches) continue;
      const value = replacement.replace(/\$(?:(\d+)(?!\w)|\{(\d+)\})/g, (_, bare?: string, braced?: string) => {
        const group = Number(bare ?? braced);
        return group > match.groupCount() ? '' : (match.group(group) ?? '');
      });
      if (targetLabel === '__name__' && value !== labelValue(labels, '__name__')) renamer = rule;
      labels = { ...labels, [targetLabel]: value };
    }
    return { name: labelValue(labels, '__name__'), rule: renamer };
  };
}
