import type { Labels } from '../../model/labels.js';
import { Branch } from './branch.js';

export interface Leaf {
  readonly labels: Labels;
}

type Node<L> = L | Branch<Node<L>> | undefined;

/**
 * Finds a series by its label values through nested branches, one level per label, so that no key string is built per
 * call. To save memory, a series that would be alone in a branch is stored in place of that branch.
 */
export class LabelTree<L extends Leaf> {
  private root: Node<L> = undefined;

  constructor(private readonly names: readonly string[]) {}

  /**
   * The fast path that most calls take: all labels are given, in the declared order, and the series exists. `for…in`
   * reads objects of any shape quickly, and comparing its keys also finds unknown labels. Any other call returns
   * `undefined`, and the caller then uses `get`.
   */
  tryGet(labels: object): L | undefined {
    const { names } = this;
    let node = this.root;
    let depth = 0;
    for (const name in labels) {
      if (node === undefined || depth === names.length || name !== names[depth++]) return undefined;
      const given = (labels as Record<string, unknown>)[name];
      const value = typeof given === 'string' ? given : String(given);
      if (node instanceof Branch) node = node.get(value);
      else if (node.labels[name] !== value) return undefined;
    }
    return depth === names.length ? (node as L | undefined) : undefined;
  }

  /** `values` has one entry per name; `undefined` and `''` both mean that the label is absent. */
  get(values: readonly (string | undefined)[]): L | undefined {
    let node = this.root;
    let depth = 0;
    while (node instanceof Branch) node = node.get(values[depth++] ?? '');
    for (; node && depth < values.length; depth++) {
      if (this.valueAt(node, depth) !== (values[depth] ?? '')) return undefined;
    }
    return node;
  }

  /** Replaces a leaf that has the same `labels` object. The tree must hold no other leaf with equal labels. */
  add(leaf: L): void {
    this.root = this.insert(this.root, leaf, 0);
  }

  delete(leaf: L): void {
    this.root = this.prune(this.root, leaf, 0);
  }

  clear(): void {
    this.root = undefined;
  }

  private insert(node: Node<L>, leaf: L, depth: number): Node<L> {
    if (node === undefined || (!(node instanceof Branch) && node.labels === leaf.labels)) return leaf;
    const branch = node instanceof Branch ? node : new Branch<Node<L>>().set(this.valueAt(node, depth), node);
    const value = this.valueAt(leaf, depth);
    const child = branch.get(value);
    const inserted = this.insert(child, leaf, depth + 1);
    return inserted === child ? branch : branch.set(value, inserted);
  }

  private prune(node: Node<L>, leaf: L, depth: number): Node<L> {
    if (!(node instanceof Branch)) return node === leaf ? undefined : node;
    const value = this.valueAt(leaf, depth);
    const rest = this.prune(node.get(value), leaf, depth + 1);
    if (rest === undefined) node.delete(value);
    return node.isEmpty ? undefined : node;
  }

  private valueAt(leaf: L, depth: number): string {
    // An absent label may be named like an inherited property, such as `constructor`, but none of those is a string.
    const value: unknown = leaf.labels[this.names[depth] as string];
    return typeof value === 'string' ? value : '';
  }
}
