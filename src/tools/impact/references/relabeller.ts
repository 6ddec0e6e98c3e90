import type { RE2JS } from 're2js';
import { labelValue, type Labels } from '../../../model/labels.js';
import type { RelabelRule } from '../../queries/find/relabel-lists.js';
import { compileRegex } from '../../queries/promql/matchers.js';
import { expandReplacement } from '../algebra/relabelling.js';

/** What a list does with one series: the name under which it is stored, and the rule that decided it. */
export interface Relabelled {
  /** Absent when the series is dropped. */
  readonly name?: string;
  /** The rule that dropped or renamed it. */
  readonly rule?: RelabelRule;
  /** The labels that the list gave it, each with the rule that did so. */
  readonly written?: ReadonlyMap<string, RelabelRule>;
}

/** Applies the actions `keep`, `drop` and `replace` as Prometheus does. */
export function relabeller(rules: readonly RelabelRule[]): (labels: Labels) => Relabelled {
  const compiled = rules.map((rule): [RelabelRule, RE2JS | undefined] => [rule, compileRegex(rule.regex)]);
  return (given) => {
    let labels = given;
    let renamer: RelabelRule | undefined;
    const written = new Map<string, RelabelRule>();
    for (const [rule, regex] of compiled) {
      const { action, sourceLabels, separator, targetLabel, replacement } = rule;
      if (!regex) continue;
      const input = sourceLabels.map((label) => labelValue(labels, label)).join(separator);
      const value = expandReplacement(replacement, regex, input);
      if (action === (value === undefined ? 'keep' : 'drop')) return { rule };
      if (action !== 'replace' || value === undefined) continue;
      if (targetLabel === '__name__' && value !== labelValue(labels, '__name__')) renamer = rule;
      if (value === '') written.delete(targetLabel);
      else if (!targetLabel.startsWith('__')) written.set(targetLabel, rule);
      labels = { ...labels, [targetLabel]: value };
    }
    return { name: labelValue(labels, '__name__'), rule: renamer, written };
  };
}
