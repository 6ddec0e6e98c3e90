import { type Labels, labelValue } from '../../model/labels.js';
import { Branch } from './branch.js';

export interface Leaf {
  readonly labels: Labels;
}

type Node<L> = L | Branch<Node<L>> | undefined;

/**
 * Finds a series by its label values through nested branches, one level per label, so that no key string is built per
 * call. A series that is alone under a branch stands in the branch's place, which saves a branch for each.
 */
export class LabelTree<L extends Leaf> {
  private root: Node<L> = undefined;

  constructor(private readonly names: readonly string[]) {}

  /**
   * The path that nearly every call takes: all labels are given, in the declared order, and the series exists.
   * `for…in` reads objects of any shape quickly, and comparing its keys doubles as the check for unknown labels.
   * Anything else gives `undefined` and is left to `get`.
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

  /** The tree must not hold a leaf with the same labels. */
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
    if (node === undefined) return leaf;
    const branch = node instanceof Branch ? node : new Branch<Node<L>>().set(this.valueAt(node, depth), node);
    const value = this.valueAt(leaf, depth);
    return branch.set(value, this.insert(branch.get(value), leaf, depth + 1));
  }

  private prune(node: Node<L>, leaf: L, depth: number): Node<L> {
    if (!(node instanceof Branch)) return node === leaf ? undefined : node;
    const value = this.valueAt(leaf, depth);
    const rest = this.prune(node.get(value), leaf, depth + 1);
    if (rest === undefined) node.delete(value);
    return node.isEmpty ? undefined : node;
  }

  private valueAt(leaf: L, depth: number): string {
    return labelValue(leaf.labels, this.names[depth] ?? '');
  }
}
