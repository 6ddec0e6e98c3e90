import type { Change } from '../../diff/change.js';
import type { Query } from '../../queries/query.js';
import type { Mark, Verdict } from '../query-impact.js';

/** The changes that explain a different result, and the recording rules that pass them on. */
export interface Attribution {
  readonly causes: readonly Change[];
  readonly chain: readonly Query[];
}

/** One place in a query where a change shows. */
export interface Evidence extends Attribution {
  readonly kind:
    | 'error'
    | 'lost-input'
    | 'lost-label'
    | 'lost-filter'
    | 'lost-template-label'
    | 'old-unit'
    | 'counts-twice'
    | 'difference';
  readonly mark: Mark;
  /** The label that was lost. */
  readonly label?: string;
  /** A clause for the message: `jobs matches nothing now`. */
  readonly reason: string;
}

/**
 * How a result changed as a whole:
 * - `emptied`: it had data and can no longer have any;
 * - `empty-for-now`: it has no data on the new side, but the missing series may just not have occurred;
 * - `satisfied`: it is empty because the series that it reported as absent now exist;
 * - `always`: it depended on a condition, and now always has data;
 * - `appeared`: it was empty, and now can have data;
 * - `other-series`, `other-values`: it still has data, but not the same;
 * - `unproven`: its values are the same only if the parts of a split series add up, which is not known.
 */
export type ResultChange =
  'emptied' | 'empty-for-now' | 'satisfied' | 'always' | 'appeared' | 'other-series' | 'other-values' | 'unproven';

/** A verdict with its evidence, before it is put into words. */
export interface Diagnosis {
  readonly verdict: Verdict;
  readonly resultChange?: ResultChange;
  /** For an alert: the labels that its result no longer has. */
  readonly lostLabels?: readonly { readonly label: string; readonly cause: Change }[];
  /** The most important one is first. */
  readonly evidence: readonly Evidence[];
}

/** Looks up the diagnosis of a rule that has already been evaluated. */
export type RuleDiagnoses = (rule: Query) => Diagnosis | undefined;

export function mergeAttributions(parts: readonly Attribution[]): Attribution {
  const [first] = parts;
  if (first && parts.length === 1) return { causes: first.causes, chain: first.chain };
  return {
    causes: [...new Set(parts.flatMap(({ causes }) => causes))],
    chain: parts.find(({ chain }) => chain.length > 0)?.chain ?? [],
  };
}
