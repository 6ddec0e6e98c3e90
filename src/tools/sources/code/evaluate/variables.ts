import type * as t from '@babel/types';
import { bindingOf, programOf, referencesTo, thisOwnerOf, type Binding } from '../syntax/bindings.js';
import {
  ancestorsOf,
  calleeName,
  isCall,
  isClass,
  isFunction,
  isLoop,
  isMember,
  parentOf,
  perNode,
  spelledName,
  staticKey,
  withCasts,
} from '../syntax/nodes.js';
import { writesTo, writesToArgument, type Write } from '../syntax/writes.js';
import { memberOf } from './builtins.js';
import { either } from './combine.js';
import type { Context } from './context.js';
import { enumMemberValue, enumValue } from './enums.js';
import { exportsOf, importValue } from './modules.js';
import { bodyOf, replay } from './replay.js';
import { External, isPrimitive, List, SETTING, Struct, UNKNOWN, type Frame, type Lazy, type Value } from './values.js';

const GLOBALS = new External('globalThis');

export function variableValue(context: Context, id: t.Identifier, outer: Frame | undefined): Value {
  const binding = bindingOf(id);
  const owner = id.name === 'arguments' && !binding ? thisOwnerOf(id) : undefined;
  if (owner) return context.frameOf(owner, id, outer).args();
  if (!binding) return id.name === 'exports' ? new Struct(new Map()) : memberOf(GLOBALS, id.name);
  const { scope } = binding;
  const all = changesOf(context, binding, id);
  // The variable that this reference gives a value to has those writes as its own.
  const writes = all.filter(({ via }) => via !== id);
  const isShared =
    scope === programOf(scope) &&
    writes.length === all.length &&
    !writes.some(({ node }) => bodyOf(node) === bodyOf(id) && id !== binding.id);
  const frame = isShared ? undefined : context.knownFrames(id, outer);
  const initial: Lazy = () => context.typed(patternValue(context, binding.id, frame), binding.id);
  const at =
    isShared ||
    id === binding.id ||
    (isStored(id) && writes.every(({ kind, path }) => kind !== 'assign' || path.length > 0))
      ? undefined
      : id;
  const compute: Lazy = () => (writes.length > 0 ? replay(context, initial, { writes, scope, frame, at }) : initial());
  return isShared ? context.cached(binding, compute) : compute();
}

/** The writes to a variable, except the step of a counting loop, whose rounds are worked out with the loop. */
function changesOf(context: Context, binding: Binding, id: t.Identifier): Write[] {
  const { scope } = binding;
  // A parameter property is set before the body of the constructor runs.
  if (id === binding.id && isFunction(scope)) return [];
  const writes = writesTo(binding).filter(({ node }) => !(scope.type === 'ForStatement' && scope.update === node));
  const imported = passedToImports(binding).flatMap(({ call, argument }) => {
    const callee = context.cached(call, () => context.evaluate(call.callee, undefined));
    return callee instanceof Struct ? writesToArgument(call, argument, callee.traits.definition?.node) : [];
  });
  return imported.length > 0 ? [...writes, ...imported].sort((a, b) => (a.node.end ?? 0) - (b.node.end ?? 0)) : writes;
}

/** Statements such as `addPrefix(options);` that call an imported function only for its effect. */
const passedToImports = perNode((binding: Binding) =>
  referencesTo(binding).flatMap((argument) => {
    const call = parentOf(argument);
    if (!isCall(call) || call.callee === argument || parentOf(call)?.type !== 'ExpressionStatement') return [];
    const callee = call.callee.type === 'Identifier' ? bindingOf(call.callee) : undefined;
    const isImported =
      callee?.scope.type === 'Program' &&
      ancestorsOf(callee.id).some(
        (each) =>
          each.type === 'ImportDeclaration' ||
          (each.type === 'VariableDeclarator' && isCall(each.init) && calleeName(each.init) === 'require'),
      );
    return isImported ? [{ call, argument }] : [];
  }),
);

