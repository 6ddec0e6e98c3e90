import type { Position } from '../../../model/errors.js';
import type { SourceText } from './source-text.js';

/** A value in a JSON or YAML document. Asking for what is not there gives `MISSING`, so paths need no checks. */
export abstract class Node {
  /** `null` counts as missing. */
  abstract readonly kind: 'map' | 'list' | 'scalar' | 'missing';

  /** A scalar's text. Numbers and booleans are text too. */
  abstract readonly text: string | undefined;

  abstract position(): Position;

  /** A scalar's text with its place. */
  abstract source(): SourceText | undefined;

  /** The key of one of a map's fields, with its place. */
  abstract key(name: string): Node;

  /** A scalar as JavaScript has it: a string, a number or a boolean. */
  scalarValue(): unknown {
    return this.text;
  }

  abstract items(): Node[];

  protected abstract readFields(): Map<string, Node>;

  private fieldsByKey: Map<string, Node> | undefined;

  fields(): ReadonlyMap<string, Node> {
    return (this.fieldsByKey ??= this.readFields());
  }

  /** A list's items, or the values of a map's fields. */
  children(): Node[] {
    return [...this.items(), ...this.fields().values()];
  }

  get(key: string, ...further: string[]): Node {
    const field = fieldOf(this, key);
    return further.length === 0 ? field : further.reduce(fieldOf, field);
  }

  has(key: string): boolean {
    return this.get(key).kind !== 'missing';
  }

  or(other: Node): Node {
    return this.kind === 'missing' ? other : this;
  }
}

function fieldOf(node: Node, key: string): Node {
  return node.fields().get(key) ?? MISSING;
}

class Missing extends Node {
  readonly kind = 'missing';
  readonly text = undefined;

  position(): Position {
    return { file: '', line: 1, column: 1 };
  }

  source(): undefined {
    return undefined;
  }

  key(): Node {
    return this;
  }

  items(): Node[] {
    return [];
  }

  protected readFields(): Map<string, Node> {
    return new Map();
  }
}

export const MISSING: Node = new Missing();
