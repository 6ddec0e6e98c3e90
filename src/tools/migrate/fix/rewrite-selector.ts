import { isForOtherJob } from '../../impact/targets.js';
import { ANY, childrenOf, nameToken, selectorsOf, type Expr, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { selectedNames } from '../selection.js';
import { isAlternation } from './both-names.js';
import type { Draft } from './draft.js';
import { isAbsence, isListing, operandOf, type SelectorSite } from './operand.js';
import { restructure } from './restructure.js';
import { FOREIGN, isRespelled, union, withMappings, type ResultLabels } from './result-labels.js';
import { checkSuccessor, selectedSuccessors } from './selected-successors.js';
import { rewriteLabels, rewriteName, rewriteValue } from './selectors.js';
import type { Successor, Successors } from './successors.js';

export interface RewriteContext {
  readonly query: Query;
  readonly successors: Successors;
  readonly bothNames: boolean;
  /** The jobs that these metrics are scraped as. Empty if the user did not say. */
  readonly jobs: readonly string[];
  /** The labels of the series that rules store under the selector's name, if any rule does. */
  recorded(selector: Selector): ResultLabels | undefined;
}

/** Drafts the edits of one selector, and returns the labels that it gives. `path` leads from it up to the root. */
export function rewriteSelector(
  draft: Draft,
  selector: Selector,
  path: readonly Expr[],
  context: RewriteContext,
): ResultLabels {
  const { query, successors, jobs } = context;
  const token = nameToken(selector);
  const recorded = context.recorded(selector);
  const names = selectedNames(selector, successors.oldNames);
  if (names.length === 0) return rewriteReader(draft, selector, recorded ?? FOREIGN);
  if (isForOtherJob(selector, jobs)) {
    // Another value of a variable may select our job, so record these as unchanged to detect the conflict.
    for (const kept of [token, ...selector.matchers.map(({ label }) => label)])
      if (kept) draft.respell(kept, kept.text);
    return FOREIGN;
  }

  const site = { query, selector, operand: operandOf(draft, selector, path) };
  let selected = selectedSuccessors(
    site,
    names.flatMap((name) => successors.of(name)),
  );
  if (selected.length === 0) return FOREIGN;
  if (token && selected.length > 1 && isListing(site.operand.call) && !selected[0]?.isRestructured) {
    draft.caveats.add(`It no longer lists the series that moved to ${selected[1]?.name ?? ''}.`);
    selected = selected.slice(0, 1);
  }
  for (const successor of selected) checkSuccessor(draft, site, successor);
  checkJobs(draft, selector, jobs, selected);
  checkMovedParts(draft, path, selected, successors);
  const gone = token && !recorded && selected.find(({ lineage }) => lineage.after !== lineage.before);
  if (gone && (gone.rename || !path.some(offersAlternative))) {
    draft.namesOld = true;
    if (!gone.rename) draft.object(gone.blocker?.reason ?? `${gone.metric.name} is gone.`);
  }
  const moved = selected.filter(({ name, metric }) => name !== metric.name);
  if (query.kind === 'record' && moved.some(({ name }) => name === query.owner)) {
    draft.object(`It records ${query.owner}, which is now served, and would read itself. Remove the rule.`);
  }

  const scope = union(selected.map(({ labels }) => labels));
  const restructured = selected.find(({ isRestructured }) => isRestructured);
  const fallback = context.bothNames && token !== undefined && allowsFallback(draft, site, selected);
  if (token && (restructured ?? fallback)) restructure(draft, site, selected, fallback);
  else {
    if (restructured) draft.objectionToEdits ??= `It selects ${restructured.metric.name} by a pattern on the name.`;
    rewriteName(draft, selector, selected);
    for (const matcher of selector.matchers.filter(({ label }) => label.text !== '__name__')) {
      rewriteLabels(draft, [matcher.label], scope);
      rewriteValue(draft, matcher, selected, context.bothNames && moved.length === 0);
    }
  }
  if (!restructured) return scope;
  // One bucket is a count like any other, so its unit does not matter further up.
  const isOneBucket = selector.matchers.some(({ label, operator }) => label.text === 'le' && operator === '=');
  const bounds = (scope.known.get('le') ?? []).map((each) =>
    isOneBucket || isAbsence(site.operand.call) ? { ...each, factor: undefined } : each,
  );
  const doubt = `It uses __name__, which no longer identifies ${restructured.metric.name}.`;
  return withMappings(withMappings(scope, 'le', bounds), '__name__', [{ name: '__name__', respelled: true, doubt }]);
}

/** In `old or new` and `absent(old) and absent(new)`, a name that is gone may be there on purpose. */
function offersAlternative(expr: Expr): boolean {
  return isAlternation(expr) && childrenOf(expr).every((side) => selectorsOf(side).length > 0);
}

/** A selector for the series of rules follows their labels. One for another service's metric stays as it is. */
function rewriteReader(draft: Draft, { matchers }: Selector, scope: ResultLabels): ResultLabels {
  for (const { label, value } of matchers.filter((matcher) => matcher.label.text !== '__name__')) {
    rewriteLabels(draft, [label], scope);
    if (!value.text.includes(ANY) && isRespelled(scope, label.text)) {
      draft.object(`It selects by ${label.text}, whose values were respelled in what its recording rule reads.`);
    }
  }
  return scope;
}

/** `sum(cpu) + sum(cpu_guest)` was written for the new metrics. Adding `cpu_guest` to `cpu` would count it twice. */
function checkMovedParts(
  draft: Draft,
  path: readonly Expr[],
  selected: readonly Successor[],
  { oldNames }: Successors,
): void {
  if (selected.length < 2) return;
  const read = path
    .slice(-1)
    .flatMap(selectorsOf)
    .map((selector) => nameToken(selector)?.text);
  const part = selected.find(
    ({ name, isRestructured }) => isRestructured && !oldNames.has(name) && read.includes(name),
  );
  if (part) draft.objectionToEdits ??= `It already reads ${part.name}, so a rewrite could count it twice.`;
}

/** `job=~"app|other"` reads our metric and another job's, and only ours has changed. */
function checkJobs(
  draft: Draft,
  { matchers }: Selector,
  jobs: readonly string[],
  selected: readonly Successor[],
): void {
  const listed = matchers.flatMap(({ label, operator, value }) =>
    label.text === 'job' && operator === '=~' ? value.text.replace(/^\((.*)\)$/, '$1').split('|') : [],
  );
  const other = listed.find((job) => /^[\w/-]+$/.test(job) && !jobs.includes(job));
  const changed = selected.find(({ lineage }) => lineage.changes.some(({ severity }) => severity === 'breaking'));
  if (jobs.length === 0 || other === undefined || !changed) return;
  draft.objectionToEdits ??= `It also reads ${changed.metric.name} of the job ${other}, which has not changed.`;
}

function allowsFallback(draft: Draft, { operand }: SelectorSite, selected: readonly Successor[]): boolean {
  const [first] = selected;
  if (!first || (first.name === first.metric.name && !first.isRestructured)) return false;
  const sameLabels = selected.every(
    ({ rename, metric }) =>
      rename?.sameLabels && rename.name !== metric.name && (rename.factor === 1 || metric.role !== 'bucket'),
  );
  if (sameLabels && operand.span) return true;
  const why = sameLabels ? 'PromQL allows no fallback here' : 'the labels changed too, so both names could count twice';
  draft.caveats.add(`It reads only ${first.name}: ${why}.`);
  return false;
}