/** Whether an object is kept for later, so that whoever reads it also sees the changes that follow. */
function isStored(id: t.Identifier): boolean {
  const holder = parentOf(withCasts(id));
  if (!holder || isMember(holder) || holder.type === 'SpreadElement') return false;
  const statement = ancestorsOf(id).find((each) => isCall(each) || /(?:Statement|Declaration)$/.test(each.type));
  return (
    !isCall(statement) &&
    /^(?:ObjectProperty|ArrayExpression|AssignmentExpression|VariableDeclarator|Export\w+)$/.test(holder.type)
  );
}

/** The value that a declared name, or a pattern around one, starts with. */
function patternValue(context: Context, node: t.Node, frame: Frame | undefined): Value {
  const parent = parentOf(node);
  if (!parent) return UNKNOWN;
  const outer = (pattern: t.Node | undefined): Value =>
    pattern ? context.typed(patternValue(context, pattern, frame), pattern) : UNKNOWN;
  if (isFunction(parent) || isClass(parent)) {
    if ('id' in parent && parent.id === node) return context.evaluate(parent, frame);
    const params: readonly t.Node[] = isFunction(parent)
      ? parent.params.filter((each) => spelledName(each) !== 'this')
      : [];
    return itemFor(context.frameOf(parent, node, frame).args(), params, node);
  }
  switch (parent.type) {
    case 'VariableDeclarator': {
      const loop = parentOf(parentOf(parent));
      const isItem =
        isLoop(loop) &&
        (loop.type === 'ForStatement'
          ? loop.init?.type === 'VariableDeclaration' && loop.init.declarations[0] === parent
          : 'left' in loop && loop.left === parentOf(parent));
      if (isItem) return context.frameOf(loop, node, frame).args().at(0);
      const declaration = parentOf(parent);
      if (declaration?.type === 'VariableDeclaration' && declaration.declare) return UNKNOWN;
      return parent.init ? context.evaluate(parent.init, frame) : undefined;
    }
    case 'AssignmentPattern': {
      const given = outer(parent);
      if (given !== undefined && given !== SETTING) return given;
      const fallback = context.evaluate(parent.right, frame);
      return given === SETTING ? either(given, fallback) : fallback;
    }
    case 'ObjectProperty': {
      const key = staticKey(parent) ?? context.evaluate(parent.key, frame);
      return isPrimitive(key) ? memberOf(outer(parentOf(parent)), String(key)) : UNKNOWN;
    }
    case 'ObjectPattern':
      return withoutKeys(outer(parent), parent.properties.filter((each) => each !== node).map(staticKey));
    case 'ArrayPattern':
      return itemFor(outer(parent), parent.elements, node);
    case 'RestElement':
    case 'TSParameterProperty':
      return outer(parent);
    case 'TSEnumDeclaration':
      return enumValue(context, parent, frame);
    case 'TSEnumMember':
      return enumMemberValue(context, parent, frame);
    case 'TSModuleDeclaration':
      return parent.body?.type === 'TSModuleBlock' ? exportsOf(context, parent.body.body) : UNKNOWN;
    default:
      return importValue(context, parent);
  }
}

function itemFor(list: Value, patterns: readonly (t.Node | null)[], pattern: t.Node): Value {
  const index = patterns.indexOf(pattern);
  if (pattern.type !== 'RestElement') return memberOf(list, String(index));
  return list instanceof List ? list.from(index) : UNKNOWN;
}

function withoutKeys(object: Value, keys: readonly (string | undefined)[]): Value {
  if (!(object instanceof Struct) || keys.includes(undefined)) return object === SETTING ? SETTING : UNKNOWN;
  const own = new Map([...object.own].filter(([key]) => !keys.includes(key)));
  return new Struct(own, {
    isOpen: object.traits.isOpen,
    inherited: (key) => (keys.includes(key) ? undefined : object.get(key)),
  });
}
