import { findNodeAtLocation, parseTree, type Node as JsonTree } from 'jsonc-parser';
import { isMap, isNode, isScalar, parseDocument } from 'yaml';
import { applyEdits, type Span } from '../../io/documents/source-text.js';
import { indentAt, itemRemoval, lineEndOf } from './project-file.js';

// Edits of package.json and pnpm-workspace.yaml that leave all other text as it is. The editors of the JSON and YAML
// libraries also reformat the lines around an edit.

/** Sets a string in a JSON object, and creates the objects on the way to it. */
export function setJsonValue(text: string, path: readonly string[], value: string): string {
  const root = parseTree(text);
  let depth = path.length;
  while (depth > 0 && !jsonAt(root, path.slice(0, depth))) depth--;
  const node = jsonAt(root, path.slice(0, depth));
  if (!node) return text;

  const lineEnd = lineEndOf(text);
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '';
  const print = (keys: readonly string[], indent: string): string => {
    const nested = keys.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value);
    return JSON.stringify(nested, null, step).replaceAll('\n', lineEnd + indent);
  };
  const [key, ...rest] = path.slice(depth);
  const properties = node.type === 'object' ? (node.children ?? []) : [];
  const [first, last] = [properties[0], properties.at(-1)];
  if (key === undefined || !first || !last) {
    return applyEdits(text, [{ ...jsonSpan(node), text: print(path.slice(depth), indentAt(text, node.offset)) }]);
  }

  const gap = /\s*$/.exec(text.slice(node.offset + 1, first.offset))?.[0] ?? '';
  const colon = text[jsonSpan(first.children?.[0] ?? first).end + 1] === ' ' ? ': ' : ':';
  const property = JSON.stringify(key) + colon + print(rest, indentAt(text, first.offset));
  // Package managers sort dependencies by name, and would move one that is out of order.
  const next = depth > 0 ? properties.find(({ children }) => String(children?.[0]?.value) > key) : undefined;
  const at = next ? next.offset : jsonSpan(last).end;
  return applyEdits(text, [{ start: at, end: at, text: next ? `${property},${gap}` : `,${gap}${property}` }]);
}

/** Removes a property, and the object around it if nothing else is in there. */
export function removeJsonValue(text: string, path: readonly string[]): string {
  const property = jsonAt(parseTree(text), path)?.parent;
  const siblings = property?.parent?.children ?? [];
  if (!property) return text;
  if (siblings.length === 1) return removeJsonValue(text, path.slice(0, -1));
  return applyEdits(text, [itemRemoval(siblings.map(jsonSpan), siblings.indexOf(property))]);
}

/** Sets `section.key` in a YAML document whose top level is a block mapping. */
export function setYamlValue(text: string, section: string, key: string, value: string): string {
  const document = parseDocument(text);
  if (document.getIn([section, key]) === value) return text;
  const lineEnd = lineEndOf(text);
  const entry = `${yamlString(key)}: ${yamlString(value)}`;
  const replace = (start: number, end: number, by: string): string => applyEdits(text, [{ start, end, text: by }]);

  const existing = document.getIn([section, key], true);
  if (isScalar(existing) && existing.range) return replace(existing.range[0], existing.range[1], yamlString(value));
  const map = document.get(section, true);
  if (!isNode(map) || !map.range) {
    return `${text}${/(?:^|\n)$/.test(text) ? '' : lineEnd}${section}:${lineEnd}  ${entry}${lineEnd}`;
  }
  const [start, end] = map.range;
  if (!isMap(map)) return replace(start, end, `${text[start - 1] === ':' ? ' ' : ''}{ ${entry} } `);
  if (map.flow) return replace(start + 1, start + 1, ` ${entry}${map.items.length > 0 ? ',' : ' '}`);
  return replace(start, start, entry + lineEnd + indentAt(text, start));
}

function yamlString(text: string): string {
  return /^[a-z][\w./:>-]*$/.test(text) ? text : JSON.stringify(text);
}

function jsonAt(root: JsonTree | undefined, path: readonly string[]): JsonTree | undefined {
  return root && findNodeAtLocation(root, [...path]);
}

function jsonSpan({ offset, length }: JsonTree): Span {
  return { start: offset, end: offset + length };
}
