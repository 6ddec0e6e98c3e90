import type { Template } from '../query.js';
import type { Node } from '../../io/documents/node.js';

/** In each, the one group that takes part in a match is a label's name. */
const LABEL_USES: Readonly<Record<Template['kind'], RegExp>> = {
  link: /\$\{__field\.labels\.(\w+)/dg,
  column: /^(\w+)$/dg,
  filter: /^(\w+)$/dg,
  legend: /\{\{\s*([^\s{}$]+)\s*\}\}|\$\{__(?:field|series)\.labels\.([\w.]+)/dg,
  alert: /(?:\$labels|\.Labels)(?:\.(\w+)|\["([^"]+)"\]|\s+"([^"]+)")/dg,
  label: /(?<![^\s,])([^\s,$]+)(?![^\s,])/dg,
  regex: /(?<=^|[^\w\\]|\\\w)([a-zA-Z_]\w*)=\\?"/dg,
};

/** The fields that print labels, out of those given. */
export function templatesIn(kind: Template['kind'], fields: Iterable<Node>): Template[] {
  const templates: Template[] = [];
  for (const field of fields) {
    const labels = field.text === undefined ? [] : labelsIn(field.text, LABEL_USES[kind]);
    const source = labels.length > 0 && field.source();
    if (source) templates.push({ kind, source, labels });
  }
  return templates;
}

function labelsIn(text: string, uses: RegExp): Template['labels'] {
  return Array.from(text.matchAll(uses), ({ indices }) => {
    const [start = 0, end = 0] = indices?.slice(1).find(Boolean) ?? [];
    return { name: text.slice(start, end), span: { start, end } };
  });
}
