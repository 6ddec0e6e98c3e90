import type { VersionDiff } from '../../diff/version-diff.js';
import { withoutSuffix } from '../../../model/names.js';
import { textTest } from '../../queries/promql/matchers.js';
import { ANY, type Matcher, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { groupSeries } from '../algebra/series.js';
import type { LabelFilters } from './filters.js';

/** What a selector's name, or its matchers on `__name__`, stand for. */
export interface ResolvedName {
  readonly key: string;
  /** The series names, of either page. */
  readonly served: readonly string[];
  readonly rules: readonly Query[];
}

export class NameResolver {
  private readonly served: ReadonlySet<string>;
  private readonly rules: ReadonlyMap<string, readonly Query[]>;
  private readonly found = new Map<string, ResolvedName>();

  constructor(
    private readonly view: VersionDiff,
    queries: readonly Query[],
    private readonly filters: LabelFilters,
    private readonly targetLabels: ReadonlySet<string>,
  ) {
    this.served = new Set([...view.before.names, ...view.after.names]);
    this.rules = groupSeries(
      queries.filter(({ kind }) => kind === 'record'),
      ({ owner }) => owner,
    );
  }

  get hasRules(): boolean {
    return this.rules.size > 0;
  }

  of(selector: Selector): ResolvedName {
    const name = selector.name?.text;
    const plain = name !== undefined && !selector.matchers.some(isOnName) && this.found.get(name);
    if (plain) return plain;
    const filters = selector.matchers
      .filter(({ label }) => name === undefined || label.text === '__name__')
      .map((matcher) => this.filters.of(matcher));
    const onName = filters.filter(({ label }) => label === '__name__');
    const key = (name ?? '') + (onName.length > 0 ? onName : filters).map((filter) => filter.key).join('');
    let named = this.found.get(key);
    if (named) return named;

    const tests = [...onName.map(({ test }) => test), ...(name === undefined ? [] : [textTest(name)])];
    if (tests.length > 0) {
      const among = (all: ReadonlySet<string> | ReadonlyMap<string, unknown>): string[] =>
        (name === undefined || name.includes(ANY) ? [...all.keys()] : all.has(name) ? [name] : []).filter((each) =>
          tests.every((test) => test(each)),
        );
      named = {
        key,
        served: among(this.served),
        rules: among(this.rules).flatMap((each) => this.rules.get(each) ?? []),
      };
    } else {
      const needed = filters.filter(({ label, test }) => !test('') && !this.targetLabels.has(label));
      named = {
        key,
        served: [...this.served].filter((each) => needed.every(({ label }) => this.hasLabel(each, label))),
        rules: [],
      };
    }
    this.found.set(key, named);
    return named;
  }

  /** A counter's other name is ours and not another service's, even while neither page has it. */
  isUnusedTwin({ name }: Selector): boolean {
    if (!name || this.served.has(name.text)) return false;
    return this.served.has(withoutSuffix(name.text, '_total')) || this.served.has(`${name.text}_total`);
  }

  private hasLabel(name: string, label: string): boolean {
    return [this.view.before, this.view.after].some((page) => page.metric(name)?.labelNames?.includes(label));
  }
}

function isOnName({ label }: Matcher): boolean {
  return label.text === '__name__';
}

/** A variable picks the name, so the selector reads one of the names that it matches and not all at once. */
export function picksName({ name, matchers }: Selector): boolean {
  return (
    (name?.text.includes(ANY) ?? false) ||
    matchers.some(({ label, value }) => label.text === '__name__' && value.text.includes(ANY))
  );
}
