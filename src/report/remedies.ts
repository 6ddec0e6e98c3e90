import type { Change, ChangeId } from '../diff/change.js';
import type { Remedy } from './report.js';

export interface RemedyContext {
  /** The `prombridge fix` command for this comparison, if any query is harmed by the change. */
  readonly fixCommand?: string;
  /** The metrics whose unit changed. Renaming them in a query would show the wrong numbers. */
  readonly rescaled: ReadonlySet<string>;
}

const FIXABLE: readonly ChangeId[] = [
  'metric-renamed',
  'label-renamed',
  'label-value-respelled',
  'bucket-respelled',
  'quantile-respelled',
];

const CONVERT = advice('Convert by hand', 'the unit changed, so edit the name, factors and thresholds together');
const REPLACE = advice('Replace what is gone', 'restore it, edit the queries, or declare its new name under "renames"');

const BY_HAND: Partial<Record<ChangeId, Remedy>> = {
  'unit-changed': CONVERT,
  'metric-removed': REPLACE,
  'label-removed': REPLACE,
  'bucket-removed': advice('Keep the bound', 'add it back to the buckets of the histogram'),
  'quantile-removed': advice('Keep the quantile', 'add it back to the percentiles of the summary'),
  'metric-aliased': advice('Count once', 'make each query select only one of the two names'),
};

/** What the user can do about a change, the least work first. */
export function remediesFor(change: Change, { fixCommand, rescaled }: RemedyContext): Remedy[] {
  if (change.id === 'scrape-fails') return [advice('See every fault', 'run prombridge lint on the endpoint')];
  const remedies: Remedy[] = [];
  if (change.id === 'metric-renamed' && change.to === `${change.metric}_total`) {
    remedies.push({ goal: 'Keep the name', action: "new Registry({ naming: 'legacy' })", isCode: true });
  }
  if (fixCommand === undefined) return remedies;
  if (!FIXABLE.includes(change.id)) return [BY_HAND[change.id] ?? []].flat();
  if (change.id === 'metric-renamed' && rescaled.has(change.metric)) return [...remedies, CONVERT];
  if (change.confidence === 'likely') {
    return [
      ...remedies,
      advice('Confirm the guess', 'declare it under "renames" in the configuration, and fix will apply it'),
    ];
  }
  return [...remedies, { goal: 'Move queries', action: fixCommand, isCode: true }];
}

function advice(goal: string, action: string): Remedy {
  return { goal, action, isCode: false };
}
