import { quote } from '../../../model/errors.js';
import type { Node } from '../../io/documents/node.js';
import type { Query } from '../query.js';
import { unreadableQuery } from './found.js';

/** The ways in which an operator's resource can point at a dashboard without holding its text. */
const ELSEWHERE = ['url', 'grafanaCom', 'gzipJson', 'jsonnet', 'jsonnetLib', 'configMapRef', 'gzipConfigMapRef'];

/** The dashboards that a Kubernetes resource names or packs, but does not spell out. */
export function packedDashboards(resource: Node): Query[] {
  const { text: kind = '' } = resource.get('kind');
  const spec = resource.get('spec');
  const pointers = /^Grafana(?:Dashboard|LibraryPanel)$/.test(kind) && !spec.get('json').text ? ELSEWHERE : [];
  const packed = [...resource.get('binaryData').fields()].filter(([name]) => /\.(?:json|ya?ml)\b/.test(name));
  const owner = resource.get('metadata', 'name').text ?? kind;
  return [...pointers.map((name) => [name, spec.get(name)] as const), ...packed]
    .filter(([, field]) => field.kind !== 'missing')
    .map(([name, field]) => {
      const reason = `${quote(name)} points to the dashboard or holds it encoded. Pass its JSON too`;
      return unreadableQuery(field.position(), reason, { kind: 'panel', owner });
    });
}
