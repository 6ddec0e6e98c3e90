import { isRecord } from '../../io/json.js';
import type { Node } from '../../io/documents/node.js';
import type { Query, Variable } from '../query.js';
import type { QueryLanguage } from './datasources.js';
import { queriesAt, type QueryContext } from './found.js';
import { templatesIn } from './templates.js';

/** What a variable can stand for. `type` is Grafana's, such as `custom`, and `settings` holds the variable's fields. */
export function grafanaVariable(type: string, settings: Node): Variable {
  const { text: query } = settings.get('query');
  switch (type) {
    case 'constant':
      return query === undefined ? {} : { values: [query] };
    case 'textbox':
      return { example: settings.get('current', 'value').text || query || undefined };
    case 'switch': {
      const saved = savedOptions(settings);
      const sides = [settings.get('enabledValue').text ?? 'true', settings.get('disabledValue').text ?? 'false'];
      return { values: saved.length > 0 ? saved : sides };
    }
    case 'custom':
      return customVariable(query, settings);
    default:
      return {};
  }
}

function customVariable(query: string | undefined, settings: Node): Variable {
  const fields = query && settings.get('valuesFormat').text === 'json' ? jsonOptions(query) : undefined;
  const options =
    fields?.map((option) => option.get('value') ?? '') ?? (query ? csvOptions(query) : savedOptions(settings));
  if (options.length === 0) return {};
  const includeAll = settings.get('includeAll').text === 'true';
  const allValue = (includeAll && settings.get('allValue').text) || undefined;
  return {
    values: allValue === undefined ? options : [...options, allValue],
    multi: includeAll || settings.get('multi').text === 'true',
    allValue,
    fields,
  };
}

function savedOptions(settings: Node): string[] {
  const values = settings
    .get('options')
    .items()
    .flatMap((option) => option.get('value').text ?? []);
  return values.filter((value) => value !== '$__all');
}

/** Options are separated by commas that are not escaped. An option is a value, or `text : value`. */
function csvOptions(query: string): string[] {
  return query.split(/(?<!\\),/).map((option) => {
    const separator = option.lastIndexOf(' : ');
    return option
      .slice(separator < 0 ? 0 : separator + 3)
      .replaceAll('\\,', ',')
      .trim();
  });
}

/** The fields of each option in a JSON list of strings or objects. Invalid JSON gives no options, as in Grafana. */
function jsonOptions(query: string): Map<string, string>[] {
  try {
    const options: unknown = JSON.parse(query);
    return (Array.isArray(options) ? options : []).map((option: unknown) => {
      const fields = Object.entries(isRecord(option) ? option : { value: option });
      return new Map(
        fields.map(([key, value]) => [key, typeof value === 'string' ? value.trim() : JSON.stringify(value)]),
      );
    });
  } catch {
    return [];
  }
}

/**
 * The query of a query variable, which is in `field`. Grafana repeats it in `definition` to show it in the list of
 * variables. A `definition` that says something else is never run, so it counts as a hidden query.
 */
export function variableQueries(field: Node, settings: Node, language: QueryLanguage, context: QueryContext): Query[] {
  if (!isPrometheusQuery(language, field)) return [];
  const definition = settings.get('definition');
  const copy = definition.text === field.text ? definition.source() : undefined;
  const templates = templatesIn('regex', [settings.get('regex')]);
  const queries = queriesAt(field, { ...context, templates, ...(copy && { copies: [copy] }) });
  if (copy || !isPrometheusQuery('unsure', definition)) return queries;
  return [...queries, ...queriesAt(definition, { ...context, hidden: true })];
}

/** Every datasource keeps a variable's query in the same field. If the datasource is unknown, the text must tell. */
function isPrometheusQuery(language: QueryLanguage, { text }: Node): boolean {
  if (text === undefined || language !== 'unsure') return text !== undefined && language === 'promql';
  return /^\s*(?:(?:label_values|label_names|metrics|query_result)\s*\(|[\w:]+\{|\w+_\w+\s*$)/.test(text);
}
