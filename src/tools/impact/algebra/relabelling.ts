import type { RE2JS } from 're2js';
import { compileRegex } from '../../queries/promql/matchers.js';
import { ANY } from '../../queries/promql/syntax.js';
import { type LabelSets, TARGET } from './label-sets.js';
import { labelOf, mapDistinct, UNKNOWN_LABELS, type ResultSeries, type ExprValue } from './series.js';

export function labelReplace(series: readonly ResultSeries[], strings: readonly string[], sets: LabelSets): ExprValue {
  const [target = '', template = '', source = '', pattern = ''] = strings;
  const regex = compileRegex(pattern);
  const replacements = new Map<string, string | undefined>();
  return relabel(series, target, sets, (one) => {
    const value = labelOf(one, source);
    // If the source value is unknown, so is anything that the regex captures from it.
    if (value.includes(ANY) || value.includes(TARGET) || (value === '' && one.flags & UNKNOWN_LABELS)) {
      return template.includes('$') ? ANY : template;
    }
    if (!replacements.has(value)) replacements.set(value, regex && expandReplacement(template, regex, value));
    return replacements.get(value);
  });
}

export function labelJoin(series: readonly ResultSeries[], strings: readonly string[], sets: LabelSets): ExprValue {
  const [target = '', separator = '', ...sources] = strings;
  return relabel(series, target, sets, (one) =>
    sources.map((source) => labelOf(one, source) || (one.flags & UNKNOWN_LABELS ? ANY : '')).join(separator),
  );
}

function relabel(
  series: readonly ResultSeries[],
  label: string,
  sets: LabelSets,
  valueOf: (series: ResultSeries) => string | undefined,
): ExprValue {
  return mapDistinct(series, (one) => {
    const value = valueOf(one);
    if (value === undefined) return one;
    if (label === '__name__') return { ...one, name: value };
    return {
      ...one,
      set: sets.cached(JSON.stringify([[label, value]]), (set) => sets.with(set, [[label, value]]))(one.set),
    };
  });
}

/**
 * Works like Go's `Regexp.Expand`: `$name` takes the longest possible name, and a missing group is empty.
 * Returns `undefined` if the regex does not match.
 */
export function expandReplacement(template: string, regex: RE2JS, value: string): string | undefined {
  const match = regex.matcher(value);
  if (!match.matches()) return undefined;
  const named: Record<string, number> = regex.namedGroups();
  return template.replace(/\$(?:\$|(\w+)|\{(\w+)\})/g, (_, bare?: string, braced?: string) => {
    const name = bare ?? braced;
    if (name === undefined) return '$';
    const group = /^\d+$/.test(name) ? Number(name) : Object.hasOwn(named, name) ? named[name] : undefined;
    return group === undefined || group > regex.groupCount() ? '' : (match.group(group) ?? '');
  });
}
