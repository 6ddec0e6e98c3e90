export type Severity = 'breaking' | 'warning' | 'info';

/** Most harmful first. */
export const SEVERITIES: readonly Severity[] = ['breaking', 'warning', 'info'];

/** What the rest of the code needs to know about one kind of change. */
export interface ChangeProperties {
  /** The usual severity. A change or the configuration may give another. */
  readonly severity: Severity;
  /**
   * Which queries notice it:
   * - `name`: those that select the metric by name;
   * - `spelling`: those that show or match the label;
   * - `grouping`: as `spelling`, and those that see how many series there are;
   * - `series`: those that select the series concerned;
   * - `nothing`: none, because every series stays what it was.
   */
  readonly affects: 'name' | 'spelling' | 'grouping' | 'series' | 'nothing';
  /** The same data is still served in another form, so `fix` may be able to rewrite the queries. */
  readonly fixable?: true;
  /** It can be the reason why a series name exists on one side only. */
  readonly movesName?: true;
  /** It replaces label values or bounds one for one. */
  readonly respells?: true;
  /** It often differs between two scrapes of the same code, as when a disk or a pod comes or goes. */
  readonly transient?: true;
  /** A less specific finding that this one replaces. An acceptance of that finding covers this one too. */
  readonly refines?: 'metric-removed' | 'label-value-removed' | 'label-value-added';
  /** It always fails the run. The configuration can neither accept it nor change its severity. */
  readonly fatal?: true;
  /** Its title and id say everything, so reports leave out its message. */
  readonly selfExplanatory?: true;
  /** It fails a run even when queries are given and none of them breaks. */
  readonly failsAlone?: true;
  /** What a person can do when it harms a query. */
  readonly advice?: readonly [goal: string, action: string];
}

const REPLACE = [
  'Replace what is gone',
  'restore it, edit the queries, or declare its new name under "renames"',
] as const;

const CHANGES = {
  'scrape-fails': {
    severity: 'breaking',
    affects: 'series',
    fatal: true,
    failsAlone: true,
    advice: ['See every fault', 'run prombridge lint on the endpoint'],
  },
  'metric-removed': {
    severity: 'breaking',
    affects: 'series',
    movesName: true,
    selfExplanatory: true,
    advice: REPLACE,
  },
  'metric-renamed': { severity: 'breaking', affects: 'name', movesName: true, fixable: true, selfExplanatory: true },
  'metric-folded': { severity: 'breaking', affects: 'name', movesName: true, fixable: true, refines: 'metric-removed' },
  'label-value-moved': {
    severity: 'breaking',
    affects: 'series',
    movesName: true,
    fixable: true,
    refines: 'label-value-removed',
  },
  'unit-changed': {
    severity: 'breaking',
    affects: 'series',
    advice: [
      'Convert the queries',
      'declare the rename and its "factor" under "renames", or edit the names and thresholds by hand',
    ],
  },
  'histogram-storage-changed': { severity: 'breaking', affects: 'series', movesName: true },
  'label-removed': { severity: 'breaking', affects: 'grouping', advice: REPLACE },
  'label-renamed': { severity: 'breaking', affects: 'spelling', fixable: true, selfExplanatory: true },
  'label-value-respelled': { severity: 'breaking', affects: 'spelling', respells: true, fixable: true },
  'label-value-regrouped': { severity: 'breaking', affects: 'grouping' },
  'bucket-removed': {
    severity: 'breaking',
    affects: 'series',
    advice: ['Keep the bound', 'add it back to the buckets of the histogram'],
  },
  'bucket-respelled': { severity: 'breaking', affects: 'spelling', respells: true, fixable: true },
  'quantile-removed': {
    severity: 'breaking',
    affects: 'series',
    advice: ['Keep the quantile', 'add it back to the percentiles of the summary'],
  },
  'quantile-respelled': { severity: 'breaking', affects: 'spelling', respells: true, fixable: true },
  'value-changed': { severity: 'breaking', affects: 'nothing', failsAlone: true },
  'type-changed': { severity: 'warning', affects: 'name', movesName: true },
  'metric-merged': {
    severity: 'warning',
    affects: 'series',
    refines: 'label-value-added',
    advice: ['Select the old series', 'add a matcher, or declare its "labels" under "renames"'],
  },
  'label-added': { severity: 'warning', affects: 'grouping' },
  'label-value-removed': { severity: 'warning', affects: 'series', transient: true },
  'series-removed': { severity: 'warning', affects: 'series', transient: true },
  'metric-idle': { severity: 'warning', affects: 'series', transient: true },
  'series-growth': { severity: 'warning', affects: 'nothing' },
  'metric-aliased': {
    severity: 'info',
    affects: 'name',
    movesName: true,
    advice: ['Count once', 'make each query select only one of the two names'],
  },
  'metric-added': { severity: 'info', affects: 'series', movesName: true, selfExplanatory: true },
  'label-value-added': { severity: 'info', affects: 'series', transient: true },
  'series-added': { severity: 'info', affects: 'series', transient: true },
  'bucket-added': { severity: 'info', affects: 'series' },
  'quantile-added': { severity: 'info', affects: 'series' },
  'help-changed': { severity: 'info', affects: 'nothing' },
} as const satisfies Record<string, ChangeProperties>;

const QUERY_FINDINGS = {
  'query-broken': { severity: 'breaking' },
  'query-counts-twice': { severity: 'breaking' },
  'query-dead': { severity: 'info' },
  'query-changed': { severity: 'warning' },
  'query-unknown': { severity: 'info' },
} as const satisfies Record<string, Pick<ChangeProperties, 'severity'>>;

export type ChangeId = keyof typeof CHANGES;
export type QueryFindingId = keyof typeof QUERY_FINDINGS;
export type FindingId = ChangeId | QueryFindingId;

/** Every kind of finding. The ids are stable, and are defined by this table alone. */
export const FINDINGS: Readonly<Record<ChangeId, ChangeProperties> & typeof QUERY_FINDINGS> = {
  ...CHANGES,
  ...QUERY_FINDINGS,
};

/** Most harmful first. */
export const CHANGE_IDS = Object.keys(CHANGES) as readonly ChangeId[];
