import { ReadError } from '../../../model/errors.js';
import type { Query, Variable } from '../query.js';
import type { Node } from '../../io/documents/node.js';
import { Datasources } from './datasources.js';
import { queriesAt } from './found.js';
import { annotationQueries, type Library, missingLibraryPanel, panelQueries } from './grafana-queries.js';
import { grafanaVariable, isPrometheusVariable } from './grafana-variables.js';
import { gridOf, layOut, panelTitle, type PanelSection, type Tile, wholeNumber } from './layout.js';
import { templatesIn } from './templates.js';

/** The old layout counts widths in twelfths and heights in pixels. */
const COLUMNS_PER_SPAN = 2;
const LINES_PER_PIXEL = 1 / 30;

export function isGrafanaDashboard(node: Node): boolean {
  const hasList = node.get('panels').kind === 'list' || node.get('rows').kind === 'list';
  return hasList || node.has('templating') || node.has('schemaVersion');
}

/** The library panels that an exported dashboard carries with it. */
export function exportedElements(root: Node): Node[] {
  const elements = root.get('__elements');
  return [...elements.fields().values(), ...elements.items()];
}

/** The queries of a dashboard in Grafana's classic schema, with `rows` or with a grid. */
export function grafanaQueries(root: Node, library: Library): Query[] {
  const { variables, datasources } = scopeOf(root);
  const { panels, placed } = layOut([...listAt(root, 'rows').map(oldRow), ...gridSections(listAt(root, 'panels'))]);
  const { file } = root.position();
  const dashboard = { title: root.get('title').text ?? file, file, panels };

  const ofPanels = placed.flatMap(({ node, panel }) => {
    const setting = { kind: 'panel', owner: panel.title, variables, dashboard, panel } as const;
    const reference = node.get('libraryPanel');
    const model = library.use(reference) ?? node;
    const isMissing = reference.kind === 'map' && listAt(model, 'targets').length === 0 && model === node;
    return isMissing ? [missingLibraryPanel(reference, setting)] : panelQueries(model, datasources, setting);
  });
  const ofVariables = root
    .get('templating', 'list')
    .items()
    .flatMap((node) => {
      const field = node.get('query', 'query').or(node.get('query'));
      if ((node.get('type').text ?? 'query') !== 'query' || field.kind !== 'scalar') return [];
      if (!isPrometheusVariable(datasources.language(node.get('datasource')), field)) return [];
      const templates = templatesIn('regex', [node.get('regex')]);
      return queriesAt(field, {
        kind: 'variable',
        owner: node.get('name').text ?? '',
        templates,
        variables,
        dashboard,
      });
    });
  const ofAnnotations = root
    .get('annotations', 'list')
    .items()
    .flatMap((node) => {
      if (datasources.language(node.get('datasource')) === 'other') return [];
      const setting = { kind: 'annotation', owner: node.get('name').text ?? '', variables, dashboard } as const;
      return annotationQueries(node.get('expr').or(node.get('target', 'expr')), node, setting);
    });
  return [...ofPanels, ...ofVariables, ...ofAnnotations];
}

function scopeOf(root: Node): { variables: Map<string, Variable>; datasources: Datasources } {
  const variables = declaredInputs(root.get('__inputs'));
  const datasources = new Datasources();
  for (const input of root.get('__inputs').items()) {
    datasources.declare(input.get('name').text, input.get('pluginId').text);
  }
  for (const node of root.get('templating', 'list').items()) {
    const { text: name = '' } = node.get('name');
    const { text: type } = node.get('type');
    if (type === 'datasource') datasources.declare(name, node.get('query').text);
    else variables.set(name, grafanaVariable(type, node));
  }
  return { variables, datasources };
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

/** A folded row holds its panels; an unfolded one is followed by them. */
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
