import {
  childrenOf,
  labelArguments,
  nameToken,
  selectorsOf,
  type Expr,
  type Token,
} from '../../queries/promql/syntax.js';
import type { QueryFile } from '../../queries/query.js';
import { isRuntimeMetric } from './own-names.js';
import type { ServedMetrics } from './served-metrics.js';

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
  const namesByLabel = new Map<string, Set<string>>();
  const visit = (expr: Expr): void => {
    childrenOf(expr).forEach(visit);
    const labels = labelsUsedBy(expr);
    if (labels.length === 0) return;
    for (const selector of selectorsOf(expr)) {
      const name = nameToken(selector)?.text;
      for (const { text: label } of labels) {
        if (name === 'up' || (name !== undefined && !served.labelNames.has(label)))
          namesByLabel.set(label, (namesByLabel.get(label) ?? new Set<string>()).add(name));
      }
    }
  };
  forms.forEach(visit);
  return [...namesByLabel].flatMap(([label, [...names]]) => {
    const families = new Set(names.flatMap((name) => served.metrics.get(name)?.family ?? []));
    const isOnTarget = names.some((name) => name === 'up' || isRuntimeMetric(name));
    return isOnTarget || families.size >= ENOUGH_METRICS ? label : [];
  });
}

/** The labels that an expression itself matches, groups by or lists. */
function labelsUsedBy(expr: Expr): readonly Token[] {
  if (expr.type === 'selector') return expr.matchers.map(({ label }) => label);
  if (expr.type === 'call') return labelArguments(expr).reads;
  return (expr.type === 'aggregation' && expr.grouping?.labels) || [];
}
