import type * as t from '@babel/types';
import { bindingOf, identifiersIn, isReference, referencesTo, thisOwnerOf, type Binding } from './bindings.js';
import {
  dottedName,
  isCall,
  isMember,
  parentOf,
  perNode,
  staticKey,
  walkNodes,
  withCasts,
  type CallNode,
  type Member,
} from './nodes.js';

/** A place that changes a variable, or something inside it. */
export interface Write {
  /** The assignment or call. */
  readonly node: t.Node;
  /** The members between the variable and what is changed: `a` and `b` in `x.a.b = 1`. */
  readonly path: readonly Member[];
  /** `assign`, `merge` for `Object.assign`, the name of a method such as `push`, or `other`. */
  readonly kind: string;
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

export const writesTo = perNode((binding: Binding): Write[] =>
  referencesTo(binding).flatMap((id) => [...writeThrough(id), ...writesInCallee(id)]),
);

/** The writes through `this` in the members of a class body or an object literal. */
export const writesToThis = perNode((body: t.Node): Write[] => {
  const writes: Write[] = [];
  walkNodes(body, (node) => {
    if (node.type === 'ThisExpression' && parentOf(thisOwnerOf(node)) === body) writes.push(...writeThrough(node));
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

function writeThrough(root: t.Node): Write[] {
  const path: Member[] = [];
  let target = withCasts(root);
  let node = parentOf(target);
  while (isMember(node) && node.object === target) {
    path.push(node);
    target = withCasts(node);
    node = parentOf(target);
  }
  if (!node) return [];
  if (node.type === 'AssignmentExpression' && node.left === target) return [{ node, path, kind: 'assign' }];
  if (isCall(node) && node.callee === target) {
    const last = path.pop();
    const kind = (last && staticKey(last)) ?? '';
    return MUTATORS.has(kind) ? [{ node, path, kind }] : [];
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

/** A function of the same file may change what it is given, as in `addPrefix(options)`. */
function writesInCallee(argument: t.Node): Write[] {
  const call = parentOf(argument);
  const parameter = isCall(call) ? parameterFor(call, argument) : undefined;
  if (!call || !parameter) return [];
  return referencesTo(parameter)
    .flatMap(writeThrough)
    .filter(({ path, kind }) => path.length > 0 || (kind !== 'assign' && kind !== 'other'))
    .map(({ path, kind }) => ({ node: call, path, kind: path.length > 0 ? 'other' : `${kind} elsewhere` }));
}

function parameterFor(call: CallNode, argument: t.Node): Binding | undefined {
  const declaration = call.callee.type === 'Identifier' ? parentOf(bindingOf(call.callee)?.id) : undefined;
  const callee = declaration?.type === 'VariableDeclarator' ? declaration.init : declaration;
  const parameter =
    callee && 'params' in callee ? callee.params[call.arguments.findIndex((each) => each === argument)] : undefined;
  return parameter?.type === 'Identifier' ? bindingOf(parameter) : undefined;
}
