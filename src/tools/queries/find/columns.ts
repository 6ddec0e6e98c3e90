import type { Node } from '../../io/documents/node.js';
import type { Template } from '../query.js';
import { type TemplateDetails, templateOf, templatesIn } from './templates.js';

/** A regular expression that only lists names, such as `/^(route|status)$/`. */
const LIST_OF_NAMES = /^\/?\^?(?:\((?:\?:)?)?\w+(?:\|\w+)*\)?\$?\/?$/;

/**
 * The table columns that a panel's settings name. In a table, each label of the result is a column.
 *
 * A path is keys joined by dots, and passes through lists. Its last step may be `*` for the keys of a map, or `~`
 * for a text that is a regular expression.
 */
export function columnsAt(settings: Node, paths: readonly string[], details: TemplateDetails): Template[] {
  return paths.flatMap((path) => {
    const steps = path.split('.');
    const form = /^[*~]$/.test(steps.at(-1) ?? '') ? steps.pop() : undefined;
    const nodes = steps.reduce((found, key) => found.flatMap((node) => itemsOrSelf(node.get(key))), [settings]);
    if (form === '*') return nodes.flatMap((map) => keyColumns(map, details));
    if (form === '~') return nodes.flatMap((pattern) => patternColumns(pattern, details));
    return templatesIn('column', nodes, { ...details, siblings: nodes.flatMap(({ text }) => text ?? []) });
  });
}

export function itemsOrSelf(node: Node): Node[] {
  if (node.kind === 'missing') return [];
  return node.kind === 'list' ? node.items() : [node];
}

function keyColumns(map: Node, details: TemplateDetails): Template[] {
  const siblings = [...map.fields().keys()];
  return [...map.fields()].flatMap(([key, setting]) => {
    // Grafana's editor keeps the entry of a column whose setting was cleared.
    const isSet = setting.kind === 'map' ? setting.has('operation') : !/^(?:false)?$/.test(setting.text ?? '');
    return templateOf('column', map.key(key).source(), { ...details, siblings, ...(!isSet && { cosmetic: true }) });
  });
}

function patternColumns(pattern: Node, details: TemplateDetails): Template[] {
  const { text = '' } = pattern;
  if (!LIST_OF_NAMES.test(text)) return [];
  // Between slashes and without anchors, `/status/` may well match the label's new name too.
  const matchesPart = text.startsWith('/') && !/^\/\^.*\$\/$/.test(text);
  return templateOf('column', pattern.source(), { ...details, ...(matchesPart && { cosmetic: true }) }, /(\w+)/dg);
}
