import type { Node } from '../../io/documents/node.js';
import type { Template } from '../query.js';
import { columnsAt } from './columns.js';
import {
  HIDE_OR_ORDER,
  OVERRIDE_MATCHERS,
  SHOWN_COLUMNS,
  SORTED_COLUMNS,
  TRANSFORMATIONS,
} from './grafana-column-paths.js';
import { type TemplateDetails, templatesIn } from './templates.js';

/** What a panel does with the results of its queries. */
export interface PanelDisplay {
  readonly transformations: readonly { readonly id: string; readonly settings: Node }[];
  /** Holds `fieldConfig` and `options`. */
  readonly visualization: Node;
}

/**
 * The labels that a panel's transformations, overrides, options and data links name.
 *
 * @param legends The panel's legends. A column of such a name is a series, not a label.
 * @param hasColumns Whether labels become columns in this panel.
 */
export function displayTemplates(display: PanelDisplay, legends: readonly string[], hasColumns: boolean): Template[] {
  const { transformations, visualization } = display;
  const notLabels = new Set(legends);
  const templates: Template[] = [];
  const add = (found: readonly Template[]): void => {
    templates.push(...found.flatMap((template) => without(notLabels, template)));
  };
  // Without a legend, a series is named by its labels, `{route="/a"}`, and a regular expression may match that text.
  const addSeriesPatterns = (fields: Node[], details: TemplateDetails): void => {
    if (legends.every((legend) => legend === '' || legend === '__auto'))
      templates.push(...templatesIn('regex', fields, details));
  };

  for (const { id, settings } of transformations) {
    const [options, usedBy] = [settings.get('options'), `the transformation ${id}`];
    const isOff = settings.get('disabled').text === 'true';
    add(columnsAt(options, TRANSFORMATIONS.get(id) ?? [], { usedBy, ...(isOff && { cosmetic: true }) }));
    add(columnsAt(options, HIDE_OR_ORDER, { usedBy, cosmetic: true }));
    addSeriesPatterns([options.get('regex'), options.get('regExp')], { usedBy, ...(isOff && { cosmetic: true }) });
    for (const name of isOff ? [] : columnsMadeBy(id, options, legends)) notLabels.add(name);
  }
  const matchers = visualization
    .get('fieldConfig', 'overrides')
    .items()
    .map((override) => override.get('matcher'));
  const patterns = matchers.filter((matcher) => matcher.get('id').text === 'byRegexp');
  addSeriesPatterns(
    patterns.map((matcher) => matcher.get('options')),
    { usedBy: 'an override', cosmetic: true },
  );
  if (hasColumns) {
    for (const matcher of matchers) {
      add(columnsAt(matcher, OVERRIDE_MATCHERS.get(matcher.get('id').text ?? '') ?? [], { usedBy: 'an override' }));
    }
    add(columnsAt(visualization, SHOWN_COLUMNS, { usedBy: "the panel's options" }));
    add(columnsAt(visualization, SORTED_COLUMNS, { usedBy: "the panel's options", cosmetic: true }));
  }
  const displayName = visualization.get('fieldConfig', 'defaults', 'displayName');
  const texts = ['fieldConfig', 'options'].flatMap((key) => textsUnder(visualization.get(key)));
  add(
    templatesIn(
      'link',
      texts.filter((text) => text !== displayName),
      { usedBy: 'a data link or display name' },
    ),
  );
  return [...templatesIn('legend', [displayName]), ...templates];
}

/** The names that a transformation gives to columns. They do not follow a label of the same name. */
function columnsMadeBy(id: string, options: Node, legends: readonly string[]): string[] {
  if (id !== 'extractFields') {
    const named = [
      ...options.get('renameByName').fields().values(),
      options.get('alias'),
      options.get('renamePattern'),
    ];
    return named.flatMap(({ text }) => text ?? []);
  }
  // It takes the names from its own settings, or from the fixed text of a legend such as `route={{route}}`.
  const texts = [options.get('regExp'), ...textsUnder(options.get('jsonPaths'))].map(({ text = '' }) => text);
  return [...texts, ...legends].flatMap((text) => text.replace(/\{\{.*?\}\}/g, '').match(/\w+/g) ?? []);
}

/** Every scalar in a document, at any depth. */
export function textsUnder(node: Node): Node[] {
  return node.kind === 'scalar' ? [node] : node.children().flatMap(textsUnder);
}

/** Leaves out the columns that the panel itself has named. `${__field.labels.x}` is a label in any case. */
function without(notLabels: ReadonlySet<string>, template: Template): Template[] {
  const labels = template.labels.filter(
    ({ name, span }) => !notLabels.has(name) || /\.labels\W+$/.test(template.source.text.slice(0, span.start)),
  );
  return labels.length > 0 ? [{ ...template, labels }] : [];
}
