import type * as t from '@babel/types';

export type CallNode = t.CallExpression | t.OptionalCallExpression | t.NewExpression;
export type Member = t.MemberExpression | t.OptionalMemberExpression;
export type ClassField = t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty;
export type Loop = t.ForOfStatement | t.ForInStatement | t.ForStatement | t.WhileStatement | t.DoWhileStatement;

const NOT_CHILDREN = new Set(['loc', 'extra', 'comments']);
/** A property is several times faster than a WeakMap, and a symbol keeps it out of the walk. */
const PARENT = Symbol('parent');
type LinkedNode = t.Node & { [PARENT]?: t.Node };

/** Visits a node and all below it, parents first. A visitor that returns `false` skips what is below its node. */
export function walkNodes(root: t.Node, visit: (node: t.Node) => unknown): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    for (const child of childrenOf(node).reverse()) {
      child[PARENT] = node;
      pending.push(child);
    }
  }
}

function childrenOf(node: t.Node): LinkedNode[] {
  const children: t.Node[] = [];
  for (const key of Object.keys(node)) {
    const value = (node as unknown as Record<string, unknown>)[key];
    if (typeof value !== 'object' || NOT_CHILDREN.has(key)) continue;
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item);
  }
  return children;
}

function isNode(value: unknown): value is t.Node {
  return typeof value === 'object' && value !== null && 'type' in value;
}

/** Known for every node that `walkNodes` has visited. */
export function parentOf(node: LinkedNode | undefined): t.Node | undefined {
  return node?.[PARENT];
}

/** The nodes around a node, innermost first. */
export function ancestorsOf(node: t.Node): t.Node[] {
  const found: t.Node[] = [];
  for (let each = parentOf(node); each; each = parentOf(each)) found.push(each);
  return found;
}

export function encloses(outer: t.Node, node: t.Node): boolean {
  return outer === node || ancestorsOf(node).includes(outer);
}

export function fileOf(node: t.Node): string {
  return node.loc?.filename ?? '';
}

function oneOf<N extends t.Node>(...types: N['type'][]): (node: t.Node | null | undefined) => node is N {
  const wanted = new Set<string | undefined>(types);
  return (node): node is N => wanted.has(node?.type);
}

export const isCall = oneOf<CallNode>('CallExpression', 'OptionalCallExpression', 'NewExpression');
export const isMember = oneOf<Member>('MemberExpression', 'OptionalMemberExpression');
export const isClass = oneOf<t.Class>('ClassDeclaration', 'ClassExpression');
export const isField = oneOf<ClassField>('ClassProperty', 'ClassPrivateProperty', 'ClassAccessorProperty');
export const isMethod = oneOf<t.ClassMethod | t.ClassPrivateMethod>('ClassMethod', 'ClassPrivateMethod');
export const isLoop = oneOf<Loop>(
  'ForOfStatement',
  'ForInStatement',
  'ForStatement',
  'WhileStatement',
  'DoWhileStatement',
);
export const isFunction = oneOf<t.Function>(
  ...(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression'] as const),
  ...(['ObjectMethod', 'ClassMethod', 'ClassPrivateMethod'] as const),
);

/** Syntax that leaves the value of its `expression` as it is. */
export const isTypeCast = oneOf<
  | t.TSAsExpression
  | t.TSSatisfiesExpression
  | t.TSNonNullExpression
  | t.TSTypeAssertion
  | t.TSInstantiationExpression
  | t.TypeCastExpression
>(
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
  'TypeCastExpression',
);

export function withoutCasts(node: t.Node): t.Node {
  return isTypeCast(node) ? withoutCasts(node.expression) : node;
}

/** The node with the casts that surround it. */
export function withCasts(node: t.Node): t.Node {
  const parent = parentOf(node);
  return isTypeCast(parent) && parent.expression === node ? withCasts(parent) : node;
}

/** The name that an identifier, a private name or a literal spells. */
export function spelledName(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'PrivateName') return `#${node.id.name}`;
  return node.type === 'StringLiteral' || node.type === 'NumericLiteral' ? String(node.value) : undefined;
}

/** The key of a property, a class member or a member access, unless it has to be computed. */
export function staticKey(node: t.Node): string | undefined {
  const key = isMember(node) ? node.property : 'key' in node ? node.key : undefined;
  if (!key || ('computed' in node && node.computed && key.type === 'Identifier')) return undefined;
  return spelledName(key);
}

/** The last name in what is called: `gauge` for `metrics.gauge()`. */
export function calleeName({ callee }: CallNode): string {
  return lastName(callee);
}

export function lastName(node: t.Node): string {
  const plain = withoutCasts(node);
  return (isMember(plain) ? staticKey(plain) : spelledName(plain)) ?? '';
}

/** The names in a chain of members: `this.options.prefix`. */
export function dottedName(node: t.Node): string {
  const plain = withoutCasts(node);
  if (isMember(plain)) return `${dottedName(plain.object)}.${staticKey(plain) ?? ''}`;
  return isCall(plain) ? dottedName(plain.callee) : (spelledName(plain) ?? '');
}

/** Whether a node is an object literal that spells out all the keys. */
export function hasKeys(node: t.Node | undefined, ...keys: string[]): boolean {
  const object = node && withoutCasts(node);
  return (
    object?.type === 'ObjectExpression' &&
    keys.every((key) => object.properties.some((each) => staticKey(each) === key))
  );
}

/** The value of one option in a call such as `new Counter({ option: value })`. */
export function optionOf({ arguments: [options] }: CallNode, option: string): t.Node | undefined {
  if (options?.type !== 'ObjectExpression') return undefined;
  // A later spread may replace the option.
  const last = options.properties.findLast((each) => each.type === 'SpreadElement' || staticKey(each) === option);
  return last?.type === 'ObjectProperty' ? last.value : undefined;
}

/** Remembers what a function gives for each node. */
export function perNode<N extends object, T>(compute: (node: N) => T): (node: N) => T {
  const results = new WeakMap<N, T>();
  return (node) => {
    if (!results.has(node)) results.set(node, compute(node));
    return results.get(node) as T;
  };
}
