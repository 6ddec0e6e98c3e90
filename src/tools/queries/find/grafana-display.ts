import type { Node } from '../../io/documents/node.js';
import type { Template } from '../query.js';
import { columnsAt } from './columns.js';
import { templatesIn } from './templates.js';

/** What a panel does with the results of its queries. */
export interface PanelDisplay {
  readonly transformations: readonly { readonly id: string; readonly settings: Node }[];
  /** Holds `fieldConfig` and `options`. */
  readonly visualization: Node;
}

/**
 * The options of each transformation that name a column or a label, as paths for `columnsAt`. Other options are never
 * taken for labels: `mode` is both a common label and a common option.
 */
const TRANSFORMATIONS = new Map<string, readonly string[]>(
  Object.entries({
    calculateField: [
      ...['binary.left', 'binary.right', 'binary.left.matcher.options', 'binary.right.matcher.options'],
      ...['reduce.include', 'unary.fieldName', 'cumulative.field', 'window.field'],
    ],
    configFromData: ['mappings.fieldName'],
    convertFieldType: ['conversions.targetField'],
    extractFields: ['source'],
    fieldLookup: ['lookupField'],
    filterByValue: ['filters.fieldName'],
    filterFieldsByName: ['include.names', 'include.pattern.~'],
    formatString: ['stringField'],
    formatTime: ['timeField'],
    groupBy: ['fields.*'],
    groupingToMatrix: ['columnField', 'rowField', 'valueField'],
    groupToNestedTable: ['fields.*'],
    joinByField: ['byField'],
    joinByLabels: ['join', 'value'],
    labelsToFields: ['keepLabels', 'valueLabel'],
    organize: ['renameByName.*', 'includeByName.*'],
    partitionByValues: ['fields'],
    regression: ['xFieldName', 'yFieldName'],
    rename: ['renameByName.*'],
    renameByRegex: ['regex.~'],
    rowsToFields: ['nameField', 'valueField', 'mappings.fieldName'],
    seriesToColumns: ['byField'],
    sortBy: ['sort.field'],
  }),
);
/** Options that only hide or order columns, in whichever transformation has them. */
const HIDE_OR_ORDER = ['excludeByName.*', 'indexByName.*', 'orderBy.name', 'exclude.names', 'exclude.pattern.~'];

/** The columns that a stat, a bar chart or a map shows. `styles` belongs to the table panel before Grafana 7. */
const SHOWN_COLUMNS = [
  ...['options.reduceOptions.fields.~', 'options.xField', 'options.colorByField'],
  ...['options.layers.location.lookup', 'styles.pattern.~'],
];
const SORTED_COLUMNS = ['options.sortBy.displayName', 'options.footer.fields'];

const OVERRIDE_MATCHERS = new Map([
  ['byName', ['options']],
  ['byNames', ['options.names']],
  ['byRegexp', ['options.~']],
  ['byRegexpOrNames', ['options.names', 'options.pattern.~']],
]);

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

  for (const { id, settings } of transformations) {
    const [options, usedBy] = [settings.get('options'), `the transformation ${id}`];
    const isOff = settings.get('disabled').text === 'true';
    add(columnsAt(options, TRANSFORMATIONS.get(id) ?? [], { usedBy, ...(isOff && { cosmetic: true }) }));
    add(columnsAt(options, HIDE_OR_ORDER, { usedBy, cosmetic: true }));
    const named = [
      ...options.get('renameByName').fields().values(),
      options.get('alias'),
      options.get('renamePattern'),
    ];
    for (const { text } of isOff ? [] : named) if (text) notLabels.add(text);
  }
  if (hasColumns) {
    for (const override of visualization.get('fieldConfig', 'overrides').items()) {
      const matcher = override.get('matcher');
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

/** Every scalar in a document, at any depth. */
export function textsUnder(node: Node): Node[] {
  return node.kind === 'scalar' ? [node] : [...node.items(), ...node.fields().values()].flatMap(textsUnder);
}

/** Leaves out the columns that the panel itself has named. `${__field.labels.x}` is a label in any case. */
function without(notLabels: ReadonlySet<string>, template: Template): Template[] {
  const labels = template.labels.filter(
    ({ name, span }) => !notLabels.has(name) || /\.labels\W+$/.test(template.source.text.slice(0, span.start)),
  );
  return labels.length > 0 ? [{ ...template, labels }] : [];
}
