import type * as t from '@babel/types';
import { isClass, parentOf } from '../syntax/nodes.js';
import { instanceOf } from './classes.js';
import type { Context } from './context.js';
import { External, List, SETTING, Struct, Unknown, UNKNOWN, UNKNOWN_LIST, type Value } from './values.js';

/** The arguments of a function that no code of the service calls. Its options keep their defaults. */
export const OUTSIDE_ARGUMENTS = new List([], 0, 'array', SETTING);

/** Any instance of a class. It chooses among the subclasses, and then, if needed, among the places that construct one. */
export function anyInstanceOf(context: Context, declared: t.Class): Value {
  const classes = hierarchyOf(context, declared);
  const isBase = (node: t.Class): boolean =>
    ('abstract' in node && node.abstract === true) || subclassesOf(context, node).length > 0;
  const concrete = classes.filter((node) => !isBase(node) || constructionsOf(context, node).length > 0);
  const choice = concrete.length > 1 ? context.choices.choose(declared.body, concrete.length) : 0;
  if (typeof choice !== 'number') return UNKNOWN;
  const node = concrete[choice] ?? declared;
  return instanceOf(context, { node, frame: undefined }, () => {
    const constructions = constructionsOf(context, node);
    const index = context.choices.choose(node, constructions.length);
    const call = typeof index === 'number' ? constructions[index] : undefined;
    if (call) return context.list(context.enter(call).arguments, undefined);
    return index === 'none' ? OUTSIDE_ARGUMENTS : UNKNOWN_LIST;
  });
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
    return anyInstanceOf(context, named.traits.definition.node);
  // A type from a dependency may as well describe plain options, which keep their defaults.
  if (!(named instanceof External) || named.module === 'globalThis' || /Options|Opts|Config/.test(named.path))
    return value;
  return new External(named.module, named, { node: only, args: () => UNKNOWN_LIST });
}

function hierarchyOf(context: Context, base: t.Class): t.Class[] {
  const classes = new Set([base]);
  for (const each of classes) for (const subclass of subclassesOf(context, each)) classes.add(subclass);
  return [...classes];
}

function subclassesOf(context: Context, node: t.Class): t.Class[] {
  return confirmedUses(context, node, (use) => {
    const parent = parentOf(use);
    return isClass(parent) ? parent : undefined;
  });
}

function constructionsOf(context: Context, node: t.Class): t.NewExpression[] {
  return confirmedUses(context, node, (use) => {
    const parent = parentOf(use);
    return parent?.type === 'NewExpression' && parent.callee === use ? parent : undefined;
  });
}

function confirmedUses<T>(context: Context, node: t.Class, select: (use: t.Node) => T | undefined): T[] {
  return context.usesOf(node).flatMap((use) => {
    const selected = select(use);
    if (!selected) return [];
    const value = context.choices.withoutAsking(() => context.evaluate(use, undefined));
    const isAnother = value instanceof External || (value instanceof Struct && value.traits.definition?.node !== node);
    return isAnother ? [] : [selected];
  });
}
