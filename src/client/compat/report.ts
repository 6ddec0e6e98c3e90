import { type Problem, quote } from '../../model/errors.js';
import { warnOncePerCause } from '../registry/problems.js';

/** prom-client's API has no `onProblem`, so the drop-in gives one process warning per cause. */
export const warn = warnOncePerCause();

/** Reports a fault that prom-client accepted and that the drop-in has repaired. */
export function warnAboutMetric(code: Problem['code'], type: string, metric: string, what: string): void {
  warn({ code, metric, message: `${type} ${quote(metric)} ${what}.` });
}
