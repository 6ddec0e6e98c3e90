import { listed, plural } from '../../diff/phrases.js';
import type { Selector } from '../../queries/promql/syntax.js';
import type { Span } from '../../queries/query.js';
import { Draft, quoted } from './draft.js';
import { reachOf } from './label-reach.js';
import { labelInQuery, selectSuccessor } from './matcher-list.js';
import { isAbsence, isListing, resultFactor, undoFactor, undoing, type SelectorSite } from './operand.js';
import type { Successor } from './successors.js';

/**
 * Replaces a selector's operand with an expression that gives the old series from its successors:
 *
 *   x_cpu_cores        x{resource="cpu"}, inside `sum without (resource)` where a join would notice the label
 *   x{mode="guest"}    x_guest, inside `label_replace` where the label is needed
 *   x_ms               x_seconds * 1000
 *
 * Several successors are joined with `or`. With `fallback`, the operand as it was written is the last alternative.
 * `or` takes an old series only where no new one has the same labels, so nothing counts twice while both are served.
 */
export function restructure(
  draft: Draft,
  site: SelectorSite,
  successors: readonly Successor[],
  fallback: boolean,
): void {
  const { operand } = site;
  const [first, ...others] = successors;
  if (!first) return;
  const isAlone = others.length === 0 && !fallback;
  const factor = writeSuccessor(draft, site, first, isAlone);
  if (isAlone && factor === 1) return;
  const span = spanOf(draft, site, first);
  if (isAlone) {
    undoFactor(draft, span, operand.path, factor);
    return;
  }
  const alternatives = others.map((successor) => {
    const own = new Draft(draft.text);
    const ownFactor = writeSuccessor(own, site, successor, false);
    if (own.objection !== undefined) draft.object(own.objection);
    return own.edited(span) + undoing(ownFactor);
  });
  if (fallback) alternatives.push(draft.written(span));
  const operator = isAbsence(operand.call) ? 'and' : 'or';
  draft.wrap(span, '(', `${undoing(factor)}${alternatives.map((text) => ` ${operator} ${text}`).join('')})`);
}

/** Selects one successor and restores the old labels. Returns the factor that is still to be undone. */
function writeSuccessor(draft: Draft, site: SelectorSite, successor: Successor, isAlone: boolean): number {
  const { query, selector, operand } = site;
  const { rename, lineage, metric } = successor;
  if (!rename) return 1;
  selectSuccessor(draft, selector, successor);
  const matcherOn = (label: string): boolean => selector.matchers.some((matcher) => matcher.label.text === label);
  const isNeeded = (label: string, whenShown: boolean): boolean => {
    const reach = reachOf(label, operand.path);
    const isPrinted = query.templates.some(({ labels }) => labels.some(({ name }) => name === label));
    return !isAlone || reach === 'used' || (reach === 'shown' && (whenShown || isPrinted));
  };

  // The series of a recording rule must stay the same, because their readers may be anywhere.
  const gained = Object.keys(rename.gained);
  const taken = gained.find((label) => matcherOn(label) && !Object.hasOwn(lineage.subsets.before.labels, label));
  if (taken !== undefined) draft.object(`It has a matcher on ${taken}, which ${rename.name} now uses for itself.`);
  if (gained.some((label) => isNeeded(label, query.kind === 'record'))) {
    draft.wrap(spanOf(draft, site, successor), `sum without (${gained.map(labelInQuery).join(', ')}) (`, ')');
  } else if (!isListing(operand.call) && gained.some((label) => reachOf(label, operand.path) === 'shown')) {
    draft.caveats.add(`Its result now also has the ${plural(gained.length, 'label')} ${listed(gained)}.`);
  }
  // Alertmanager may route on any label of an alert. `absent` gives only the labels of its `=` matchers.
  for (const [label, value] of Object.entries(lineage.subsets.before.labels)) {
    const wasGiven =
      !isAbsence(operand.call) || selector.matchers.some((each) => each.label.text === label && each.operator === '=');
    if (!wasGiven || !isNeeded(label, query.kind === 'record' || query.kind === 'alert')) continue;
    const args = [label, value.replaceAll('$', '$$$$'), '', ''].map((text) => quoted(text, '"')).join(', ');
    draft.wrap(spanOf(draft, site, successor), 'label_replace(', `, ${args})`);
  }

  if (metric.role === 'bucket') {
    if (rename.factor !== 1) checkBounds(draft, selector, successor);
    return 1;
  }
  const factor = resultFactor(operand, rename.factor);
  if (factor === undefined)
    draft.object(`The unit of ${metric.name} changed, and its effect on ${operand.call?.name ?? ''} is not known.`);
  return factor ?? 1;
}

function spanOf(draft: Draft, { selector, operand }: SelectorSite, { metric }: Successor): Span {
  if (!operand.span)
    draft.object(`${metric.name} must be replaced by an expression, and only a selector is allowed there.`);
  return operand.span ?? selector.span;
}

/** A bound that has no counterpart must not stay: in the new unit, the same number may be another bucket. */
function checkBounds(draft: Draft, { matchers }: Selector, successor: Successor): void {
  for (const { label, operator, value } of matchers) {
    const isUnitless = /^(?:\+Inf|0|0\.0|\.[*+]|)$/.test(value.text);
    if (label.text !== 'le' || isUnitless) continue;
    if (!operator.endsWith('~') && !value.variable && successor.respelled('le').includes(value.text)) continue;
    draft.object(
      `The unit changed, and ${successor.name} has no single bucket for le${operator}${draft.written(value.span)}.`,
    );
  }
}
