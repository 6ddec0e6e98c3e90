import { quote } from '../../../model/errors.js';
import type { Node } from '../../io/documents/node.js';
import type { Query, Template } from '../query.js';
import { itemsOrSelf } from './columns.js';
import { type Datasources, mayBeSameDatasource, type QueryLanguage } from './datasources.js';
import { queriesAt, type QueryContext, unreadableQuery } from './found.js';
import { displayTemplates, type PanelDisplay, textsUnder } from './grafana-display.js';
import type { DashboardFilter } from './grafana-filters.js';
import { templatesIn } from './templates.js';

/** A Grafana panel, whichever schema it was written in. */
export interface PanelModel extends PanelDisplay {
  readonly id: string | undefined;
  readonly targets: readonly PanelTarget[];
}

export interface PanelTarget {
  /** Holds `expr`, `legendFormat` and `format`. */
  readonly settings: Node;
  readonly refId: string | undefined;
  readonly hidden: boolean;
  /** The datasource that Grafana runs it on. */
  readonly datasource: Node;
  readonly language: QueryLanguage;
}

/** A panel at its place in a dashboard. */
export interface PlacedPanel {
  readonly model: PanelModel;
  readonly context: QueryContext;
  readonly filters: readonly DashboardFilter[];
}

/** Reads a panel in the classic schema, which library panels always use. */
export function classicPanel(panel: Node, datasources: Datasources): PanelModel {
  const targets = itemsOrSelf(panel.get('targets')).map((settings): PanelTarget => {
    const datasource = datasources.ofTarget(settings.get('datasource'), panel.get('datasource'));
    const [refId, hidden] = [settings.get('refId').text, settings.get('hide').text === 'true'];
    return { settings, refId, hidden, datasource, language: datasources.language(datasource) };
  });
  const transformations = itemsOrSelf(panel.get('transformations')).map((settings) => {
    return { id: settings.get('id').text ?? '', settings };
  });
  return { id: panel.get('id').text, targets, transformations, visualization: panel };
}

/** The queries of a classic panel that is in no dashboard. */
export function panelQueries(panel: Node, datasources: Datasources, context: QueryContext): Query[] {
  return placedPanelQueries([{ model: classicPanel(panel, datasources), context, filters: [] }]);
}

/** The queries of all panels of one dashboard. */
export function placedPanelQueries(panels: readonly PlacedPanel[]): Query[] {
  const borrowers = panels.filter(({ model }) => model.targets.some(({ settings }) => settings.has('panelId')));
  return panels.flatMap(({ model, context, filters }) => {
    // With the "-- Dashboard --" datasource, a panel shows the results of another one.
    const borrowed = borrowers
      .filter((other) => other.model !== model && other.model.targets.some((target) => borrows(target, model)))
      .flatMap((other) =>
        panelTemplates(other.model, model.targets).map((template): Template => {
          return { ...template, usedBy: `${template.usedBy ?? 'the display name'} in ${quote(other.context.owner)}` };
        }),
      );
    const shared = [...panelTemplates(model, model.targets), ...borrowed];
    return model.targets.flatMap((target) => {
      if (target.language === 'other') return [];
      const templates = [
        ...templatesIn('legend', [target.settings.get('legendFormat')]),
        ...shared,
        ...filters.flatMap((filter) =>
          mayBeSameDatasource(filter.datasource, target.datasource) ? filter.templates : [],
        ),
      ];
      const hidden = target.hidden && !isReadInPanel(target, model);
      return queriesAt(target.settings.get('expr'), { ...context, templates, ...(hidden && { hidden }) });
    });
  });
}

function borrows({ settings }: PanelTarget, { id }: PanelModel): boolean {
  return id !== undefined && settings.get('panelId').text === id;
}

function panelTemplates(display: PanelDisplay, targets: readonly PanelTarget[]): Template[] {
  const tables = targets.filter(({ settings }) => settings.get('format').text === 'table');
  const legends = targets.flatMap((target) =>
    tables.includes(target) ? [] : (target.settings.get('legendFormat').text ?? []),
  );
  const isTable = /^table/.test(display.visualization.get('type').text ?? '');
  const templates = displayTemplates(
    display,
    legends,
    isTable || tables.length > 0 || display.transformations.length > 0,
  );
  // An expression is not another datasource: its result has the labels of the queries that it reads.
  const isMixed = targets.some(
    ({ language, hidden, settings }) => language === 'other' && !hidden && !settings.has('expression'),
  );
  return isMixed ? templates.map((template) => ({ ...template, mixed: true })) : templates;
}

/** A hidden target still matters when an expression such as `$A / $B`, or the panel's own alert, reads it. */
function isReadInPanel({ refId }: PanelTarget, { targets, visualization }: PanelModel): boolean {
  if (refId === undefined) return false;
  const readers = targets.flatMap(({ settings }) => [settings.get('expression'), settings.get('conditions')]);
  const isWord = /^\w+$/.test(refId);
  return [...readers, visualization.get('alert', 'conditions')]
    .flatMap(textsUnder)
    .some(({ text = '' }) => (isWord ? text.split(/\W+/) : text).includes(refId));
}

export function missingLibraryPanel(reference: Node, context: QueryContext): Query {
  const name = reference.get('name').or(reference.get('uid')).text ?? '';
  const reason = `the library panel ${quote(name)} is in none of the files given. Export it and pass it too`;
  return unreadableQuery(reference.position(), reason, context);
}

export function annotationQueries(expr: Node, options: Node, context: QueryContext): Query[] {
  const templates = [
    ...templatesIn('legend', [options.get('titleFormat'), options.get('textFormat')]),
    ...templatesIn('label', [options.get('tagKeys')]),
  ];
  return queriesAt(expr, { ...context, templates });
}
