import { isLegacyLabelName } from '../../../model/names.js';
import type { Edit, SourceText } from '../../io/documents/source-text.js';
import type { Template } from '../../queries/query.js';
import type { Draft } from './draft.js';
import { doubtAbout, isRespelled, mappingsOf, newNames, type ResultLabels } from './result-labels.js';

/** The edits of one text: a query, a copy of it, or a template. */
export interface TextEdits {
  readonly source: SourceText;
  readonly edits: readonly Edit[];
  /** The query has none of the labels in this template, so it does not mind how another query edits it. */
  readonly indifferent?: boolean;
}

/** Renames the labels in a legend, an alert template, a transformation or a filter. */
export function templateEdits(template: Template, scope: ResultLabels, draft: Draft): TextEdits {
  const { kind, source, labels, siblings = [], matcher } = template;
  const present = new Set([...labels.map(({ name }) => name), ...siblings]);
  const edits = labels.flatMap(({ name: label, span }) => {
    const [name = label] = newNames(scope, label);
    const doubt = doubtAbout(scope, label);
    if (doubt !== undefined) draft.object(doubt);
    if ((kind === 'alert' || kind === 'link') && !isLegacyLabelName(name) && name !== label) {
      draft.object(`Its template prints ${label}, and needs another syntax to print ${name}.`);
    }
    if (matcher && isRespelled(scope, label))
      draft.object(`A filter selects by ${label}, whose values were respelled.`);
    if (template.mixed && !present.has(name))
      draft.object(`Its panel also uses ${label} for the results of another datasource.`);
    return present.has(name) ? [] : [{ ...span, text: name }];
  });
  return { source, edits, indifferent: labels.every(({ name }) => mappingsOf(scope, name).length === 0) };
}
