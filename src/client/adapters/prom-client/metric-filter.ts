import { PrombridgeError, showValue } from '../../../model/errors.js';
import { catchingRejections } from '../../../model/promises.js';

/** Whole names and patterns, or a function. They are matched against the name that the metric was registered under. */
export type MetricFilter = readonly (string | RegExp)[] | ((name: string) => boolean);

export interface FilterOptions {
  /** Serve only these. */
  readonly include?: MetricFilter;
  /** Serve all but these. It wins over `include`. */
  readonly exclude?: MetricFilter;
}

export function metricFilter({ include, exclude }: FilterOptions): (name: string) => boolean {
  const included = include === undefined ? () => true : matcher('include', include);
  const excluded = exclude === undefined ? () => false : matcher('exclude', exclude);
  return (name) => included(name) && !excluded(name);
}

function matcher(option: string, filter: MetricFilter): (name: string) => boolean {
  if (typeof filter === 'function') return catchingRejections(filter);
  const entries: unknown[] = [filter].flat();
  const names = new Set(entries.filter((entry) => typeof entry === 'string'));
  const patterns = entries.filter((entry) => typeof entry !== 'string');
  for (const pattern of patterns) {
    if (Object.prototype.toString.call(pattern) === '[object RegExp]') continue;
    const reason = `fromPromClient() needs ${option} to hold names and regular expressions, not ${showValue(pattern)}.`;
    throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
  }
  // `search`, because `test` on a global pattern carries a position from one name to the next.
  return (name) => names.has(name) || patterns.some((pattern) => name.search(pattern as RegExp) >= 0);
}
