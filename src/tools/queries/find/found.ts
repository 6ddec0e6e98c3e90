import type { Position } from '../../../model/errors.js';
import type { Query, Variable } from '../query.js';
import type { Node } from '../../io/documents/node.js';

/** What the place where a query stands says about it. */
export type QueryContext = Pick<Query, 'kind' | 'owner'> &
  Partial<Pick<Query, 'templates' | 'variables' | 'ruleLabels' | 'dashboard' | 'panel'>>;

const NO_VARIABLES: ReadonlyMap<string, Variable> = new Map();

/** The query that a field holds: none if the field is absent or blank, as it is in a panel that was never finished. */
export function queriesAt(field: Node, setting: QueryContext): Query[] {
  if (field.kind === 'missing') return [];
  const source = field.source();
  if (!source)
    return [unreadableQuery(field.position(), 'it is a list or a map, perhaps a template, and not text', setting)];
  const start = source.text.search(/\S/);
  if (start < 0) return [];
  const { file, line, column } = source.positionAt(start);
  const { kind, owner, templates = [], variables = NO_VARIABLES, ruleLabels, dashboard, panel } = setting;
  return [
    { file, line, column, kind, owner, expr: source.text, source, templates, variables, ruleLabels, dashboard, panel },
  ];
}

export function unreadableQuery(position: Position, reason: string, setting: QueryContext): Query {
  return { ...position, expr: '', unreadable: reason, templates: [], variables: NO_VARIABLES, ...setting };
}
