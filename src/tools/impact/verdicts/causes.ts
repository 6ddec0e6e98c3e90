import { FINDINGS } from '../../diff/findings.js';
import type { Change } from '../../diff/change.js';
import { sameSeries } from '../algebra/series.js';
import type { Outcome } from '../evaluator.js';
import type { Filter } from '../inputs/filters.js';
import type { Part } from '../inputs/select.js';
import { type Blame, blameOf, type RuleDiagnoses } from './evidence.js';
import { type LabelUsage, focusWithin } from './label-usage.js';

export function differs({ before, after }: Outcome): boolean {
  return !sameSeries(before.series, after.series);
}

export interface SelectedMetric {
  readonly selector: Outcome;
  readonly part: Part;
  readonly focus: LabelUsage;
}

/** The inputs whose differences reach an outcome. One that is absorbed on the way, as by a sum, is left out. */
export function sourcesOf(outcome: Outcome, focus: LabelUsage): SelectedMetric[] {
  if (outcome.selection) {
    const parts = outcome.selection.parts.filter(({ before, after }) => !sameSeries(before, after));
    return parts.map((part) => ({ selector: outcome, part, focus }));
  }
  const inner = focusWithin(outcome.expr, focus);
  return outcome.children.filter(differs).flatMap((child) => sourcesOf(child, inner));
}

/** Picks, from the changes to each source, those that pass `test`; all of them if that leaves none. */
export function blame(
  sources: readonly SelectedMetric[],
  test: (change: Change, source: SelectedMetric) => boolean,
  rules: RuleDiagnoses,
): Blame {
  const blameWith = (keep: typeof test): Blame =>
    blameOf(
      sources.map((source) => {
        const { rule, changes } = source.part.input;
        const inner = rule ? blameOf(rules(rule)?.findings ?? []) : { causes: changes, chain: [] };
        const causes = rule ? inner.causes : inner.causes.filter((change) => keep(change, source));
        // In a cycle, a rule comes up again in its own chain.
        const rest = rule && inner.chain.includes(rule) ? inner.chain.slice(0, inner.chain.indexOf(rule)) : inner.chain;
        return { causes, chain: rule ? [rule, ...rest] : [] };
      }),
    );
  const picked = blameWith(test);
  return picked.causes.length > 0 ? picked : blameWith(() => true);
}

/** Whether a change can be why a selector lets other series through. */
export function movesSelection(change: Change, { selector, part }: SelectedMetric): boolean {
  const { before, after } = part.input.tables;
  const filters = filtersOn(change, selector);
  if (!before || !after) return movesName(change, part) || (filters.length > 0 && /^label-re/.test(change.id));
  if (change.replacements) {
    const matchedNone = filters.some(({ test }) => ![...before.postings(filters[0]?.label ?? '').keys()].some(test));
    return (
      matchedNone || change.replacements.some(({ from, to }) => filters.some(({ test }) => test(from) !== test(to)))
    );
  }
  return filters.length > 0 && (change.values?.some((value) => filters.every(({ test }) => test(value))) ?? true);
}

/** A new type ends a name only where the series have no successor, as a summary has no buckets. */
function movesName({ id }: Change, { input }: Part): boolean {
  if (/^metric-(?:removed|renamed|added|aliased)$/.test(id)) return true;
  return input.origin === input.name && (id === 'type-changed' || id === 'histogram-storage-changed');
}

/** Whether a change can be why a result differs in any way. */
export function isNoticed(change: Change, source: SelectedMetric): boolean {
  const { selector, part, focus } = source;
  if (movesSelection(change, source)) return true;
  const inSight = labelsOf(change).some((label) => focus.sees(label));
  switch (FINDINGS[change.id].affects) {
    case 'spelling':
      return inSight;
    case 'grouping':
      return inSight || (!focus.summed && part.before.length !== part.after.length);
    case 'name':
      return false;
    default:
      return filtersOn(change, selector).length === 0;
  }
}

export function concerns(change: Change, label: string): boolean {
  return /^label-(?:removed|renamed)$/.test(change.id) && labelsOf(change).includes(label);
}

/** The names under which Prometheus may store the label that a change is about. */
function labelsOf({ id, label, to }: Change): string[] {
  if (label === undefined) return [];
  return (id === 'label-renamed' && to !== undefined ? [label, to] : [label]).flatMap((name) => [
    name,
    `exported_${name}`,
  ]);
}

function filtersOn(change: Change, { selection }: Outcome): Filter[] {
  const labels = labelsOf(change);
  return selection?.filters.filter(({ label }) => labels.includes(label)) ?? [];
}
