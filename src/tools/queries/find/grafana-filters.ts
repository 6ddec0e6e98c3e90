import { quote } from '../../../model/errors.js';
import type { Node } from '../../io/documents/node.js';
import { escapeRegex } from '../../io/regex.js';
import { variablesIn } from '../promql/variables.js';
import type { Template } from '../query.js';
import { itemsOrSelf } from './columns.js';
import { templatesIn } from './templates.js';

/** An ad hoc filter or a group-by variable. Grafana applies its labels to every panel query of its datasource. */
export interface DashboardFilter {
  readonly datasource: Node;
  readonly templates: readonly Template[];
}

const OPERATORS = ['=', '!=', '=~', '!~'] as const;

/** The labels that a variable applies to queries. `type` is Grafana's, and `settings` holds the variable's fields. */
export function filterTemplates(type: string, settings: Node): Template[] {
  const name = quote(settings.get('name').text ?? '');
  if (type === 'groupby') {
    const usedBy = `the group-by variable ${name}`;
    const choices = [settings.get('current'), settings.get('defaultValue')];
    const chosen = choices.flatMap((choice) => itemsOrSelf(choice.get('value')));
    const offered = [
      ...choices.flatMap((choice) => itemsOrSelf(choice.get('text'))),
      ...optionTexts(settings, 'options'),
    ];
    return [
      ...templatesIn('filter', chosen, { usedBy }),
      ...templatesIn('filter', offered, { usedBy, cosmetic: true }),
    ];
  }
  if (type !== 'adhoc') return [];
  const usedBy = `the ad hoc filter ${name}`;
  const filters = [...settings.get('baseFilters').items(), ...settings.get('filters').items()];
  const offered = [...filters.map((filter) => filter.get('keyLabel')), ...optionTexts(settings, 'defaultKeys')];
  return [
    ...filters.flatMap((filter) => templatesIn('filter', [filter.get('key')], { usedBy, matcher: matcherOf(filter) })),
    ...templatesIn('filter', offered, { usedBy, cosmetic: true }),
  ];
}

function optionTexts(settings: Node, key: string): Node[] {
  return settings
    .get(key)
    .items()
    .flatMap((option) => [option.get('text'), option.get('value')]);
}

function matcherOf(filter: Node): Template['matcher'] {
  const [written, value = ''] = [filter.get('operator').text, filter.get('value').text];
  if (variablesIn(value).length > 0) return undefined;
  // "One of" and "not one of".
  if (written === '=|' || written === '!=|') {
    const values = itemsOrSelf(filter.get('values').or(filter.get('value'))).map(({ text = '' }) => escapeRegex(text));
    return { operator: written === '=|' ? '=~' : '!~', value: values.join('|') };
  }
  const operator = OPERATORS.find((known) => known === written);
  return operator && { operator, value };
}
