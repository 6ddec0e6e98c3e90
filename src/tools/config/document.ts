import * as json from 'jsonc-parser';
import * as yaml from 'yaml';
import { ReadError, reasonOf } from '../../model/errors.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import type { Path } from './validate.js';

/** A parsed configuration file that can still point into its text. */
export interface ConfigDocument {
  readonly value: unknown;
  /** An error at the key or list item that `path` leads to. */
  errorAt(path: Path, reason: string): ReadError;
}

type ErrorAtOffset = (offset: number, reason: string) => ReadError;

export function parseConfigDocument(text: string, file: string): ConfigDocument {
  const error: ErrorAtOffset = (offset, reason) => {
    const lines = text.slice(0, offset).split('\n');
    return new ReadError(
      { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 },
      reason,
      'PROMBRIDGE_CONFIG',
    );
  };
  return /\.jsonc?$/i.test(file) ? parseJson(text, error) : parseYaml(text, error);
}

function parseJson(text: string, error: ErrorAtOffset): ConfigDocument {
  const faults: json.ParseError[] = [];
  const root = json.parseTree(text, faults, { allowTrailingComma: true });
  const [fault] = faults;
  if (fault) {
    const words = json.printParseErrorCode(fault.error).replace(/\B[A-Z]/g, ' $&');
    throw error(fault.offset, `this is not valid JSON: ${words.toLowerCase()}.`);
  }
  if (!root) throw error(0, 'this file is empty.');
  const repeated = repeatedKey(root);
  if (repeated) throw error(repeated.offset, `the key ${JSON.stringify(repeated.value)} is given twice.`);
  return {
    value: json.getNodeValue(root) as unknown,
    errorAt(path, reason) {
      const node = json.findNodeAtLocation(root, [...path]);
      return error((node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0, reason);
    },
  };
}

/** JSON would keep the last one, and so lose a whole list of acceptances in silence. */
function repeatedKey({ type, children = [] }: json.Node): json.Node | undefined {
  const keys = type === 'object' ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  const repeated = keys.find((key, index) => keys.findIndex(({ value }) => value === key.value) < index);
  return repeated ?? children.map(repeatedKey).find(Boolean);
}

function parseYaml(text: string, error: ErrorAtOffset): ConfigDocument {
  const document = yaml.parseDocument(text, { prettyErrors: false, merge: true, logLevel: 'error' });
  const [fault] = document.errors;
  if (fault) throw error(fault.pos[0], `this is not valid YAML: ${fault.message}.`);
  try {
    return {
      value: (document.toJS({ maxAliasCount: DEFAULT_LIMITS.maxYamlAliases }) as unknown) ?? {},
      errorAt: (path, reason) => error(yamlOffset(document, path), reason),
    };
  } catch (cause) {
    throw error(0, `this is not valid YAML: ${reasonOf(cause)}.`);
  }
}

function yamlOffset(document: yaml.Document, path: Path): number {
  if (path.length === 0) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = yaml.isMap(parent)
    ? parent.items.find(({ key }) => yaml.isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return (yaml.isNode(node) ? node.range?.[0] : undefined) ?? yamlOffset(document, path.slice(0, -1));
}
