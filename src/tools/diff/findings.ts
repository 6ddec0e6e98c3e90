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
  /** It only gives the same data another name, so `fix` can rewrite the queries. */
  readonly fixable?: true;
  /** Its title and id say all that its message would. */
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
    failsAlone: true,
    advice: ['See every fault', 'run prombridge lint on the endpoint'],
  },
  'metric-removed': { severity: 'breaking', affects: 'series', selfExplanatory: true, advice: REPLACE },
  'metric-renamed': { severity: 'breaking', affects: 'name', fixable: true, selfExplanatory: true },
  'unit-changed': {
    severity: 'breaking',
    affects: 'series',
    advice: ['Convert by hand', 'the unit changed, so edit the name, factors and thresholds together'],
  },
  'histogram-storage-changed': { severity: 'breaking', affects: 'series' },
  'label-removed': { severity: 'breaking', affects: 'grouping', advice: REPLACE },
  'label-renamed': { severity: 'breaking', affects: 'spelling', fixable: true, selfExplanatory: true },
  'label-value-respelled': { severity: 'breaking', affects: 'spelling', fixable: true },
  'label-value-regrouped': { severity: 'breaking', affects: 'grouping' },
  'bucket-removed': {
    severity: 'breaking',
    affects: 'series',
    advice: ['Keep the bound', 'add it back to the buckets of the histogram'],
  },
  'bucket-respelled': { severity: 'breaking', affects: 'spelling', fixable: true },
  'quantile-removed': {
    severity: 'breaking',
    affects: 'series',
    advice: ['Keep the quantile', 'add it back to the percentiles of the summary'],
  },
  'quantile-respelled': { severity: 'breaking', affects: 'spelling', fixable: true },
  'value-changed': { severity: 'breaking', affects: 'nothing', failsAlone: true },
  'type-changed': { severity: 'warning', affects: 'name' },
  'label-added': { severity: 'warning', affects: 'grouping' },
  'label-value-removed': { severity: 'warning', affects: 'series' },
  'series-removed': { severity: 'warning', affects: 'series' },
  'metric-idle': { severity: 'warning', affects: 'series' },
  'series-growth': { severity: 'warning', affects: 'nothing' },
  'metric-aliased': {
    severity: 'info',
    affects: 'name',
    advice: ['Count once', 'make each query select only one of the two names'],
  },
  'metric-added': { severity: 'info', affects: 'series', selfExplanatory: true },
  'label-value-added': { severity: 'info', affects: 'series' },
  'series-added': { severity: 'info', affects: 'series' },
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
