import { quote, ReadError } from '../../../model/errors.js';
import type { Limits } from '../../../model/limits.js';
import type { Query, Variable } from '../query.js';
import { readDocuments, templateOffset } from '../../io/documents/documents.js';
import type { Node } from '../../io/documents/node.js';
import type { SourceText } from '../../io/documents/source-text.js';
import { Datasources } from './datasources.js';
import { unreadableQuery } from './found.js';
import { Library, panelQueries } from './grafana-queries.js';
import { grafanaV2Queries, isGrafanaV2Dashboard } from './grafana-v2.js';
import { declaredInputs, exportedElements, grafanaQueries, isGrafanaDashboard } from './grafana.js';
import { panelTitle } from './layout.js';
import { isPersesDashboard, persesQueries } from './perses.js';
import { groupQueries, isRule, isRuleGroup, ruleQueries } from './rules.js';

/** A string that holds a whole dashboard or rule file, as in a ConfigMap. */
const EMBEDDED = /"(?:panels|rows|elements|targets|groups)"\s*:|^[ \t]*(?:groups|panels):|^[ \t]*- (?:alert|record):/m;

/** The ways in which an operator's resource can point at a dashboard without holding its text. */
const ELSEWHERE = ['url', 'grafanaCom', 'gzipJson', 'jsonnet', 'jsonnetLib', 'configMapRef', 'gzipConfigMapRef'];

/**
 * Looks through documents for dashboards, panels and rules. It knows them by their shape, not by what wraps them,
 * so API replies, Kubernetes lists and resources, and a chart's values need no code of their own.
 */
export class Search {
  private readonly library = new Library();
  /** Put off until all files are read, since a library panel may be in any of them. */
  private readonly readers: (() => Query[])[] = [];
  private readonly lonePanels: Node[] = [];

  constructor(private readonly limits: Limits) {}

  add(source: SourceText, name: string): void {
    const template = templateOffset(source.text);
    const found = this.readers.length;
    try {
      for (const root of readDocuments(source, name, this.limits)) {
        this.visit(root, name, declaredInputs(root.get('x-inputs')));
      }
    } catch (error) {
      if (template < 0 || !(error instanceof ReadError) || error.code === 'PROMBRIDGE_LIMIT') throw error;
      this.readers.length = found;
    }
    if (template < 0 || this.readers.length > found) return;
    const reason = 'it is a Helm or Jinja template. Render it, as with `helm template`, and pass the result';
    const kind = /^[ \t-]*(?:alert|record):/m.test(source.text) ? 'alert' : 'panel';
    this.found([unreadableQuery(source.positionAt(template), reason, { kind, owner: name })]);
  }

  queries(): Query[] {
    const queries = this.readers.flatMap((read) => read());
    const unused = this.lonePanels.filter((model) => !this.library.isUsed(model));
    return queries.concat(
      unused.flatMap((model) => {
        const owner = panelTitle(model.get('title'), model.get('id').text);
        return panelQueries(model, new Datasources(), { kind: 'panel', owner });
      }),
    );
  }

  private found(queries: Query[]): void {
    if (queries.length > 0) this.readers.push(() => queries);
  }

  private visit(node: Node, key: string, inputs: ReadonlyMap<string, Variable>): void {
    if (node.kind === 'scalar') this.visitText(node, key);
    else if (node.kind === 'list') for (const item of node.items()) this.visit(item, key, inputs);
    else if (isRuleGroup(node) || (key === 'groups' && node.has('rules'))) this.found(groupQueries(node, inputs));
    else if (isRule(node)) this.found(ruleQueries(node, inputs));
    else if (isPersesDashboard(node)) this.found(persesQueries(node));
    else if (isGrafanaV2Dashboard(node)) this.readers.push(() => grafanaV2Queries(node, this.library));
    else if (isGrafanaDashboard(node)) this.addDashboard(node);
    else if (isPanel(node.get('model')) || isPanel(node)) this.addPanel(node);
    else {
      this.found(outOfReach(node));
      for (const [name, value] of node.fields()) {
        // Kubernetes keeps a stale copy of a whole resource among its annotations.
        if (name !== 'metadata') this.visit(value, name, inputs);
      }
    }
  }

  private visitText(node: Node, key: string): void {
    const { text = '' } = node;
    const isFile = /\.(?:json|ya?ml|rules)$/.test(key) && /\bexpr\b/.test(text);
    const source = (isFile || (EMBEDDED.test(text) && !/\.(?:sh|py|js|md|\w+sonnet)$/.test(key))) && node.source();
    if (source) this.add(source, key);
  }

  private addDashboard(node: Node): void {
    for (const element of exportedElements(node)) this.addPanel(element);
    this.readers.push(() => grafanaQueries(node, this.library));
  }

  private addPanel(node: Node): void {
    const model = node.get('model').or(node);
    this.library.add(node.get('uid').or(model.get('libraryPanel', 'uid')).text, model);
    this.lonePanels.push(model);
  }
}

function isPanel(node: Node): boolean {
  return node
    .get('targets')
    .items()
    .some((target) => target.has('expr') || target.has('refId'));
}

/** The dashboards that a Kubernetes resource names or packs, but does not spell out. */
function outOfReach(resource: Node): Query[] {
  const { text: kind = '' } = resource.get('kind');
  const spec = resource.get('spec');
  const pointers = /^Grafana(?:Dashboard|LibraryPanel)$/.test(kind) && !spec.get('json').text ? ELSEWHERE : [];
  const packed = [...resource.get('binaryData').fields()].filter(([name]) => /\.(?:json|ya?ml)\b/.test(name));
  const owner = resource.get('metadata', 'name').text ?? kind;
  return [...pointers.map((name) => [name, spec.get(name)] as const), ...packed]
    .filter(([, field]) => field.kind !== 'missing')
    .map(([name, field]) => {
      const reason = `the dashboard is behind ${quote(name)} and not written out. Pass its JSON too`;
      return unreadableQuery(field.position(), reason, { kind: 'panel', owner });
    });
}
