import { quote } from '../../../model/errors.js';
import type { Query } from '../query.js';
import type { Node } from '../../io/documents/node.js';
import type { Datasources } from './datasources.js';
import { queriesAt, type QueryContext, unreadableQuery } from './found.js';
import { templatesIn } from './templates.js';

/** The library panels of all files. */
export class Library {
  private readonly models = new Map<string, Node>();
  private readonly used = new Set<Node>();

  add(uid: string | undefined, model: Node): void {
    if (uid !== undefined) this.models.set(uid, model);
  }

  use(reference: Node): Node | undefined {
    const model = this.models.get(reference.get('uid').text ?? '');
    if (model) this.used.add(model);
    return model;
  }

  isUsed(model: Node): boolean {
    return this.used.has(model);
  }
}

export function missingLibraryPanel(reference: Node, setting: QueryContext): Query {
  const name = reference.get('name').or(reference.get('uid')).text ?? '';
  const reason = `the library panel ${quote(name)} is in none of the files given. Export it and pass it too`;
  return unreadableQuery(reference.position(), reason, setting);
}

/** The queries of a panel in the classic schema, which library panels keep to. */
export function panelQueries(panel: Node, datasources: Datasources, setting: QueryContext): Query[] {
  const displayName = panel.get('fieldConfig', 'defaults', 'displayName');
  const targets = panel.get('targets');
  return (targets.kind === 'map' ? [targets] : targets.items())
    .filter((target) => datasources.language(target.get('datasource'), panel.get('datasource')) !== 'other')
    .flatMap((target) => targetQueries(target, displayName, setting));
}

export function targetQueries(target: Node, displayName: Node, setting: QueryContext): Query[] {
  const templates = templatesIn('legend', [target.get('legendFormat'), displayName]);
  return queriesAt(target.get('expr'), { ...setting, templates });
}

export function annotationQueries(expr: Node, options: Node, setting: QueryContext): Query[] {
  const templates = [
    ...templatesIn('legend', [options.get('titleFormat'), options.get('textFormat')]),
    ...templatesIn('label', [options.get('tagKeys')]),
  ];
  return queriesAt(expr, { ...setting, templates });
}
