import type { Node } from '../../io/documents/node.js';
import type { SourceText } from '../../io/documents/source-text.js';
import type { Template, TemplateKind } from '../query.js';

/** In each pattern, the one group that takes part in a match is a label name. */
const LABEL_USES: Readonly<Record<TemplateKind, RegExp>> = {
  legend: /\{\{\s*([^\s{}$]+)\s*\}\}|\$\{__(?:field|series)\.labels\.([\w.]+)/dg,
  alert: /(?:\$labels|\.Labels)(?:\.(\w+)|\["([^"]+)"\]|\s+"([^"]+)")/dg,
  label: /(?<![^\s,])([^\s,$]+)(?![^\s,])/dg,
  regex: /(?<=^|[^\w\\]|\\\w)([a-zA-Z_]\w*)=\\?"/dg,
  link: /\$\{__(?:(?:field|series)\.labels\.([\w.]+)|data\.fields\.(\w+)|(?:field\.labels|data\.fields)\[["']?([^\]"']+))/dg,
  // Grafana numbers the columns that a join repeats, "route 1", and marks the aggregated ones, "route (last)".
  column: /^([^\s$]+)(?: \d+| \(\w+\))?$/dg,
  filter: /^([^\s$]+)$/dg,
};

export type TemplateDetails = Omit<Template, 'kind' | 'source' | 'labels'>;

/** A template for each of the fields that names a label. */
export function templatesIn(kind: TemplateKind, fields: Iterable<Node>, details?: TemplateDetails): Template[] {
  const templates: Template[] = [];
  for (const field of fields) {
    // Most fields name no label, and finding a field's place is the slow part.
    if (field.text?.match(LABEL_USES[kind])) templates.push(...templateOf(kind, field.source(), details));
  }
  return templates;
}

/** The template of one text, or none if it names no label. */
export function templateOf(
  kind: TemplateKind,
  source: SourceText | undefined,
  details?: TemplateDetails,
  uses = LABEL_USES[kind],
): Template[] {
  if (!source) return [];
  const labels = Array.from(source.text.matchAll(uses), ({ indices }) => {
    const [start = 0, end = 0] = indices?.slice(1).find(Boolean) ?? [];
    return { name: source.text.slice(start, end), span: { start, end } };
  });
  return labels.length > 0 ? [{ kind, source, labels, ...details }] : [];
}
