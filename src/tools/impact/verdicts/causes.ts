import { FINDINGS } from '../../diff/findings.js';
import type { Change } from '../../diff/change.js';
import { sameSeries } from '../algebra/digests.js';
import type { Evaluation } from '../evaluator.js';
import { type LabelFilter, valueOccurs } from '../inputs/filters.js';
import { underscored } from '../inputs/queried-names.js';
import type { SelectedInput } from '../inputs/select.js';
import { type Attribution, type Evidence, mergeAttributions, type RuleDiagnoses } from './evidence.js';
import { type LabelUsage, usageWithin } from './label-usage.js';

export function differs({ before, after }: Evaluation): boolean {
  return !sameSeries(before.series, after.series);
}

/** Returns every input that the selectors of an expression read. */
export function partsOf(evaluation: Evaluation): readonly SelectedInput[] {
  const { selection, children } = evaluation;
  return selection?.parts ?? children.reduce<readonly SelectedInput[]>((all, child) => all.concat(partsOf(child)), []);
}

/** Collects evidence from each subexpression that is not the very same on both sides, the innermost first. */
export function collectEvidence(
  evaluation: Evaluation,
  inspect: (evaluation: Evaluation) => readonly Evidence[] | undefined,
  found: Evidence[] = [],
): Evidence[] {
  if (evaluation.before === evaluation.after) return found;
  for (const child of evaluation.children) collectEvidence(child, inspect, found);
  const own = inspect(evaluation);
  if (own) found.push(...own);
  return found;
}

export interface SelectedMetric {
  readonly selector: Evaluation;
  readonly part: SelectedInput;
  readonly usage: LabelUsage;
}

/** Returns the inputs whose differences reach the result. A difference that a `sum` removes, say, does not count. */
export function differingInputsOf(evaluation: Evaluation, usage: LabelUsage): SelectedMetric[] {
  if (evaluation.selection) {
    const parts = evaluation.selection.parts.filter(({ before, after }) => !sameSeries(before, after));
    return parts.map((part) => ({ selector: evaluation, part, usage }));
  }
  const inner = usageWithin(evaluation.expr, usage);
  return evaluation.children.filter(differs).flatMap((child) => differingInputsOf(child, inner));
}

type ChangeTest = (change: Change, source: SelectedMetric) => boolean;

/** Picks the changes to the sources that pass `test`. If none passes, it picks all of them. */
export function attribute(sources: readonly SelectedMetric[], test: ChangeTest, rules: RuleDiagnoses): Attribution {
  const picked = mergeAttributions(sources.map((source) => attributionOf(source, test, rules)));
  return picked.causes.length > 0
    ? picked
    : mergeAttributions(sources.map((source) => attributionOf(source, () => true, rules)));
}

function attributionOf(source: SelectedMetric, test: ChangeTest, rules: RuleDiagnoses): Attribution {
  const { rule, changes } = source.part.input;
  if (!rule) return { causes: changes.filter((change) => test(change, source)), chain: [] };
  const { causes, chain } = mergeAttributions(rules(rule)?.evidence ?? []);
  // In a cycle, a rule appears in its own chain. Cut the chain there.
  const end = chain.indexOf(rule);
  return { causes, chain: [rule].concat(end < 0 ? chain : chain.slice(0, end)) };
}

/** Whether a change can explain why a selector matches different series. */
export function changesSelection(change: Change, { selector, part }: SelectedMetric): boolean {
  const { before, after } = part.input.tables;
  const filters = filtersOn(change, selector);
  if (change.where) return change.values?.some((value) => filters.every(({ test }) => test(value))) ?? true;
  if (!before || !after) return changesName(change, part) || (filters.length > 0 && isLabelLoss(change));
  if (change.replacements) {
    const matchedNone = filters.some((filter) => !valueOccurs(before, filter));
    return (
      matchedNone || change.replacements.some(({ from, to }) => filters.some(({ test }) => test(from) !== test(to)))
    );
  }
  return filters.length > 0 && (change.values?.some((value) => filters.every(({ test }) => test(value))) ?? true);
}

/** Whether a change adds or removes a series name. A new type can do that too: a summary has no `_bucket`. */
function changesName({ id }: Change, { input }: SelectedInput): boolean {
  const isNewType = id === 'type-changed' || id === 'histogram-storage-changed';
  return FINDINGS[id].movesName === true && (!isNewType || input.origin === input.name);
}

/** Whether a change can explain any difference in the result. */
export function isNoticed(change: Change, source: SelectedMetric): boolean {
  const { selector, part, usage } = source;
  if (changesSelection(change, source)) return true;
  const isUsed = labelsOf(change).some((label) => usage.uses(label));
  switch (FINDINGS[change.id].affects) {
    case 'spelling':
      return isUsed;
    case 'grouping':
      return isUsed || ((!usage.summed || !addsUp(part)) && part.before.length !== part.after.length);
    case 'name':
      return (
        change.id === 'type-changed' && part.input.changedReadings.includes(selector.selection?.reading ?? 'value')
      );
    default:
      return filtersOn(change, selector).length === 0;
  }
}

/** Whether summing over a label that only one side has gives the same value on both sides. */
export function addsUp({ input: { tables } }: SelectedInput): boolean {
  return tables.before?.partsAddUp !== false && tables.after?.partsAddUp !== false;
}

export function isLabelLoss({ id }: Change): boolean {
  return id === 'label-removed' || id === 'label-renamed';
}

/** Whether a change removes or renames this label, or renames another label to it. */
export function concerns(change: Change, label: string): boolean {
  return isLabelLoss(change) && labelsOf(change).includes(label);
}

const storedLabels = new WeakMap<Change, readonly string[]>();

/** The names under which Prometheus may store the label that a change is about. */
function labelsOf(change: Change): readonly string[] {
  const { id, label, to } = change;
  if (label === undefined) return [];
  let stored = storedLabels.get(change);
  if (!stored) {
    const names = id === 'label-renamed' && to !== undefined ? [label, to] : [label];
    storedLabels.set(change, (stored = names.flatMap((name) => [name, underscored(name), `exported_${name}`])));
  }
  return stored;
}

function filtersOn(change: Change, { selection }: Evaluation): LabelFilter[] {
  const labels = labelsOf(change);
  return selection?.filters.filter(({ label }) => labels.includes(label)) ?? [];
}
