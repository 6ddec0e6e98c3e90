import type * as t from '@babel/types';
import { bindingOf, classOf, identifiersIn, isReference, referencesTo, thisOwnerOf, type Binding } from './bindings.js';
import {
  calleeName,
  dottedName,
  isCall,
  isFunction,
  isMember,
  parentOf,
  perNode,
  staticKey,
  walkNodes,
  withCasts,
  type CallNode,
} from './nodes.js';

/** In a path, any item of a list or any property of an object. */
export const ANY_ITEM = Symbol('any item');

/** A key, or the expression that computes one. */
export type Step = string | t.Node | typeof ANY_ITEM;

/** A place that changes a variable, or something inside it. */
export interface Write {
  /** The assignment or call. */
  readonly node: t.Node;
  /** The keys between the variable and what is changed: `a` and `b` in `x.a.b = 1`. */
  readonly path: readonly Step[];
  /**
   * `assign`, `merge` for `Object.assign`, the name of a method such as `push`, or `other`. A call that is made through
   * another variable has ` elsewhere` after its kind, and its arguments are not followed.
   */
  readonly kind: string;
  /** For a write through another variable: the reference that gave that variable its value. */
  readonly via?: t.Node;
}

const MUTATORS = new Set([
  'push',
  'unshift',
  'add',
  'sort',
  'reverse',
  'pop',
  'shift',
  'splice',
  'fill',
  'set',
  'delete',
  'clear',
]);

/** A longer path counts as a change of all that is below its start. */
const MAX_PATH = 6;

const pending = new Set<Binding>();

export const writesTo = perNode((binding: Binding): Write[] => {
  pending.add(binding);
  const writes = referencesTo(binding).flatMap(writesFrom);
  pending.delete(binding);
  return writes;
});

/** The writes through `this` in the members of a class body or an object literal. */
export const writesToThis = perNode((body: t.Node): Write[] => {
  const writes: Write[] = [];
  walkNodes(body, (node) => {
    if (node.type === 'ThisExpression' && parentOf(thisOwnerOf(node)) === body) writes.push(...writesFrom(node));
  });
  return writes.filter(({ path, kind }) => path.length > 0 || kind === 'merge');
});

/** The writes to a CommonJS module's `exports`, also through a variable that holds them. */
export const writesToExports = perNode((program: t.Node): Write[] => {
  const globals = (name: string): t.Identifier[] =>
    (identifiersIn(program).get(name) ?? []).filter((id) => isReference(id) && !bindingOf(id));
  const members = globals('module').flatMap((id) => parentOf(id) ?? []);
  const roots = [...globals('exports'), ...members.filter((member) => dottedName(member) === 'module.exports')];
  return roots
    .flatMap((root) => [...writeThrough(root), ...writesToAlias(root)])
    .sort((a, b) => (a.node.end ?? 0) - (b.node.end ?? 0));
});

function writesToAlias(root: t.Node): Write[] {
  let holder = parentOf(root);
  while (holder?.type === 'AssignmentExpression') holder = parentOf(holder);
  const alias = holder?.type === 'VariableDeclarator' && holder.id.type === 'Identifier' && bindingOf(holder.id);
  return alias ? writesTo(alias) : [];
}

function writesFrom(root: t.Node): Write[] {
  return [...writeThrough(root), ...writesThroughOtherNames(root)];
}

/** For the `x` in `x.a.b`: that whole expression, its keys, and the node around it. */
function memberChain(root: t.Node): { target: t.Node; path: Step[]; node: t.Node | undefined } {
  const path: Step[] = [];
  let target = withCasts(root);
  let node = parentOf(target);
  while (isMember(node) && node.object === target) {
    path.push(staticKey(node) ?? node.property);
    target = withCasts(node);
    node = parentOf(target);
  }
  return { target, path, node };
}

function writeThrough(root: t.Node): Write[] {
  const { target, path, node } = memberChain(root);
  if (!node) return [];
  if (node.type === 'AssignmentExpression' && node.left === target) return [{ node, path, kind: 'assign' }];
  if (isCall(node) && node.callee === target) {
    const kind = path.pop();
    return typeof kind === 'string' && MUTATORS.has(kind) ? [{ node, path, kind }] : [];
  }
  if (isCall(node) && node.arguments[0] === target && dottedName(node) === 'Object.assign')
    return [{ node, path, kind: 'merge' }];
  return isOverwritten(target, node) ? [{ node, path, kind: 'other' }] : [];
}

function isOverwritten(target: t.Node, parent: t.Node): boolean {
  switch (parent.type) {
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'ForOfStatement':
    case 'ForInStatement':
    case 'AssignmentPattern':
      return parent.left === target;
    case 'ObjectProperty':
      return parent.value === target && parentOf(parent)?.type === 'ObjectPattern';
    case 'VariableDeclarator':
      return parent.id === target;
    default:
      return false;
  }
}

