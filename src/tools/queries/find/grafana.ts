import { ReadError } from '../../../model/errors.js';
import type { Query, Variable } from '../query.js';
import type { Node } from '../../io/documents/node.js';
import { Datasources } from './datasources.js';
import { type DashboardFilter, filterTemplates } from './grafana-filters.js';
import {
  annotationQueries,
  classicPanel,
  missingLibraryPanel,
  type PlacedPanel,
  placedPanelQueries,
} from './grafana-queries.js';
import { grafanaVariable, variableQueries } from './grafana-variables.js';
import { gridOf, layOut, panelTitle, type PanelSection, type Tile, wholeNumber } from './layout.js';
import type { Library } from './library.js';

/** The old layout counts widths in twelfths and heights in pixels. */
const COLUMNS_PER_SPAN = 2;
const LINES_PER_PIXEL = 1 / 30;

export function isGrafanaDashboard(node: Node): boolean {
  const hasList = node.get('panels').kind === 'list' || node.get('rows').kind === 'list';
  return hasList || node.has('templating') || node.has('schemaVersion');
}

/** Many other files have `rows` or a `schemaVersion`, and those must still be searched. */
export function hasGrafanaParts(node: Node): boolean {
  const panels = [node, ...node.get('rows').items()].flatMap((each) => each.get('panels').items());
  return (
    node.has('templating') ||
    node.has('__elements') ||
    node.get('annotations').has('list') ||
    panels.some((panel) => ['targets', 'type', 'panels', 'libraryPanel'].some((key) => panel.has(key)))
  );
}

export function isPanel(node: Node): boolean {
  const targets = node.get('targets').items();
  return targets.some((target) => target.has('expr') || target.has('refId'));
}

/** The library panels that an exported dashboard includes. */
export function exportedElements(root: Node): Node[] {
  return root.get('__elements').children();
}

/** The queries of a dashboard in Grafana's classic schema, with `rows` or with a grid. */
export function grafanaQueries(root: Node, library: Library): Query[] {
  const { variables, datasources } = scopeOf(root);
  const filters = filtersOf(root, datasources);
  const { panels, placed } = layOut([...listAt(root, 'rows').map(oldRow), ...gridSections(listAt(root, 'panels'))]);
  const { file } = root.position();
  const dashboard = { title: root.get('title').text ?? file, file, panels };

  const missing: Query[] = [];
  const models = placed.map(({ node, panel }): PlacedPanel => {
    const context = { kind: 'panel', owner: panel.title, variables, dashboard, panel } as const;
    const reference = node.get('libraryPanel');
    const shared = library.use(reference);
    const model = { ...classicPanel(shared ?? node, datasources), id: node.get('id').text };
    const isMissing = reference.kind === 'map' && !shared && model.targets.length === 0;
    if (isMissing) missing.push(missingLibraryPanel(reference, context));
    return { model, context, filters };
  });
  const ofVariables = definitionsOf(root).flatMap((node) => {
    if ((node.get('type').text ?? 'query') !== 'query') return [];
    const field = node.get('query', 'query').or(node.get('query'));
    const context = { kind: 'variable', owner: node.get('name').text ?? '', variables, dashboard } as const;
    return variableQueries(field, node, datasources.language(node.get('datasource')), context);
  });
  const ofAnnotations = root
    .get('annotations', 'list')
    .items()
    .flatMap((node) => {
      if (datasources.language(node.get('datasource')) === 'other') return [];
      const context = { kind: 'annotation', owner: node.get('name').text ?? '', variables, dashboard } as const;
      return annotationQueries(node.get('expr').or(node.get('target', 'expr')), node, context);
    });
  return [...missing, ...placedPanelQueries(models), ...ofVariables, ...ofAnnotations];
}

function scopeOf(root: Node): { variables: Map<string, Variable>; datasources: Datasources } {
  const variables = declaredInputs(root.get('__inputs'));
  const datasources = new Datasources();
  for (const input of root.get('__inputs').items()) {
    datasources.declare(input.get('name').text, input.get('pluginId').text);
  }
  for (const node of definitionsOf(root)) {
    const { text: name = '' } = node.get('name');
    const { text: type = 'query' } = node.get('type');
    if (type === 'datasource') datasources.declare(name, node.get('query').text);
    else variables.set(name, grafanaVariable(type, node));
  }
  return { variables, datasources };
}

function definitionsOf(root: Node): Node[] {
  return root.get('templating', 'list').items();
}

function filtersOf(root: Node, datasources: Datasources): DashboardFilter[] {
  return definitionsOf(root)
    .filter((node) => datasources.language(node.get('datasource')) !== 'other')
    .map((node) => ({
      datasource: node.get('datasource'),
      templates: filterTemplates(node.get('type').text ?? '', node),
    }));
}

/** Placeholders that are filled in on import. Their values are only defaults. */
export function declaredInputs(list: Node): Map<string, Variable> {
  return new Map(list.items().map((input) => [input.get('name').text ?? '', { example: input.get('value').text }]));
}

function listAt(node: Node, key: string): Node[] {
  const list = node.get(key);
  if (list.kind === 'list' || list.kind === 'missing') return list.items().filter(({ kind }) => kind === 'map');
  throw new ReadError(list.position(), `"${key}" must be a list in a Grafana dashboard`);
}

function oldRow(row: Node): PanelSection {
  const tiles = listAt(row, 'panels').map((node) => {
    const w = wholeNumber(node.get('span'), COLUMNS_PER_SPAN);
    const h = wholeNumber(node.get('height'), LINES_PER_PIXEL) ?? wholeNumber(row.get('height'), LINES_PER_PIXEL);
    return { ...tileOf(node), grid: { w, h } };
  });
  return { title: row.get('title').text, tiles };
}

/** A collapsed row contains its panels. An open row is followed by them. */
function gridSections(nodes: readonly Node[]): PanelSection[] {
  const sections: PanelSection[] = [{ tiles: [] }];
  const tiles = nodes.map(tileOf);
  if (tiles.every(({ grid }) => grid.y !== undefined)) tiles.sort((a, b) => (a.grid.y ?? 0) - (b.grid.y ?? 0));
  for (const tile of tiles) {
    if (tile.type !== 'row' && !tile.node.has('panels')) sections.at(-1)?.tiles.push(tile);
    else sections.push({ title: tile.node.get('title').text ?? '', tiles: listAt(tile.node, 'panels').map(tileOf) });
  }
  return sections;
}

function tileOf(node: Node): Tile {
  const title = panelTitle(node.get('title').or(node.get('libraryPanel', 'name')), node.get('id').text);
  return { node, title, type: node.get('type').text ?? 'panel', grid: gridOf(node.get('gridPos')) };
}
