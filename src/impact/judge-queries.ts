import type { Diff } from '../diff/view.js';
import { PrombridgeError } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import type { Judgement, Query } from './judgement.js';

export interface JudgeOptions {
  /** The labels that Prometheus adds at scrape time, besides `job` and `instance`. */
  readonly targetLabels?: readonly string[];
  readonly limits?: Limits;
}

export const judgeQueries: (queries: readonly Query[], diff: Diff, options?: JudgeOptions) => Judgement[] = () => {
  throw new PrombridgeError('PROMBRIDGE_UNFINISHED', 'the judge is not built yet');
};
