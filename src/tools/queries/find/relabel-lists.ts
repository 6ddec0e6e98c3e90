import type { Node } from '../../io/documents/node.js';
import type { SourceText } from '../../io/documents/source-text.js';

/** Relabelling of series, as in `metric_relabel_configs` or a ServiceMonitor's `metricRelabelings`. */
export interface RelabelList {
  readonly owner: string;
  /** The `job_name` of its scrape configuration. */
  readonly job?: string;
  readonly rules: readonly RelabelRule[];
}

/** One rule, with Prometheus's defaults filled in. */
export interface RelabelRule {
  readonly action: string;
  readonly sourceLabels: readonly string[];
  readonly separator: string;
  readonly regex: string;
  readonly targetLabel: string;
  readonly replacement: string;
  /** Where the regex is written, or else the first source label. */
  readonly source?: SourceText;
}

/**
 * Recognises such a list by its key, or by a rule on `__name__`, which covers every agent with Prometheus's syntax.
 * A list that extends the syntax, as vmagent does with `if` and with a list of regexes, cannot be evaluated.
 */
export function relabelRulesOf(items: readonly Node[], key: string): RelabelRule[] | undefined {
  const hasKnownKey = /(?:metric|write)_?relabel/i.test(key) && items.some(({ kind }) => kind === 'map');
  if (!hasKnownKey && !items.some((item) => sourceLabelsOf(item).includes('__name__'))) return undefined;
  if (items.some((item) => item.has('if') || item.get('regex').kind === 'list')) return undefined;
  return items.map((item) => ({
    action: item.get('action').text?.toLowerCase() ?? 'replace',
    sourceLabels: sourceLabelsOf(item),
    separator: item.get('separator').text ?? ';',
    regex: item.get('regex').text ?? '(.*)',
    targetLabel: item.get('target_label').or(item.get('targetLabel')).text ?? '',
    replacement: item.get('replacement').text ?? '$1',
    source: (item.has('regex') ? item.get('regex') : sourceLabelNodes(item)[0])?.source(),
  }));
}

function sourceLabelsOf(rule: Node): string[] {
  return sourceLabelNodes(rule).map(({ text = '' }) => text);
}

function sourceLabelNodes(rule: Node): Node[] {
  return rule.get('source_labels').or(rule.get('sourceLabels')).items();
}
