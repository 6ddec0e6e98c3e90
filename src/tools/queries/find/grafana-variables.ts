import type { Variable } from '../query.js';
import type { Node } from '../../io/documents/node.js';
import type { QueryLanguage } from './datasources.js';

/** What a variable can stand for. `type` is Grafana's, such as `custom`; `node` holds its settings. */
export function grafanaVariable(type: string | undefined, node: Node): Variable {
  const definition = node.get('query').text;
  if (type === 'constant' && definition !== undefined) return { values: [definition] };
  if (type === 'textbox') return { example: node.get('current', 'value').text || definition || undefined };
  if (type !== 'custom') return {};

  const options = definition
    ? customValues(definition)
    : node
        .get('options')
        .items()
        .map((option) => option.get('value').text);
  const all = node.get('includeAll').text === 'true' ? node.get('allValue').text : undefined;
  const values = [...options, all === '' ? undefined : all].filter(
    (value) => value !== undefined && value !== '$__all',
  );
  return values.length > 0 ? { values: values as string[] } : {};
}

/** Commas part the options unless escaped, and an option is a value or `text : value`. */
function customValues(definition: string): string[] {
  return definition.split(/(?<!\\),/).map((option) => {
    const separator = option.lastIndexOf(' : ');
    return option
      .slice(separator < 0 ? 0 : separator + 3)
      .replaceAll('\\,', ',')
      .trim();
  });
}

/** Every datasource keeps a variable's query in the same field, so an undescribed one must look like Prometheus's. */
export function isPrometheusVariable(dialect: QueryLanguage, { text = '' }: Node): boolean {
  if (dialect !== 'unsure') return dialect === 'promql';
  return /^\s*(?:(?:label_values|label_names|metrics|query_result)\s*\(|[\w:]+\{|\w+_\w+\s*$)/.test(text);
}
