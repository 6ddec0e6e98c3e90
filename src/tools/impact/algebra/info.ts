import { type Call, childrenOf, type Expr, type Selector } from '../../queries/promql/syntax.js';
import { matcherTest } from '../../queries/promql/matchers.js';
import type { LabelSets } from './label-sets.js';
import { groupSeries, OPTIONAL, type ResultSeries, UNKNOWN_LABELS } from './series.js';

/** The subexpressions of an expression, including the info metric that `info()` reads without naming it. */
export function operandsOf(expr: Expr): readonly Expr[] {
  if (expr.type !== 'call' || expr.name !== 'info') return childrenOf(expr);
  return [...expr.args.slice(0, 1), infoSelector(expr)];
}

function infoSelector({ args: [, given], span }: Call): Selector {
  const selector: Selector = given?.type === 'selector' ? given : { type: 'selector', span, matchers: [], window: '' };
  if (selector.name || selector.matchers.some(({ label }) => label.text === '__name__')) return selector;
  return { ...selector, name: { text: 'target_info', span: selector.span, quote: '', variable: true } };
}

/** Adds the labels of the target's info series to each series. If the call has matchers, it adds only their labels. */
export function withInfoLabels(
  expr: Call,
  series: readonly ResultSeries[],
  infos: readonly ResultSeries[],
  sets: LabelSets,
): readonly ResultSeries[] {
  if (infos.some(({ flags }) => flags & UNKNOWN_LABELS)) return series;
  const matchers = infoSelector(expr).matchers.filter(({ label }) => label.text !== '__name__');
  if (infos.length === 0) return matchers.every((matcher) => matcherTest(matcher)?.('')) ? series : [];
  const added = [...groupSeries(infos, ({ name }) => name).values()]
    .flatMap((group) => Object.entries((group.find(({ flags }) => !(flags & OPTIONAL)) ?? group[0]).set.labels))
    .filter(([name]) => matchers.length === 0 || matchers.some(({ label }) => label.text === name));
  return series.map((one) => ({ ...one, set: sets.of({ ...Object.fromEntries(added), ...one.set.labels }) }));
}
