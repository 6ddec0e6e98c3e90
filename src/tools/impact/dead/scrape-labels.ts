import { groupBy } from '../../../model/grouping.js';
import { childrenOf, labelArguments, selectorsOf, type Expr } from '../../queries/promql/syntax.js';
import type { QueryFile } from '../../queries/query.js';
import { isRuntimeMetric } from './own-names.js';
import { exactName, type ServedMetrics } from './served-metrics.js';

/** Labels that service discovery, the Prometheus operator, an agent or `external_labels` commonly add. */
const USUAL_NAMES = `job instance namespace pod container service endpoint node cluster env environment region zone az
  app application component host hostname dc datacenter replica prometheus team tenant stage deployment release chart
  version site project location`.split(/\s+/);
const USUAL = new RegExp(
  `^(?:(?:${USUAL_NAMES.join('|')})(?:_name|_id)?$|(?:exported|kubernetes|k8s|app_kubernetes_io|helm|prometheus|otel|service|cloud|deployment)_|__)`,
);

const RELABELLING = /\btarget_?[lL]abel["']?\s*[:=]\s*["']?(\w+)/g;

/** A label that queries use on this many metrics, although no metric has it, is added somewhere else. */
const ENOUGH_METRICS = 3;

export interface ScrapeLabelOptions {
  /** The labels that Prometheus adds at scrape time, besides the usual ones. */
  readonly targetLabels?: readonly string[];
  /** The files that were searched for queries. Their relabelling rules name more such labels. */
  readonly files?: readonly QueryFile[];
}

/** Tells whether a label may be added to every series after it has left the service. */
export function scrapeLabelTest(
  forms: readonly Expr[],
  served: ServedMetrics,
  { targetLabels = [], files = [] }: ScrapeLabelOptions,
): (label: string) => boolean {
  const relabelled = files.flatMap(({ text }) => Array.from(text.matchAll(RELABELLING), ([, label = '']) => label));
  const known = new Set([...targetLabels, ...relabelled, ...labelsKnownFromUse(forms, served)]);
  return (label) => known.has(label) || USUAL.test(label);
}

function labelsKnownFromUse(forms: readonly Expr[], served: ServedMetrics): string[] {
  const ownLabels = new Set([...served.metrics.values()].flatMap(({ labelNames }) => labelNames ?? []));
  const uses = forms.flatMap(labelUses).filter(({ label, name }) => name === 'up' || !ownLabels.has(label));
  return [...groupBy(uses, ({ label }) => [label])].flatMap(([label, group]) => {
    const families = new Set(group.flatMap(({ name }) => served.metrics.get(name)?.family ?? []));
    const isOnTarget = group.some(({ name }) => name === 'up' || isRuntimeMetric(name));
    return isOnTarget || families.size >= ENOUGH_METRICS ? label : [];
  });
}

/** Each label that an expression matches, groups by or lists, with the metric that it is expected on. */
function labelUses(expr: Expr): { label: string; name: string }[] {
  const labels =
    expr.type === 'selector'
      ? expr.matchers.map(({ label }) => label)
      : expr.type === 'call'
        ? labelArguments(expr).reads
        : (expr.type === 'aggregation' && expr.grouping?.labels) || [];
  const names = labels.length === 0 ? [] : selectorsOf(expr).flatMap((selector) => exactName(selector) ?? []);
  return [
    ...labels.flatMap(({ text }) => names.map((name) => ({ label: text, name }))),
    ...childrenOf(expr).flatMap(labelUses),
  ];
}
