import type { Exposition } from '../../diff/exposition.js';
import type { Diff, StoredMetric } from '../../diff/version-diff.js';
import { groupBy } from '../../../model/grouping.js';
import { matcherTest, textTest, type ValueTest } from '../../queries/promql/matchers.js';
import { ANY, nameToken, type Selector } from '../../queries/promql/syntax.js';
import { isRuntimeMetric, ownPrefixes } from './own-names.js';

const SUFFIXES = /(?:_(?:total|count|sum|bucket|info))+$/;

/** The series names of the new side of a comparison, and what can be said about the names that it lacks. */
export class ServedMetrics {
  readonly metrics: ReadonlyMap<string, StoredMetric>;
  /** The labels of all the metrics together. */
  readonly labelNames: ReadonlySet<string>;
  /** The registry adds labels to every metric, and their names could not be worked out. */
  readonly hasUnknownLabels: boolean;
  private readonly namesBefore: ReadonlySet<string>;
  private readonly byStem: ReadonlyMap<string, readonly StoredMetric[]>;
  private readonly prefixes: readonly string[];
  private readonly unresolved: readonly { readonly pattern: string; readonly test: ValueTest }[];
  /** Families that Prometheus may store in more ways than the comparison assumed. */
  private readonly otherSpellings: ReadonlySet<string>;
  private readonly declared: ReadonlySet<string>;

  constructor(
    private readonly diff: Diff,
    { families, unresolved = [] }: Exposition,
  ) {
    const [view] = diff.views;
    const metrics = view?.after.names.flatMap((name) => view.after.metric(name) ?? []) ?? [];
    this.metrics = new Map(metrics.map((metric) => [metric.name, metric]));
    this.labelNames = new Set(metrics.flatMap(({ labelNames }) => labelNames ?? []));
    this.namesBefore = new Set(view?.before.names);
    this.byStem = groupBy(metrics, ({ name }) => [name.replace(SUFFIXES, '')]);
    this.prefixes = ownPrefixes(families.map(({ name }) => name));
    // A declaration with a known name and type can add no series name.
    const typed = new Set(families.filter(({ type }) => type !== 'unknown').map(({ name }) => name));
    this.unresolved = [...new Set(unresolved.map(({ name }) => name))]
      .filter((pattern) => !typed.has(pattern))
      .map((pattern) => ({ pattern, test: textTest(pattern.replaceAll('*', ANY)) }));
    this.hasUnknownLabels = unresolved.some(({ name }) => name === '');
    this.declared = new Set(families.filter(({ declared }) => declared).map(({ name }) => name));
    this.otherSpellings = new Set([
      ...families
        .filter(({ points }) => points.some((point) => 'native' in point && point.native))
        .map(({ name }) => name),
      ...metrics.map(({ name }) => name.replace(/[^\w:]/g, '_')),
    ]);
  }

  /** The metrics that a selector's name, or its matchers on `__name__`, can match. */
  selectedBy(selector: Selector): StoredMetric[] {
    const exact = nameToken(selector)?.text;
    if (exact !== undefined) return [this.metrics.get(exact) ?? []].flat();
    const tests = selector.matchers.flatMap(
      (matcher) => (matcher.label.text === '__name__' && matcherTest(matcher)) || [],
    );
    if (selector.name && selector.name.text.replaceAll(ANY, '') !== '') tests.push(textTest(selector.name.text));
    return tests.length === 0 ? [] : [...this.metrics.values()].filter(({ name }) => tests.every((test) => test(name)));
  }

  /** The metrics whose names are words of a text. */
  namedIn(text: string): StoredMetric[] {
    return (text.match(/[\w:]+/g) ?? []).flatMap((word) => this.metrics.get(word) ?? []);
  }

  /** The bounds of a series name, as each of the compared Prometheus versions spells them. */
  boundTexts(name: string): string[] {
    return this.diff.views.flatMap(({ after }) => after.metric(name)?.bounds.map(({ text }) => text) ?? []);
  }

  /** Whether the source lists a family's labels. A scrape shows only those that happen to be set. */
  declaresLabels({ family }: StoredMetric): boolean {
    return this.declared.has(family);
  }

  /** Whether the name exists under another scrape format or server setting, as that of a native histogram does. */
  isOtherSpelling(name: string): boolean {
    return this.otherSpellings.has(name) || this.isCreatedTime(name);
  }

  isCreatedTime(name: string): boolean {
    const siblings = name.endsWith('_created') ? this.withOtherSuffix(name.slice(0, -'_created'.length)) : [];
    return siblings.some(({ type }) => type !== 'gauge');
  }

  /** The patterns, such as `shop_*`, of the unresolved declarations that may have this series name. */
  unresolvedMatching(name: string): string[] {
    const families = [name, name.replace(/_(?:total|count|sum|bucket|created)$/, '')];
    return this.unresolved.filter(({ test }) => families.some(test)).map(({ pattern }) => pattern);
  }

  wasServedBefore(name: string): boolean {
    return this.namesBefore.has(name);
  }

  hasOwnPrefix(name: string): boolean {
    return !isRuntimeMetric(name) && this.prefixes.some((prefix) => name.startsWith(prefix));
  }

  /** The metrics whose names differ from this one only in suffixes such as `_total` and `_count`. */
  withOtherSuffix(name: string): readonly StoredMetric[] {
    return this.byStem.get(name.replace(SUFFIXES, '')) ?? [];
  }
}
