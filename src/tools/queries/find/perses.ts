import type { Query, Variable } from '../query.js';
import { MISSING, type Node } from '../../io/documents/node.js';
import { queriesAt, type QueryContext } from './found.js';
import { gridOf, layOut, panelTitle, type PanelSection, type Tile } from './layout.js';
import { templatesIn } from './templates.js';

export function isPersesDashboard(node: Node): boolean {
  return node.get('panels').kind === 'map' && (node.has('layouts') || node.has('duration'));
}

/** The queries of a Perses dashboard's `spec`. */
export function persesQueries(spec: Node): Query[] {
  const definitions = spec
    .get('variables')
    .items()
    .map((node) => node.get('spec'));
  const variables = new Map(definitions.map((node) => [node.get('name').text ?? '', variableOf(node)]));
  const { panels, placed } = layOut(sectionsOf(spec));
  const { file } = spec.position();
  const dashboard = { title: spec.get('display', 'name').text ?? file, file, panels };

  const ofPanels = placed.flatMap(({ node, panel }) =>
    node
      .get('queries')
      .items()
      .flatMap((query) => {
        const settings = prometheusSettings(query.get('spec', 'plugin'));
        const templates = templatesIn('legend', [settings.get('seriesNameFormat')]);
        return queriesAt(settings.get('query'), {
          kind: 'panel',
          owner: panel.title,
          templates,
          variables,
          dashboard,
          panel,
        });
      }),
  );
  const ofVariables = definitions.flatMap((node) => {
    const settings = prometheusSettings(node.get('plugin'));
    const templates = templatesIn('label', [settings.get('labelName')]);
    const setting: QueryContext = {
      kind: 'variable',
      owner: node.get('name').text ?? '',
      templates,
      variables,
      dashboard,
    };
    const fields = [settings.get('expr'), ...settings.get('matchers').items()];
    const queries = fields.flatMap((field) => queriesAt(field, setting));
    // With no selector it lists a label of every series, and the label's name is all the query there is.
    return queries.length > 0 ? queries : queriesAt(settings.get('labelName'), setting);
  });
  return [...ofPanels, ...ofVariables];
}

function prometheusSettings(plugin: Node): Node {
  return plugin.get('kind').text?.startsWith('Prometheus') ? plugin.get('spec') : MISSING;
}

function variableOf(node: Node): Variable {
  const { text: value } = node.get('value');
  if (value !== undefined) return node.get('constant').text === 'true' ? { values: [value] } : { example: value };
  const values = node
    .get('plugin', 'spec', 'values')
    .items()
    .flatMap((item) => item.get('value').or(item).text ?? []);
  return values.length > 0 ? { values } : {};
}

function sectionsOf(spec: Node): PanelSection[] {
  const unplaced = new Map(spec.get('panels').fields());
  const sections = spec
    .get('layouts')
    .items()
    .map((layout) => ({
      title: layout.get('spec', 'display', 'title').text,
      tiles: layout
        .get('spec', 'items')
        .items()
        .flatMap((item) => {
          const key = item.get('content', '$ref').text?.replace('#/spec/panels/', '') ?? '';
          const panel = unplaced.get(key);
          unplaced.delete(key);
          return panel ? [tileOf(key, panel, item)] : [];
        }),
    }));
  return [...sections, { tiles: Array.from(unplaced, ([key, panel]) => tileOf(key, panel, MISSING)) }];
}

function tileOf(key: string, panel: Node, place: Node): Tile {
  const node = panel.get('spec');
  const type = node.get('plugin', 'kind').text ?? 'panel';
  return { node, title: panelTitle(node.get('display', 'name'), key), type, grid: gridOf(place) };
}