/** An object can be changed under another name: as a second variable, as the item of a loop, or as a parameter. */
function writesThroughOtherNames(root: t.Node): Write[] {
  const { target, path, node } = memberChain(root);
  const below = (steps: readonly Step[], writes: readonly Write[], changes: Partial<Write>): Write[] => {
    const start = steps.map((step) => (typeof step === 'string' && !/^\d+$/.test(step) ? step : ANY_ITEM));
    return writes.map((write) => ({ ...write, path: [...start, ...write.path], ...changes }));
  };
  const inLoop = { node: root, via: root };

  if (node?.type === 'VariableDeclarator' && node.init === target)
    return below(path, writesInto(node.id), { via: root });
  if (node?.type === 'ForOfStatement' && node.right === target && node.left.type === 'VariableDeclaration')
    return below([...path, ANY_ITEM], writesInto(node.left.declarations[0]?.id), inLoop);
  if (!isCall(node)) return [];

  const isMethodCall = node.callee === target;
  const name = isMethodCall ? calleeName(node) : dottedName(node);
  const owner = isMethodCall ? path.slice(0, -1) : path;
  const [callback] = node.arguments;
  if (isMethodCall && /^(?:forEach|map|flatMap)$/.test(name) && isFunction(callback))
    return below([...owner, ANY_ITEM], writesInto(callback.params[0]), inLoop);
  if (/^(?:filter|slice|values|Object\.(?:values|entries))$/.test(name)) {
    // The result is a new list with the same items. For `entries`, each item is inside a pair.
    const depth = name === 'Object.entries' ? 2 : 1;
    const inItems = writesThroughOtherNames(node).filter((write) => write.path[depth - 1] === ANY_ITEM);
    return below(
      owner,
      inItems.map((write) => ({ ...write, path: write.path.slice(depth - 1) })),
      inLoop,
    );
  }
  // In a loop, `make(rows[key])` passes another row each time, so it does not see the changes of earlier rounds.
  const via = path.some((step) => typeof step === 'object') ? root : undefined;
  return below(path, writesToArgument(node, target, localCallee(node)), { via });
}

/** What a call of the function `callee` changes inside one of its arguments. */
export function writesToArgument(call: CallNode, argument: t.Node, callee: t.Node | null | undefined): Write[] {
  const parameter = isFunction(callee)
    ? callee.params[call.arguments.findIndex((each) => each === argument)]
    : undefined;
  return writesInto(parameter).map(({ path, kind }) => ({ node: call, path, kind }));
}

/** A function of the same file, or a method of the same class. */
function localCallee({ callee }: CallNode): t.Node | null | undefined {
  if (isMember(callee) && callee.object.type === 'ThisExpression')
    return classOf(thisOwnerOf(callee))?.body.body.find((each) => staticKey(each) === staticKey(callee));
  const declaration = callee.type === 'Identifier' ? parentOf(bindingOf(callee)?.id) : undefined;
  if (declaration?.type === 'VariableDeclarator') return declaration.init;
  return declaration?.type === 'FunctionDeclaration' ? declaration : undefined;
}

/** The changes inside the value that a name or a pattern receives. They tell where it changes, and not to what. */
function writesInto(pattern: t.Node | null | undefined): Write[] {
  const inside = (step: Step, inner: t.Node | null): Write[] =>
    writesInto(inner).map((write) => ({ ...write, path: [step, ...write.path] }));
  if (pattern?.type === 'AssignmentPattern') return writesInto(pattern.left);
  if (pattern?.type === 'ArrayPattern') return pattern.elements.flatMap((each) => inside(ANY_ITEM, each));
  if (pattern?.type === 'ObjectPattern') {
    return pattern.properties.flatMap((each) =>
      each.type === 'RestElement' ? [] : inside(staticKey(each) ?? ANY_ITEM, each.value),
    );
  }
  const binding = pattern?.type === 'Identifier' ? bindingOf(pattern) : undefined;
  if (!binding || pending.has(binding)) return [];

  const distinct = new Map<string, Write>();
  for (const { node, path, kind } of writesTo(binding)) {
    const isReplacement = kind === 'assign' || kind === 'other' || path.length > MAX_PATH;
    if (isReplacement && path.length === 0) continue;
    const write = {
      node,
      path: path.slice(0, MAX_PATH),
      kind: isReplacement ? 'other' : kind.replace(/(?: elsewhere)?$/, ' elsewhere'),
    };
    const key = [
      write.kind,
      ...write.path.map((step) => (typeof step === 'object' ? step.start : String(step))),
    ].join();
    if (!distinct.has(key)) distinct.set(key, write);
  }
  return [...distinct.values()];
}
