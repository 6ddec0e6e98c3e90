import type { Labels } from '../../../model/labels.js';
import type { Confidence } from '../change.js';
import type { StoredFamily } from '../stored-family.js';
import type { Side } from '../version-diff.js';

/** An old family and its successor. */
export interface Pair {
  readonly before: StoredFamily;
  readonly after: StoredFamily;
  /** Absent when the family simply kept its name. */
  readonly confidence?: Confidence;
  /** On each side where the pair is only a part of the family, the label values that select that part. */
  readonly selects?: Readonly<Partial<Record<Side, Labels>>>;
  /** The declared factor from old values to new ones. */
  readonly factor?: number;
}

export const OTHER_SIDE = { before: 'after', after: 'before' } as const;

/** A new name for a family that the new exposition also serves as `of`. */
export interface Alias {
  readonly family: StoredFamily;
  readonly of: StoredFamily;
  readonly confidence: Confidence;
}
