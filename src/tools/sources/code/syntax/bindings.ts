import type * as t from '@babel/types';
import { groupBy } from '../../../../model/grouping.js';
import {
  ancestorsOf,
  isClass,
  isField,
  isFunction,
  isLoop,
  isMember,
  isMethod,
  parentOf,
  perNode,
  walkNodes,
} from './nodes.js';

/** A variable, parameter, function, class, enum or import. */
export interface Binding {
  /** The name where it is declared. */
  readonly id: t.Identifier;
  readonly scope: t.Node;
}

/** Every identifier of a file, by name. */
export const identifiersIn = perNode((program: t.Node) => {
  const found: t.Identifier[] = [];
  walkNodes(program, (node) => {
    if (node.type === 'Identifier') found.push(node);
  });
  return groupBy(found, ({ name }) => [name]);
});

export function programOf(node: t.Node): t.Node {
  return ancestorsOf(node).at(-1) ?? node;
}

/** What a name means at its place. A global has no binding. */
export const bindingOf = perNode((id: t.Identifier): Binding | undefined => {
  for (const scope of ancestorsOf(id)) {
    const binding = declaredIn(scope)?.get(id.name);
    if (binding) return binding;
  }
  return undefined;
});

/** The places that use a binding, in the order of the text. */
export const referencesTo = perNode((binding: Binding): t.Identifier[] =>
  (identifiersIn(programOf(binding.scope)).get(binding.id.name) ?? []).filter(
    (id) => id !== binding.id && isReference(id) && bindingOf(id) === binding,
  ),
);

/** Whether an identifier names a variable, and not a property. */
export function isReference(id: t.Identifier): boolean {
  const parent = parentOf(id);
  if (isMember(parent)) return parent.object === id || parent.computed;
  return !(parent && 'key' in parent && parent.key === id && !('computed' in parent && parent.computed));
}

const declaredIn = perNode((scope: t.Node): Map<string, Binding> | undefined => {
  const ids = namesDeclaredBy(scope);
  // The first of two declarations wins, as for a function and the namespace of the same name.
  return ids.length > 0 ? new Map(ids.reverse().map((id) => [id.name, { id, scope }])) : undefined;
});

function namesDeclaredBy(scope: t.Node): t.Identifier[] {
  if (isFunction(scope)) {
    const own = scope.type === 'FunctionExpression' && scope.id ? [scope.id] : [];
    return [...scope.params.flatMap(namesIn), ...hoistedIn(scope.body), ...own];
  }
  switch (scope.type) {
    case 'Program':
      return [...scope.body.flatMap(namesIn), ...hoistedIn(scope)];
    case 'BlockStatement':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return scope.body.flatMap(namesIn);
    case 'SwitchStatement':
      return scope.cases.flatMap(({ consequent }) => consequent.flatMap(namesIn));
    case 'ForStatement':
      return scope.init?.type === 'VariableDeclaration' ? namesIn(scope.init) : [];
    case 'ForOfStatement':
    case 'ForInStatement':
      return scope.left.type === 'VariableDeclaration' ? namesIn(scope.left) : [];
    case 'CatchClause':
      return namesIn(scope.param);
    case 'ClassExpression':
      return namesIn(scope.id);
    case 'TSEnumDeclaration':
      return scope.members.flatMap(({ id }) => namesIn(id));
    default:
      return [];
  }
}

/** The names that a statement or a pattern declares in its own block. */
export function namesIn(node: t.Node | null | undefined): t.Identifier[] {
  switch (node?.type) {
    case 'Identifier':
      return [node];
    case 'VariableDeclaration':
      return node.kind === 'var' && parentOf(node)?.type !== 'ExportNamedDeclaration'
        ? []
        : node.declarations.flatMap(namesIn);
    case 'VariableDeclarator':
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSImportEqualsDeclaration':
      return namesIn(node.id);
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return node.declaration?.type === 'Identifier' ? [] : namesIn(node.declaration);
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local);
    case 'ObjectPattern':
      return node.properties.flatMap((each) => namesIn(each.type === 'RestElement' ? each : each.value));
    case 'ArrayPattern':
      return node.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(node.left);
    case 'RestElement':
      return namesIn(node.argument);
    case 'TSParameterProperty':
      return namesIn(node.parameter);
    default:
      return [];
  }
}

function hoistedIn(body: t.Node): t.Identifier[] {
  const found: t.Identifier[] = [];
  walkNodes(body, (node) => {
    if (node.type === 'VariableDeclaration' && node.kind === 'var') found.push(...node.declarations.flatMap(namesIn));
    return !isFunction(node) && !node.type.endsWith('Expression');
  });
  return found;
}

/** Code that runs many times, each time with its own variables: a function, a loop or the initializer of a field. */
export function isRepeated(node: t.Node): boolean {
  return isFunction(node) || isLoop(node) || isField(node);
}

/** The function or field that gives `this` its meaning at a node. */
export function thisOwnerOf(node: t.Node): t.Node | undefined {
  return ancestorsOf(node).find(
    (each) =>
      isField(each) || each.type === 'StaticBlock' || (isFunction(each) && each.type !== 'ArrowFunctionExpression'),
  );
}

/** The class that a member belongs to. */
export function classOf(member: t.Node | undefined): t.Class | undefined {
  const owner = parentOf(parentOf(member));
  return parentOf(member)?.type === 'ClassBody' && isClass(owner) ? owner : undefined;
}

export function isStatic(member: t.Node): boolean {
  return member.type === 'StaticBlock' || ('static' in member && member.static === true);
}

/** Whether a class member runs while an instance is being made. */
export function isInitializer(member: t.Node | undefined): boolean {
  return (isField(member) && !member.static) || (isMethod(member) && member.kind === 'constructor');
}
