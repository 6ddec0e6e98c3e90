import type { Query } from '../queries/query.js';

/** A query as plain data: its position, its owner and its text. */
export type LocatedQuery = Pick<Query, 'file' | 'line' | 'column' | 'kind' | 'owner' | 'expr'>;

export function located({ file, line, column, kind, owner, expr }: Query): LocatedQuery {
  return { file, line, column, kind, owner, expr };
}
