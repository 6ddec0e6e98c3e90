import type * as t from '@babel/types';
import { isClass, parentOf } from '../syntax/nodes.js';
import { instanceOf } from './classes.js';
import { either } from './combine.js';
import type { Context } from './context.js';
import { External, List, SETTING, Struct, Unknown, UNKNOWN, UNKNOWN_LIST, type Value } from './values.js';

/** The arguments of a function that no code of the service calls. Its options keep their defaults. */
export const OUTSIDE_ARGUMENTS = new List([], 0, 'array', SETTING);

/** Each instance of a class in turn. It chooses among the subclasses, and then, if needed, among the places that construct one. */
export function eachInstanceOf(context: Context, declared: t.Class): Value {
  const classes = concreteClassesOf(context, declared);
  const choice = classes.length > 1 ? context.choices.choose(declared.body, classes.length) : 0;
  if (typeof choice !== 'number') return UNKNOWN;
  const node = classes[choice] ?? declared;
  return instanceOf(context, { node, frame: undefined }, () => {
    const constructions = constructionsOf(context, node);
    const index = context.choices.choose(node, constructions.length);
    const call = typeof index === 'number' ? constructions[index] : undefined;
    if (call) return context.list(context.enter(call, { callee: node }).arguments, undefined);
    return index === 'none' ? OUTSIDE_ARGUMENTS : UNKNOWN_LIST;
  });
}

/** One instance of a class, but we cannot tell which. Only what all its instances have in common is known. */
export function unknownInstanceOf(context: Context, declared: t.Class): Value {
  const argumentsOf = (node: t.Class): List => {
    const lists = constructionsOf(context, node).map((call) => context.list(call.arguments, undefined));
    if (lists.length <= 1) return lists[0] ?? OUTSIDE_ARGUMENTS;
    const length = Math.max(...lists.map(({ items }) => items.length));
    const shared = Array.from({ length }, (_, index) => () => lists.map((list) => list.at(index)).reduce(either));
    return new List(shared, Math.min(...lists.map(({ gap }) => gap)));
  };
  return concreteClassesOf(context, declared)
    .map((node): Value => instanceOf(context, { node, frame: undefined }, () => argumentsOf(node)))
    .reduce(either);
}

/** If a value is unknown and its declaration has a class as its type, it is an instance of that class. */
export function typedValue(context: Context, value: Value, declaration: t.Node): Value {
  const annotation =
    'returnType' in declaration
      ? declaration.returnType
      : 'typeAnnotation' in declaration
        ? declaration.typeAnnotation
        : undefined;
  if (!(value instanceof Unknown) || annotation?.type !== 'TSTypeAnnotation') return value;
  const type = annotation.typeAnnotation;
  const [only, ...others] = (type.type === 'TSUnionType' ? type.types : [type]).filter(
    (each) => !/Null|Undefined/.test(each.type),
  );
  if (only?.type !== 'TSTypeReference' || others.length > 0) return value;
  const named = context.evaluate(only.typeName, undefined);
  if (named instanceof Struct && isClass(named.traits.definition?.node))
    return unknownInstanceOf(context, named.traits.definition.node);
  // A type from a dependency may as well describe plain options, which keep their defaults.
  if (!(named instanceof External) || named.module === 'globalThis' || /Options|Opts|Config/.test(named.path))
    return value;
  return new External(named.module, named, { node: only, args: () => UNKNOWN_LIST });
}

/** A class and its subclasses, without those that only serve as a base. */
function concreteClassesOf(context: Context, base: t.Class): t.Class[] {
  const classes = new Set([base]);
  for (const each of classes) for (const subclass of subclassesOf(context, each)) classes.add(subclass);
  const isBase = (node: t.Class): boolean =>
    ('abstract' in node && node.abstract === true) || subclassesOf(context, node).length > 0;
  const concrete = [...classes].filter((node) => !isBase(node) || constructionsOf(context, node).length > 0);
  return concrete.length > 0 ? concrete : [base];
}

export function subclassesOf(context: Context, node: t.Class): t.Class[] {
  return context
    .usesOf(node)
    .map(parentOf)
    .filter(isClass)
    .filter(({ superClass }) => mayBe(context, superClass, node));
}

function constructionsOf(context: Context, node: t.Class): t.NewExpression[] {
  return context.usesOf(node).flatMap((use) => {
    const call = parentOf(use);
    return call?.type === 'NewExpression' && call.callee === use && mayBe(context, use, node) ? [call] : [];
  });
}

function mayBe(context: Context, use: t.Node | null | undefined, node: t.Class): boolean {
  const value = use && context.choices.withoutAsking(() => context.evaluate(use, undefined));
  return value instanceof Unknown || (value instanceof Struct && value.traits.definition?.node === node);
}
