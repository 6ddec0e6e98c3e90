import { MISSING, type Node } from '../../io/documents/node.js';
import type { Query, Variable } from '../query.js';
import { Datasources, languageOf, type QueryLanguage } from './datasources.js';
import type { QueryContext } from './found.js';
import { type DashboardFilter, filterTemplates } from './grafana-filters.js';
import {
  annotationQueries,
  classicPanel,
  missingLibraryPanel,
  type PanelModel,
  type PanelTarget,
  type PlacedPanel,
  placedPanelQueries,
} from './grafana-queries.js';
import { grafanaVariable, variableQueries } from './grafana-variables.js';
import { gridOf, layOut, panelTitle, type PanelSection, type Tile } from './layout.js';
import type { Library } from './library.js';

/** The variables of the dashboard, a row or a tab, together with those of everything around it. */
interface VariableScope {
  /** The definitions of its own variables. */
  readonly own: readonly Node[];
  readonly variables: ReadonlyMap<string, Variable>;
  readonly filters: readonly DashboardFilter[];
}

type ScopedSection = PanelSection & { readonly scope: VariableScope };

export function isGrafanaV2Dashboard(node: Node): boolean {
  return node.get('elements').kind === 'map' && (node.has('layout') || node.has('timeSettings'));
}

/** The queries of a dashboard's `spec` in Grafana's schema v2. */
export function grafanaV2Queries(spec: Node, library: Library): Query[] {
  const root = scopeOf(spec);
  const sections = allSections(spec, root);
  const scopes = new Map(sections.flatMap(({ tiles, scope }) => tiles.map(({ node }) => [node, scope])));
  const { panels, placed } = layOut(sections);
  const { file } = spec.position();
  const dashboard = { title: spec.get('title').text ?? file, file, panels };
  const named = (kind: Query['kind'], node: Node, { variables }: VariableScope): QueryContext => {
    return { kind, owner: node.get('spec', 'name').text ?? '', variables, dashboard };
  };

  const missing: Query[] = [];
  const models = placed.flatMap(({ node, panel }): PlacedPanel[] => {
    const { variables, filters } = scopes.get(node) ?? root;
    const context = { kind: 'panel', owner: panel.title, variables, dashboard, panel } as const;
    const reference = node.get('libraryPanel');
    if (reference.kind !== 'map') return [{ model: panelOf(node), context, filters }];
    const shared = library.use(reference);
    if (!shared) missing.push(missingLibraryPanel(reference, context));
    return shared ? [{ model: classicPanel(shared, new Datasources()), context, filters }] : [];
  });
  const ofVariables = [...new Set(sections.map(({ scope }) => scope))].flatMap((scope) =>
    scope.own.flatMap((node) => {
      const query = node.get('spec', 'query');
      const settings = query.get('spec');
      const field = settings.get('query').or(settings.get('__legacyStringValue')).or(settings.get('expr'));
      return variableQueries(field, node.get('spec'), languageOfQuery(query), named('variable', node, scope));
    }),
  );
  const ofAnnotations = spec
    .get('annotations')
    .items()
    .flatMap((node) => {
      const query = node.get('spec', 'query');
      const options = node.get('spec', 'legacyOptions').or(query.get('spec'));
      if (languageOfQuery(query) === 'other') return [];
      const expr = query.get('spec', 'expr').or(options.get('expr'));
      return annotationQueries(expr, options, named('annotation', node, root));
    });
  return [...missing, ...placedPanelQueries(models), ...ofVariables, ...ofAnnotations];
}

function scopeOf(holder: Node, outer?: VariableScope): VariableScope {
  const own = holder.get('variables').items();
  const variables = new Map(outer?.variables);
  const filters = [...(outer?.filters ?? [])];
  for (const node of own) {
    const type = (node.get('kind').text ?? '').replace(/Variable$/, '').toLowerCase();
    const settings = node.get('spec');
    variables.set(settings.get('name').text ?? '', grafanaVariable(type === 'text' ? 'textbox' : type, settings));
    if (languageOf(node.get('group').or(settings.get('datasource', 'type')).text ?? '') === 'other') continue;
    const datasource = node.get('datasource').or(settings.get('datasource'));
    filters.push({ datasource, templates: filterTemplates(type, settings) });
  }
  return { own, variables, filters };
}

/** The plugin is in `group` from v2beta1 on, and in `kind` before. */
function pluginOf(node: Node): string {
  return node.get('group').or(node.get('kind')).text ?? '';
}

function languageOfQuery(query: Node): QueryLanguage {
  return languageOf(pluginOf(query));
}

function panelOf(element: Node): PanelModel {
  const data = element.get('data', 'spec');
  const targets = data
    .get('queries')
    .items()
    .map((node): PanelTarget => {
      const query = node.get('spec', 'query');
      return {
        settings: query.get('spec'),
        refId: node.get('spec', 'refId').text,
        hidden: node.get('spec', 'hidden').text === 'true',
        datasource: query.get('datasource').or(node.get('spec', 'datasource')),
        language: languageOfQuery(query),
      };
    });
  const transformations = data
    .get('transformations')
    .items()
    .map((node) => ({ id: node.get('spec', 'id').text ?? pluginOf(node), settings: node.get('spec') }));
  return { id: element.get('id').text, targets, transformations, visualization: element.get('vizConfig', 'spec') };
}

/** The sections of the layout, and then one for the elements that the layout leaves out. */
function allSections(spec: Node, root: VariableScope): ScopedSection[] {
  const unplaced = new Map(spec.get('elements').fields());

  function sectionsOf(holder: Node, scope: VariableScope, title?: string): ScopedSection[] {
    const layout = holder.get('layout', 'spec');
    const tiles = layout
      .get('items')
      .items()
      .flatMap((item) => {
        const { text: name = '' } = item.get('spec', 'element', 'name');
        const element = unplaced.get(name);
        unplaced.delete(name);
        return element ? [tileOf(element, item.get('spec'))] : [];
      });
    const parts = layout
      .get('rows')
      .or(layout.get('tabs'))
      .items()
      .map((part) => part.get('spec'));
    const nested = parts.flatMap((part) => sectionsOf(part, scopeOf(part, scope), part.get('title').text));
    return [{ title, tiles, scope }, ...nested];
  }

  const sections = sectionsOf(spec, root);
  return [...sections, { tiles: Array.from(unplaced.values(), (element) => tileOf(element, MISSING)), scope: root }];
}

function tileOf(element: Node, place: Node): Tile {
  const node = element.get('spec');
  const type = pluginOf(node.get('vizConfig')) || 'panel';
  return { node, title: panelTitle(node.get('title'), node.get('id').text), type, grid: gridOf(place) };
}
