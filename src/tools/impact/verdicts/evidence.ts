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
    'error' | 'lost-input' | 'lost-label' | 'lost-filter' | 'lost-printed-label' | 'counts-twice' | 'difference';
  readonly mark: Mark;
  /** The label that was lost. */
  readonly label?: string;
  /** A clause for the message: `jobs matches nothing now`. */
  readonly reason: string;
}

/** How a result changed as a whole. It is `satisfied` when it is empty because what it looked for has arrived. */
export type ResultChange = 'emptied' | 'satisfied' | 'always' | 'appeared' | 'other-series' | 'other-values';

/** A verdict with its evidence, before it is put into words. */
export interface Diagnosis {
  readonly verdict: Verdict;
  readonly resultChange?: ResultChange;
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
