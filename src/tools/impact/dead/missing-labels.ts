import { listed } from '../../diff/phrases.js';
import type { StoredMetric } from '../../diff/version-diff.js';
import { matcherTest } from '../../queries/promql/matchers.js';
import { ANY, type Matcher, type Token } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { nearestName } from './missing-names.js';
import { isRuntimeMetric } from './own-names.js';
import type { QueryFault } from './query-fault.js';
import type { ServedMetrics } from './served-metrics.js';

/** All the labels that a result can have, apart from those that are added at scrape time. */
export interface LabelSource {
  readonly labels: ReadonlySet<string>;
  /** What has these labels, for messages: a metric's name, or `the result of sum`. */
  readonly subject: string;
  readonly metric?: string;
  /** The labels were declared, and not merely seen in one scrape. */
  readonly isDeclared: boolean;
}

export interface ServedLabels {
  readonly served: ServedMetrics;
  readonly isScrapeLabel: (label: string) => boolean;
}

/** Absent when the labels are unknown, or when the metric is one that every service has. */
export function labelsOfMetric(metric: StoredMetric, served: ServedMetrics): LabelSource | undefined {
  const { name, family, labelNames, role } = metric;
  if (!labelNames || role === 'native' || isRuntimeMetric(name)) return undefined;
  const labels = new Set(labelNames);
  for (const label of labelNames) labels.add(label.replace(/\W/g, '_'));
  return { labels, subject: name, metric: family, isDeclared: served.declaresLabels(metric) };
}

/** The fault of needing a label that a result cannot have. */
export function missingLabelFault(
  { text: label, span }: Token,
  source: LabelSource | undefined,
  { served, isScrapeLabel }: ServedLabels,
): QueryFault | undefined {
  if (!source || source.labels.has(label) || label.includes(ANY) || isScrapeLabel(label)) return undefined;
  const labels = [...source.labels];
  const nearest = nearestName(label, labels);
  // No scrape configuration adds a label that the service itself uses on another metric.
  const isOwnLabel = served.labelNames.has(label);
  const isBound = label === 'le' || label === 'quantile';
  if (served.hasUnknownLabels && !isOwnLabel && !isBound) return undefined;
  return {
    reason: 'no-label',
    confidence: isBound || (source.isDeclared && isOwnLabel) ? 'sure' : 'likely',
    message: `${source.subject} has no label ${label}${labels.length > 0 ? `, only ${listed(labels)}` : ''}.`,
    nearest,
    metric: source.metric,
    span,
  };
}

/**
 * The faults of `by (labels)`. One unknown label among several is harmless, unless the query prints it. When the
 * result has none of them, there is nothing left to group by.
 */
export function groupingFaults(
  labels: readonly Token[],
  source: LabelSource | undefined,
  { templates }: Query,
  context: ServedLabels,
): QueryFault[] {
  const stillGroups = labels.some(({ text }) => text !== 'le' && source?.labels.has(text));
  const printed = templates.flatMap((template) => (template.cosmetic ? [] : template.labels.map(({ name }) => name)));
  return labels
    .filter(({ text }) => printed.includes(text) || (!stillGroups && text !== 'le'))
    .flatMap((label) => missingLabelFault(label, source, context) ?? [])
    .map((fault) => ({ ...fault, message: `${fault.message} The query cannot group by it.`, onlyGrouping: true }));
}

/** Whether a matcher rules out every series that lacks its label. `=~"$variable"` does not, when All is selected. */
export function needsLabel(matcher: Matcher): boolean {
  return !(matcher.operator === '=~' && matcher.value.variable) && matcherTest(matcher)?.('') === false;
}

/** The fault of a matcher on `le` or `quantile` that none of the metric's bounds passes. */
export function missingBoundFault(
  matcher: Matcher,
  metric: StoredMetric,
  served: ServedMetrics,
): QueryFault | undefined {
  const { role, name, family, bounds } = metric;
  const { label, value, span } = matcher;
  if (label.text !== (role === 'bucket' ? 'le' : 'quantile') || bounds.length === 0 || isRuntimeMetric(name))
    return undefined;
  const test = matcherTest(matcher);
  if (!test || value.text.includes(ANY) || served.boundTexts(name).some(test)) return undefined;
  const distance = (bound: { value: number }): number => Math.abs(bound.value - Number(value.text));
  const [nearest] = bounds
    .filter((bound) => Number.isFinite(distance(bound)))
    .sort((a, b) => distance(a) - distance(b));
  const noun = role === 'bucket' ? 'bucket' : 'quantile';
  return {
    reason: `no-${noun}`,
    confidence: 'sure',
    message: `${name} has no ${noun} with ${label.text}${matcher.operator}"${value.text}". It has ${bounds.map(({ text }) => text).join(', ')}.`,
    nearest: nearest?.text,
    metric: family,
    span,
  };
}
