import type { Expr, Matcher, Selector } from '../../queries/promql/syntax.js';
import { type Fingerprint, fingerprintOf } from '../algebra/fingerprint.js';
import type { OperationContext } from '../algebra/functions.js';
import { ALWAYS } from '../algebra/presence.js';
import { hasRegexDot, onPrometheus2 } from '../upgrade.js';
import type { LabelFilter, LabelFilters } from './filters.js';
import type { QueryInput, Reading } from './input.js';
import type { InterchangeableValues } from './interchangeable-values.js';
import { picksName } from './names.js';
import type { SelectRequest } from './select.js';

export interface EvaluationContext extends OperationContext {
  readonly filters: LabelFilters;
  /** The old side is on Prometheus 2, and the new side on Prometheus 3. */
  readonly isUpgrade: boolean;
  /** Returns the inputs that a selector reads, or a key for its name if it belongs to another service. */
  inputsOf(selector: Selector): readonly QueryInput[] | string;
}

export interface EvaluationOptions extends Pick<SelectRequest, 'mayBeMissing' | 'exposedOnly'> {
  /** Hides the new second name of each metric that is served under two. */
  readonly withoutAliases?: boolean;
  /** Gives a result that other queries can combine with the results of other rules. */
  readonly recorded?: boolean;
}

/** Turns the selectors of one query into requests for series. Requests with the same key give the same result. */
export class SelectRequests {
  private readonly scopes: string[] = [];

  constructor(
    private readonly root: Expr,
    private readonly context: EvaluationContext,
    private readonly options: EvaluationOptions,
    private readonly interchangeable: InterchangeableValues,
  ) {}

  /** There is no request for a metric of another service. */
  of(selector: Selector, reading: Reading): { key: string; request?: SelectRequest } {
    const { context, options } = this;
    const resolved = context.inputsOf(selector);
    const inputs = typeof resolved === 'string' ? [] : this.visible(resolved, selector);
    const own: Matcher[] = [];
    let scope = selector.window;
    let uncertain = '';
    for (const matcher of selector.matchers) {
      const label = matcher.label.text;
      if (this.isOwnLabel(label, inputs)) own.push(this.canonical(matcher));
      else if (label !== '__name__') {
        const filter = context.filters.of(matcher);
        scope += filter.key;
        // A label that is not known to be a target label may be on no series at all.
        if (!context.targetLabels.has(label) && !filter.test('')) uncertain += filter.key;
      }
    }
    if (typeof resolved === 'string') return { key: `external ${resolved}${scope}` };

    const filters = own.map((matcher) => context.filters.of(matcher));
    const salt = this.saltOf(scope);
    const presence = uncertain === '' ? ALWAYS : fingerprintOf(uncertain);
    const { mayBeMissing, exposedOnly } = options;
    const oldFilters = context.isUpgrade ? this.oldFiltersOf(own, inputs) : undefined;
    let key = `${mayBeMissing ? '?' : '{'}${exposedOnly ? '!' : ''}${salt} ${presence} `;
    for (const { id, changedReadings } of inputs) key += changedReadings.length > 0 ? `${id}${reading},` : `${id},`;
    for (const filter of filters) key += filter.key;
    return { key, request: { inputs, filters, oldFilters, salt, presence, reading, mayBeMissing, exposedOnly } };
  }

  /**
   * A scope is a selector's time range and its matchers on target labels. Within one query it only matters whether two
   * scopes differ. So they are numbered, and `[1m]` in one query shares its result with `[5m]` in another.
   */
  private saltOf(scope: string): Fingerprint {
    if (this.options.recorded) return scope === '' ? 0 : fingerprintOf(scope);
    return this.scopes.includes(scope) ? this.scopes.indexOf(scope) : this.scopes.push(scope) - 1;
  }

  private canonical(matcher: Matcher): Matcher {
    if (matcher.operator !== '!=' || this.options.recorded) return matcher;
    return this.interchangeable.canonical(matcher, this.root);
  }

  /** A label that the metric has on neither side can only come from the target, and says nothing about the change. */
  private isOwnLabel(label: string, inputs: readonly QueryInput[]): boolean {
    if (this.context.targetLabels.has(label)) return false;
    return inputs.some(
      ({ tables }) => tables.before?.labelNames.has(label) === true || tables.after?.labelNames.has(label),
    );
  }

  private visible(inputs: readonly QueryInput[], selector: Selector): readonly QueryInput[] {
    if (this.options.withoutAliases) return inputs.filter(({ isAlias }) => !isAlias);
    if (!picksName(selector)) return inputs;
    return inputs.filter(({ isAlias, origin }) => !isAlias || !inputs.some(({ name }) => name === origin));
  }

  /** Returns the filters as Prometheus 2 applies them, if a value with a newline makes that a difference. */
  private oldFiltersOf(matchers: readonly Matcher[], inputs: readonly QueryInput[]): LabelFilter[] | undefined {
    const { filters } = this.context;
    const differs = (matcher: Matcher): boolean => {
      if (!hasRegexDot(matcher)) return false;
      const values = inputs.flatMap(({ tables }) => [...(tables.before?.postings(matcher.label.text).keys() ?? [])]);
      const [old, now] = [filters.of(onPrometheus2(matcher)), filters.of(matcher)];
      return values.some((value) => value.includes('\n') && old.test(value) !== now.test(value));
    };
    if (!matchers.some(differs)) return undefined;
    return matchers.map((matcher) => filters.of(hasRegexDot(matcher) ? onPrometheus2(matcher) : matcher));
  }
}
