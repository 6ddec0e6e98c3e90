import { PrombridgeError } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import type { Query, QueryFile } from './query.js';

export interface FindOptions {
  readonly limits?: Limits;
}

export const findQueries: (files: readonly QueryFile[], options?: FindOptions) => Query[] = () => {
  throw new PrombridgeError('PROMBRIDGE_UNFINISHED', 'the finder is not built yet');
};
