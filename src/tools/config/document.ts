import { quote, ReadError, type Position } from '../../model/errors.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { readJson, repeatedJsonKey } from '../io/documents/json.js';
import { MISSING, type Node } from '../io/documents/node.js';
import { fileText } from '../io/documents/source-text.js';
import { readYaml } from '../io/documents/yaml.js';
import type { Path } from './validate.js';

/** A parsed configuration file that can still point into its text. */
export interface ConfigDocument {
  readonly value: unknown;
  /** An error at the key or list item that `path` leads to. */
  errorAt(path: Path, reason: string): ReadError;
}

export function parseConfigDocument(text: string, file: string): ConfigDocument {
  const root = readRoot(text, file);
  // Keeping only the last value could silently lose a whole list of acceptances.
  const repeated = repeatedJsonKey(root);
  if (repeated) throw configError(repeated.position(), `the key ${quote(repeated.text ?? '')} is given twice.`);
  return {
    value: valueOf(root) ?? {},
    errorAt: (path, reason) => configError(positionOf(root, path) ?? { file, line: 1, column: 1 }, reason),
  };
}

function readRoot(text: string, file: string): Node {
  const source = fileText(file, text);
  let roots: Node[];
  try {
    roots = /\.jsonc?$/i.test(file) ? [readJson(source)] : readYaml(source, DEFAULT_LIMITS, 'core');
  } catch (error) {
    throw error instanceof ReadError ? configError(error.position, `this is ${error.reason}.`) : error;
  }
  const [root = MISSING, second = MISSING] = roots;
  if (second === MISSING) return root;
  throw configError(second.position(), 'this is a second YAML document. A configuration has only one.');
}

function valueOf(node: Node): unknown {
  if (node.kind === 'list') return node.items().map(valueOf);
  if (node.kind === 'map') return Object.fromEntries([...node.fields()].map(([key, value]) => [key, valueOf(value)]));
  return node.scalarValue() ?? null;
}

function positionOf(node: Node, [step, ...rest]: Path): Position | undefined {
  if (step === undefined) return undefined;
  const place = typeof step === 'string' ? node.key(step) : (node.items()[step] ?? MISSING);
  const inner = positionOf(typeof step === 'string' ? node.get(step) : place, rest);
  return inner ?? (place === MISSING ? undefined : place.position());
}

function configError(position: Position, reason: string): ReadError {
  return new ReadError(position, reason, 'PROMBRIDGE_CONFIG');
}
