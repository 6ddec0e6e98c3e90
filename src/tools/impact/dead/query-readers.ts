import type { StoredMetric } from '../../diff/version-diff.js';
import type { Limits } from '../../../model/limits.js';
import { parseQuery, type ParsedQuery } from '../../queries/promql/parse.js';
import { nameToken, selectorsOf, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { isForOtherJob } from '../targets.js';
import { asLabelValues } from '../variables.js';
import { isRuntimeMetric } from './own-names.js';
import type { ServedMetrics } from './served-metrics.js';

/** A query with the selectors that may be for this service's jobs, and the served metrics that it reads. */
export interface MetricReader {
  readonly query: Query;
  readonly parsed: ParsedQuery;
  readonly selectors: readonly Selector[];
  readonly metrics: readonly StoredMetric[];
}

export function metricReaderOf(
  query: Query,
  served: ServedMetrics,
  jobs: readonly string[],
  limits?: Limits,
): MetricReader {
  const result = parseQuery(query, limits);
  const parsed =
    query.kind === 'variable' && result.forms
      ? { forms: result.forms.map((form) => asLabelValues(form, query)) }
      : result;
  const selectors = (parsed.forms ?? []).flatMap(selectorsOf).filter((selector) => !isForOtherJob(selector, jobs));
  const metrics = parsed.forms
    ? selectors.flatMap((selector) => served.selectedBy(selector))
    : served.namedIn(query.expr);
  return { query, parsed, selectors, metrics };
}

/** The jobs that queries name when they select this service's own metrics. */
export function jobsSeenIn(readers: readonly MetricReader[], served: ServedMetrics): string[] {
  const isOwn = (name = ''): boolean => served.metrics.has(name) && !isRuntimeMetric(name);
  const jobs = readers
    .flatMap(({ selectors }) => selectors)
    .flatMap((selector) => (isOwn(nameToken(selector)?.text) ? selector.matchers : []))
    .filter(({ label, operator, value }) => label.text === 'job' && operator === '=' && !value.variable);
  return [...new Set(jobs.map(({ value }) => value.text))];
}
