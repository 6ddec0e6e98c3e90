import { PrombridgeError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { Query, Span } from '../query.js';
import type { Expr } from './syntax.js';

/** One tree for each way that the query's variables can shape it, or the reason why there is none. */
export type ParsedQuery =
  | { readonly forms: readonly Expr[]; readonly problem?: undefined }
  | { readonly forms?: undefined; readonly problem: string; readonly span?: Span };

/** Throws a `ReadError` only past a limit. */
export const parseQuery: (query: Query, limits?: Limits) => ParsedQuery = () => {
  throw new PrombridgeError('PROMBRIDGE_UNFINISHED', 'the parser is not built yet');
};
