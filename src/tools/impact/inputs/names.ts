import { groupBy } from '../../../model/grouping.js';
import { withoutSuffix } from '../../../model/names.js';
import type { StoredExposition, VersionDiff } from '../../diff/version-diff.js';
import { textTest } from '../../queries/promql/matchers.js';
import { ANY, type Matcher, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import type { ParsedQueries } from '../rules/parsed-queries.js';
import { RuleIndex } from '../rules/rule-index.js';
import { isForOtherJob } from '../targets.js';
import type { LabelFilters } from './filters.js';

/** The metric names that a selector's name, or its matchers on `__name__`, stand for. */
export interface ResolvedName {
  readonly key: string;
  /** The names that are exposed on either side. */
  readonly served: readonly string[];
  /** The names that rules write. */
  readonly recorded: readonly string[];
}

export interface NameSettings {
  readonly filters: LabelFilters;
  readonly parsed: ParsedQueries;
  readonly targetLabels: ReadonlySet<string>;
  readonly job: string | readonly string[] | undefined;
}

/** Prometheus writes each pending or firing alert to these metrics. */
const ALERT_METRICS = ['ALERTS', 'ALERTS_FOR_STATE'];

/** Finds the exposed metrics and the rules that a selector reads. */
export class NameResolver {
  private readonly expositions: readonly StoredExposition[];
  private readonly served: ReadonlySet<string>;
  private readonly rules: ReadonlyMap<string, readonly Query[]>;
  private readonly indexes = new Map<string, RuleIndex>();
  private readonly resolved = new Map<string, ResolvedName>();

  constructor(
    views: readonly VersionDiff[],
    queries: readonly Query[],
    private readonly settings: NameSettings,
  ) {
    this.expositions = views.flatMap(({ before, after }) => [before, after]);
    this.served = new Set(this.expositions.flatMap(({ names }) => names));
    const alertMetrics = ALERT_METRICS.filter((name) => queries.some(({ expr }) => expr.includes(name)));
    this.rules = groupBy(queries, ({ kind, owner }) =>
      kind === 'record' ? [owner] : kind === 'alert' ? alertMetrics : [],
    );
  }

  get hasRules(): boolean {
    return this.rules.size > 0;
  }

  of(selector: Selector): ResolvedName {
    const resolved = this.resolve(selector);
    return isForOtherJob(selector, this.settings.job)
      ? { ...resolved, key: `other ${resolved.key}`, served: [] }
      : resolved;
  }

  /** Returns the rules that write series that the selector can match. */
  rulesOf(selector: Selector): readonly Query[] {
    const recorded = this.hasRules ? this.resolve(selector).recorded : [];
    if (recorded.length === 0) return [];
    const filters = selector.matchers.map((matcher) => this.settings.filters.of(matcher));
    const rules = recorded.flatMap((name) => this.indexOf(name).matching(filters));
    // A rule that makes up its own `job` label may still write our data under another job.
    return isForOtherJob(selector, this.settings.job) ? rules.filter(setsJob) : rules;
  }

  /** Returns every recording rule of a name, whatever its labels. */
  recordersOf(name: string): readonly Query[] {
    return ALERT_METRICS.includes(name) ? [] : (this.rules.get(name) ?? []);
  }

  /** A served name with `_total` added or removed is ours and not another service's, even if neither side has it. */
  isOtherCounterName(selector: Selector): boolean {
    const name = selector.name?.text;
    if (name === undefined || this.served.has(name) || isForOtherJob(selector, this.settings.job)) return false;
    return this.served.has(withoutSuffix(name, '_total')) || this.served.has(`${name}_total`);
  }

  private resolve(selector: Selector): ResolvedName {
    const name = selector.name?.text;
    const plain = name !== undefined && !selector.matchers.some(isOnName) && this.resolved.get(name);
    if (plain) return plain;
    const filters = selector.matchers
      .filter((matcher) => name === undefined || isOnName(matcher))
      .map((matcher) => this.settings.filters.of(matcher));
    const onName = filters.filter(({ label }) => label === '__name__');
    const key = (name ?? '') + (onName.length > 0 ? onName : filters).map((filter) => filter.key).join('');
    let resolved = this.resolved.get(key);
    if (resolved) return resolved;

    const tests = [...onName.map(({ test }) => test), ...(name === undefined ? [] : [textTest(name)])];
    if (tests.length > 0) {
      const written = name ?? onName.find(({ operator }) => operator === '=')?.text;
      const exact = written === undefined || written.includes(ANY) ? undefined : [written];
      const passing = (names: Iterable<string>): string[] =>
        [...names].filter((one) => tests.every((test) => test(one)));
      const served = passing(exact?.filter((one) => this.expositions.some((side) => side.metric(one))) ?? this.served);
      resolved = { key, served, recorded: passing(exact?.filter((one) => this.rules.has(one)) ?? this.rules.keys()) };
    } else {
      const needed = filters.filter(({ label, test }) => !test('') && !this.settings.targetLabels.has(label));
      const served = [...this.served].filter((one) => needed.every(({ label }) => this.hasLabel(one, label)));
      resolved = { key, served, recorded: [] };
    }
    this.resolved.set(key, resolved);
    return resolved;
  }

  private indexOf(name: string): RuleIndex {
    const index = this.indexes.get(name) ?? new RuleIndex(this.rules.get(name) ?? [], this.settings.parsed);
    this.indexes.set(name, index);
    return index;
  }

  private hasLabel(name: string, label: string): boolean {
    return this.expositions.some((side) => side.metric(name)?.labelNames?.includes(label));
  }
}

function setsJob({ ruleLabels, expr }: Query): boolean {
  return ruleLabels?.has('job') === true || /["'`]job["'`]/.test(expr);
}

function isOnName({ label }: Matcher): boolean {
  return label.text === '__name__';
}

/** Whether a variable picks the name. Such a selector reads one of the matching names at a time, not all of them. */
export function picksName({ name, matchers }: Selector): boolean {
  return (
    (name?.text.includes(ANY) ?? false) ||
    matchers.some(({ label, value }) => label.text === '__name__' && value.text.includes(ANY))
  );
}
