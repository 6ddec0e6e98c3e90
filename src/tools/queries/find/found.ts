import type { Position } from '../../../model/errors.js';
import type { Query, Variable } from '../query.js';
import type { Node } from '../../io/documents/node.js';

/** What is known about a query from its place in the file. */
export type QueryContext = Pick<Query, 'kind' | 'owner'> &
  Partial<Pick<Query, 'templates' | 'copies' | 'hidden' | 'variables' | 'ruleLabels' | 'dashboard' | 'panel'>>;

const NO_VARIABLES: ReadonlyMap<string, Variable> = new Map();

/** The query in a field. There is none if the field is absent or blank, as in an unfinished panel. */
export function queriesAt(field: Node, context: QueryContext): Query[] {
  if (field.kind === 'missing') return [];
  const source = field.source();
  if (!source)
    return [
      unreadableQuery(field.position(), 'it is a list or a map instead of text. Is the file a template?', context),
    ];
  const start = source.text.search(/\S/);
  if (start < 0) return [];
  const { file, line, column } = source.positionAt(start);
  return [{ file, line, column, expr: source.text, source, ...withDefaults(context) }];
}

export function unreadableQuery(position: Position, reason: string, context: QueryContext): Query {
  return { ...position, expr: '', unreadable: reason, ...withDefaults(context) };
}

function withDefaults(context: QueryContext): QueryContext & Pick<Query, 'templates' | 'variables'> {
  return { ...context, templates: context.templates ?? [], variables: context.variables ?? NO_VARIABLES };
}
