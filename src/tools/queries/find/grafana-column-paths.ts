/**
 * The options of each transformation that name a column or a label, as paths for `columnsAt`. Other options are never
 * taken for labels: `mode` is both a common label and a common option.
 */
export const TRANSFORMATIONS = new Map<string, readonly string[]>(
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
export const HIDE_OR_ORDER = ['excludeByName.*', 'indexByName.*', 'orderBy.name', 'exclude.names', 'exclude.pattern.~'];

/** The columns that a stat, a bar chart or a map shows. `styles` belongs to the table panel before Grafana 7. */
export const SHOWN_COLUMNS = [
  ...['options.reduceOptions.fields.~', 'options.xField', 'options.colorByField'],
  ...['options.layers.location.lookup', 'styles.pattern.~'],
];
export const SORTED_COLUMNS = ['options.sortBy.displayName', 'options.footer.fields'];

export const OVERRIDE_MATCHERS = new Map([
  ['byName', ['options']],
  ['byNames', ['options.names']],
  ['byRegexp', ['options.~']],
  ['byRegexpOrNames', ['options.names', 'options.pattern.~']],
]);
