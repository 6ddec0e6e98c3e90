import type { Node } from '../../io/documents/node.js';
import { QUERY_KEY } from '../text/embedded.js';
import type { FileString } from '../text/file-string.js';
import { textsUnder } from './grafana-display.js';

/**
 * The query fields of the Grafana targets that have no `expr`. Some datasources run PromQL from another field, as
 * Google Cloud Monitoring does from `promQLQuery`.
 */
export function pluginQueryFields(node: Node): Omit<FileString, 'file'>[] {
  const fields = node
    .get('targets')
    .items()
    .filter((target) => !target.has('expr') && target.get('hide').text !== 'true')
    .flatMap((target) => [...target.fields()].filter(([key]) => QUERY_KEY.test(key)));
  const owner = node.get('title').text ?? '';
  const own = fields.flatMap(([key, field]) =>
    // Only a key that says PromQL makes a query of a bare name. Elsewhere it may be a table or an index.
    textsUnder(field)
      .flatMap((text) => text.source() ?? [])
      .map((source) => ({ source, keys: /promql/i.test(key) ? [key] : [], owner })),
  );
  return [...own, ...[...node.get('rows').items(), ...node.get('panels').items()].flatMap(pluginQueryFields)];
}
