import type { Query, Variable } from '../query.js';
import { MISSING, type Node } from '../../io/documents/node.js';
import { Datasources, type QueryLanguage, languageOf } from './datasources.js';
import { queriesAt, type QueryContext } from './found.js';
import {
  annotationQueries,
  type Library,
  missingLibraryPanel,
  panelQueries,
  targetQueries,
} from './grafana-queries.js';
import { grafanaVariable, isPrometheusVariable } from './grafana-variables.js';
import { gridOf, layOut, panelTitle, type PanelSection, type Tile } from './layout.js';
import { templatesIn } from './templates.js';

export function isGrafanaV2Dashboard(node: Node): boolean {
  return node.get('elements').kind === 'map' && (node.has('layout') || node.has('timeSettings'));
}

/** The queries of a dashboard's `spec` in Grafana's schema v2. */
export function grafanaV2Queries(spec: Node, library: Library): Query[] {
  const variables = new Map(spec.get('variables').items().map(variableOf));
  const { panels, placed } = layOut(allSections(spec));
  const { file } = spec.position();
  const dashboard = { title: spec.get('title').text ?? file, file, panels };
  const named = (kind: Query['kind'], node: Node): QueryContext => {
    return { kind, owner: node.get('spec', 'name').text ?? '', variables, dashboard };
  };

  const ofPanels = placed.flatMap(({ node, panel }) =>
    elementQueries(node, library, { kind: 'panel', owner: panel.title, variables, dashboard, panel }),
  );
  const ofVariables = spec
    .get('variables')
    .items()
    .flatMap((node) => {
      const query = node.get('spec', 'query');
      const field = query
        .get('spec', 'query')
        .or(query.get('spec', '__legacyStringValue'))
        .or(query.get('spec', 'expr'));
      if (!isPrometheusVariable(dialectOfQuery(query), field)) return [];
      const templates = templatesIn('regex', [node.get('spec', 'regex')]);
      return queriesAt(field, { ...named('variable', node), templates });
    });
  const ofAnnotations = spec
    .get('annotations')
    .items()
    .flatMap((node) => {
      const query = node.get('spec', 'query');
      const options = node.get('spec', 'legacyOptions').or(query.get('spec'));
      if (dialectOfQuery(query) === 'other') return [];
      return annotationQueries(query.get('spec', 'expr').or(options.get('expr')), options, named('annotation', node));
    });
  return [...ofPanels, ...ofVariables, ...ofAnnotations];
}

function variableOf(node: Node): [string, Variable] {
  const type = node
    .get('kind')
    .text?.replace(/Variable$/, '')
    .toLowerCase();
  return [node.get('spec', 'name').text ?? '', grafanaVariable(type, node.get('spec'))];
}

/** The plugin is `group` from v2beta1 on, and `kind` before. */
function dialectOfQuery(query: Node): QueryLanguage {
  return languageOf(query.get('group').or(query.get('kind')).text ?? '');
}

function elementQueries(element: Node, library: Library, setting: QueryContext): Query[] {
  const reference = element.get('libraryPanel');
  if (reference.kind === 'map') {
    const model = library.use(reference);
    return model ? panelQueries(model, new Datasources(), setting) : [missingLibraryPanel(reference, setting)];
  }
  const displayName = element.get('vizConfig', 'spec', 'fieldConfig', 'defaults', 'displayName');
  return element
    .get('data', 'spec', 'queries')
    .items()
    .map((node) => node.get('spec', 'query'))
    .filter((query) => dialectOfQuery(query) !== 'other')
    .flatMap((query) => targetQueries(query.get('spec'), displayName, setting));
}

/** The layout's sections, then the elements that it leaves out. */
function allSections(spec: Node): PanelSection[] {
  const unplaced = new Map(spec.get('elements').fields());

  function sectionsOf(layout: Node, title?: string): PanelSection[] {
    const tiles = layout
      .get('spec', 'items')
      .items()
      .flatMap((item) => {
        const { text: name = '' } = item.get('spec', 'element', 'name');
        const element = unplaced.get(name);
        unplaced.delete(name);
        return element ? [tileOf(element, item.get('spec'))] : [];
      });
    const parts = layout.get('spec', 'rows').or(layout.get('spec', 'tabs')).items();
    const nested = parts.flatMap((part) => sectionsOf(part.get('spec', 'layout'), part.get('spec', 'title').text));
    return [{ title, tiles }, ...nested];
  }

  const sections = sectionsOf(spec.get('layout'));
  return [...sections, { tiles: Array.from(unplaced.values(), (element) => tileOf(element, MISSING)) }];
}

function tileOf(element: Node, place: Node): Tile {
  const node = element.get('spec');
  const type = node.get('vizConfig', 'group').or(node.get('vizConfig', 'kind')).text ?? 'panel';
  return { node, title: panelTitle(node.get('title'), node.get('id').text), type, grid: gridOf(place) };
}
