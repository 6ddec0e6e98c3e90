import type { Node } from '../../io/documents/node.js';
import type { FileString } from '../text/file-string.js';

/** Grafana names a series by its metric and labels, or by its query, unless the legend says otherwise. */
const SHOWS_METRIC_NAME = /^(?:__auto)?$|__name__/;

/** The texts by which the overrides and transformations of Grafana panels may pick a series by its metric's name. */
export function seriesNamesIn(node: Node): Omit<FileString, 'file'>[] {
  if (!node.has('targets') && !node.has('vizConfig')) return node.children().flatMap(seriesNamesIn);
  const collapsed = seriesNamesIn(node.get('panels'));
  const legends = holdersOf('expr', node).map((target) => target.get('legendFormat').text ?? '');
  if (!legends.some((legend) => SHOWS_METRIC_NAME.test(legend))) return collapsed;
  const panel = node.get('data', 'spec').or(node);
  const overrides = node.get('vizConfig', 'spec').or(node).get('fieldConfig', 'overrides').items();
  const names = [panel.get('transformations'), ...overrides.map((override) => override.get('matcher'))]
    .flatMap(keysAndValues)
    .filter(({ text = '' }) => !legends.includes(text));
  const owner = node.get('title').text ?? '';
  return [...collapsed, ...names.flatMap((name) => name.source() ?? []).map((source) => ({ source, keys: [], owner }))];
}

function holdersOf(key: string, node: Node): Node[] {
  return node.has(key) ? [node] : node.children().flatMap((child) => holdersOf(key, child));
}

/** Leaves out the new names that a transformation gives to columns. */
function keysAndValues(node: Node): Node[] {
  if (node.kind === 'scalar') return [node];
  const fields = [...node.fields()].flatMap(([key, value]) => {
    if (key === 'renameByName') return [...value.fields().keys()].map((name) => value.key(name));
    return key === 'alias' || key === 'renamePattern' ? [] : [node.key(key), ...keysAndValues(value)];
  });
  return [...node.items().flatMap(keysAndValues), ...fields];
}
