import type { Labels } from '../../../model/labels.js';
import { matcherTest } from '../../queries/promql/matchers.js';
import {
  ANY,
  labelArguments,
  type Expr,
  type Matcher,
  type Selector,
  type Token,
} from '../../queries/promql/syntax.js';
import type { Draft } from './draft.js';
import type { SelectorSite } from './operand.js';
import type { Successor } from './successors.js';

const COUNTER_FUNCTIONS = ['rate', 'irate', 'increase', 'resets'];

/** The successors that hold some of the series which a selector used to read. */
export function selectedSuccessors(site: SelectorSite, successors: readonly Successor[]): Successor[] {
  const { selector } = site;
  return successors.filter(({ lineage, metric, name }) => {
    const { before, after } = lineage.subsets;
    // Under the same name, a query that already uses the new label was written for the new metric.
    if (name === metric.name && namesAny(site, [after.labels])) return false;
    if (!admits(selector, before.labels)) return false;
    if (before.except.length === 0) return true;
    if (selector.matchers.some((matcher) => selectsOnly(matcher, before.except))) return false;
    // If the series that did not move are gone, they matter only to a selector that read some of them.
    const wasRead = ({ labels }: { labels: Labels }): boolean =>
      lineage.covers('before', labels) && admits(selector, labels);
    return lineage.after !== undefined || metric.series.some(wasRead);
  });
}

/** Records in the draft why a selector cannot follow a successor, if there is a reason. */
export function checkSuccessor(draft: Draft, site: SelectorSite, successor: Successor): void {
  const { selector, operand } = site;
  const { blocker, lineage, metric, name } = successor;
  if (successor.isChained) {
    draft.object(
      `${metric.name} or one of its labels was renamed to a name that was itself renamed, so a second run would rewrite the query again.`,
    );
  }
  const { before, after } = lineage.subsets;
  const byVariable = selector.matchers.find(
    ({ label, value }) => Object.hasOwn(before.labels, label.text) && value.text.includes(ANY),
  );
  if (byVariable)
    draft.object(`A variable decides whether it reads the ${byVariable.label.text} value that moved to ${name}.`);
  if (name === metric.name && Object.keys(before.labels).length > 0) {
    draft.object(`${name} kept its name for a part of its series, so a second run would rewrite the query again.`);
  }
  if (!blocker) return;
  if (blocker.unless === 'counter-function' && COUNTER_FUNCTIONS.includes(operand.call?.name ?? '')) return;
  if (blocker.unless === 'merged-excluded' && after.except.length > 0) {
    const isAware = name === metric.name && namesAny(site, after.except);
    if (!isAware && after.except.some((labels) => admits(selector, labels))) draft.object(blocker.reason);
  } else if (Object.keys(before.labels).length > 0 || name !== metric.name) draft.object(blocker.reason);
  else draft.objectionToEdits ??= blocker.reason;
}

/** Whether the selector's matchers on these labels let these values through. */
function admits({ matchers }: Selector, labels: Labels): boolean {
  return matchers.every((matcher) => {
    const value = Object.hasOwn(labels, matcher.label.text) ? labels[matcher.label.text] : undefined;
    return value === undefined || (matcherTest(matcher)?.(value) ?? true);
  });
}

function selectsOnly({ label, operator, value }: Matcher, moved: readonly Labels[]): boolean {
  const values = operator === '=' ? [value.text] : operator === '=~' ? value.text.split('|') : [];
  const hasMoved = (text: string): boolean =>
    moved.some((each) => Object.keys(each).length === 1 && each[label.text] === text);
  return values.length > 0 && values.every(hasMoved);
}

/** Whether the query selects, groups or prints the series of this selector by one of these labels. */
function namesAny({ query, selector, operand }: SelectorSite, labelSets: readonly Labels[]): boolean {
  const named = [
    ...selector.matchers.map(({ label }) => label.text),
    ...operand.path.flatMap((node) => labelsNamedBy(node).map(({ text }) => text)),
    ...query.templates.flatMap(({ labels }) => labels.map(({ name }) => name)),
  ];
  return labelSets.some((labels) => named.some((label) => Object.hasOwn(labels, label)));
}

function labelsNamedBy(node: Expr): readonly Token[] {
  if (node.type === 'call') return labelArguments(node).reads;
  return node.type === 'aggregation' ? (node.grouping?.labels ?? []) : [];
}
