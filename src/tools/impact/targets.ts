import { matcherTest } from '../queries/promql/matchers.js';
import type { Selector } from '../queries/promql/syntax.js';

/** The labels that the Prometheus Operator and the usual Kubernetes scrape configurations put on every target. */
export const KUBERNETES_LABELS = ['namespace', 'pod', 'container', 'service', 'endpoint'];

/** The labels that Prometheus adds when it scrapes. A metric's own label of such a name is stored as `exported_…`. */
export interface TargetLabelNames {
  /** `job`, `instance` and the configured ones. */
  readonly certain: ReadonlySet<string>;
  /** Those, and the labels that Kubernetes setups add. A configured list, even an empty one, rules the latter out. */
  readonly possible: ReadonlySet<string>;
}

export function targetLabelNames(configured: readonly string[] | undefined): TargetLabelNames {
  const certain = new Set(['job', 'instance', ...(configured ?? [])]);
  return { certain, possible: configured ? certain : new Set([...certain, ...KUBERNETES_LABELS]) };
}

/** Whether a selector's matchers on `job` reject all of these jobs. Without any job given, no selector does. */
export function isForOtherJob({ matchers }: Selector, job?: string | readonly string[]): boolean {
  if (!job?.length) return false;
  const jobs = typeof job === 'string' ? [job] : job;
  const tests = matchers.flatMap((matcher) => (matcher.label.text === 'job' && matcherTest(matcher)) || []);
  return !jobs.some((name) => tests.every((test) => test(name)));
}
