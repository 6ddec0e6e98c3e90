import { MISSING, type Node } from '../../io/documents/node.js';
import type { Query, Variable } from '../query.js';
import { columnsAt } from './columns.js';
import { queriesAt, type QueryContext } from './found.js';
import { gridOf, layOut, panelTitle, type PanelSection, type Tile } from './layout.js';
import type { Library } from './library.js';
import { templatesIn } from './templates.js';

/** The settings of a table or a stat chart that name a label. */
const PANEL_COLUMNS = ['columnSettings.name', 'transforms.spec.columns', 'transforms.spec.column', 'metricLabel'];

type Scope = Pick<QueryContext, 'variables' | 'dashboard' | 'panel'>;

/** Accepts a whole Dashboard resource, or only its `spec`. */
export function isPersesDashboard(node: Node): boolean {
  const spec = node.get('spec').or(node);
  return spec.get('panels').kind === 'map' && (spec.has('layouts') || spec.has('duration'));
}

/** A variable that is a resource of its own, for all dashboards of a project or of the server. */
export function isPersesVariable(node: Node): boolean {
  return /^(?:Global)?Variable$/.test(node.get('kind').text ?? '') && node.get('spec', 'spec').kind === 'map';
}

/** The queries of a standalone variable. Its values go into the library, for the dashboards that use it. */
export function persesVariableQueries(resource: Node, library: Library): Query[] {
  const { text: name = '' } = resource.get('metadata', 'name');
  const settings = resource.get('spec', 'spec');
  library.addVariable(resource.get('metadata', 'project').text, name, variableOf(settings));
  return listQueries(settings, name, {});
}

export function persesQueries(resource: Node, library: Library): Query[] {
  const spec = resource.get('spec').or(resource);
  const definitions = spec
    .get('variables')
    .items()
    .map((node) => [node.get('spec', 'name').text ?? '', node.get('spec')] as const);
  const variables = new Map(library.variablesOf(resource.get('metadata', 'project').text));
  for (const [name, settings] of definitions) variables.set(name, variableOf(settings));
  const { panels, placed } = layOut(sectionsOf(spec));
  const { file } = spec.position();
  const scope = { variables, dashboard: { title: spec.get('display', 'name').text ?? file, file, panels } };
  return [
    ...placed.flatMap(({ node, panel }) => [
      ...seriesQueries(node, panel.title, { ...scope, panel }),
      ...eventQueries(node, scope),
    ]),
    ...definitions.flatMap(([name, settings]) => listQueries(settings, name, scope)),
    ...eventQueries(spec, scope),
  ];
}

function seriesQueries(panel: Node, owner: string, scope: Scope): Query[] {
  const columns = columnsAt(panel.get('plugin', 'spec'), PANEL_COLUMNS, { usedBy: "the panel's settings" });
  return panel
    .get('queries')
    .items()
    .flatMap((query) => {
      const settings = prometheusSettings(query.get('spec'));
      const templates = [...templatesIn('legend', [settings.get('seriesNameFormat')]), ...columns];
      return queriesAt(settings.get('query'), { kind: 'panel', owner, templates, ...scope });
    });
}

/** The annotations of a dashboard or a panel. */
function eventQueries(holder: Node, scope: Scope): Query[] {
  return holder
    .get('annotations')
    .items()
    .flatMap((node) => {
      const annotation = node.get('spec').or(node);
      const settings = prometheusSettings(annotation);
      const templates = [
        ...templatesIn('legend', [settings.get('title'), settings.get('legend')]),
        ...templatesIn('label', settings.get('tags').items()),
      ];
      const owner = annotation.get('display', 'name').text ?? '';
      return queriesAt(settings.get('expr'), { kind: 'annotation', owner, templates, ...scope });
    });
}

/** The queries that give a list variable its options. */
function listQueries(variable: Node, owner: string, scope: Scope): Query[] {
  const settings = prometheusSettings(variable);
  const templates = templatesIn('label', [settings.get('labelName')]);
  const context: QueryContext = { kind: 'variable', owner, templates, ...scope };
  const fields = [settings.get('expr'), ...settings.get('matchers').items()];
  const queries = fields.flatMap((field) => queriesAt(field, context));
  // Without a selector it lists that label of every series, so the label name is the whole query.
  return queries.length > 0 ? queries : queriesAt(settings.get('labelName'), context);
}

function prometheusSettings(holder: Node): Node {
  const plugin = holder.get('plugin');
  return plugin.get('kind').text?.startsWith('Prometheus') ? plugin.get('spec') : MISSING;
}

function variableOf(node: Node): Variable {
  const { text: value } = node.get('value');
  if (value !== undefined) return node.get('constant').text === 'true' ? { values: [value] } : { example: value };
  const values = node
    .get('plugin', 'spec', 'values')
    .items()
    .flatMap((item) => item.get('value').or(item).text ?? []);
  const all = node.get('allowAllValue').text === 'true' && node.get('customAllValue').text;
  return values.length > 0 ? { values: all ? [...values, all] : values } : {};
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
