import type * as t from '@babel/types';
import { classOf, isInitializer, isStatic, thisOwnerOf } from '../syntax/bindings.js';
import { ancestorsOf, isClass, isField, isFunction, isMethod, perNode, staticKey, walkNodes } from '../syntax/nodes.js';
import { writesToThis } from '../syntax/writes.js';
import { memberOf } from './builtins.js';
import type { Context } from './context.js';
import { functionValue } from './functions.js';
import { replay } from './replay.js';
import {
  External,
  joinFrames,
  listOf,
  SETTING,
  Struct,
  UNKNOWN,
  type Frame,
  type Lazy,
  type List,
  type Place,
  type Value,
} from './values.js';

const MAX_BASE_CLASSES = 20;

/** What one class of a hierarchy contributes to an instance. */
interface Layer {
  readonly node: t.Class;
  /** The run of its constructor. */
  readonly frame: Frame;
}

export function classValue(context: Context, node: t.Class, parent: Frame | undefined): Struct {
  const self: Struct = new Struct(new Map(), {
    definition: { node, frame: parent },
    isOpen: true,
    inherited(key, at) {
      const layer = { node, frame: { owner: node, parent, args: () => listOf([]), self: () => self } };
      const base: Lazy = () => (node.superClass ? memberOf(context.evaluate(node.superClass, parent), key) : undefined);
      return key === 'name' && !memberNamed(node, key, true)
        ? (node.id?.name ?? UNKNOWN)
        : memberIn(context, layer, key, true, base, at);
    },
  });
  return self;
}

/** The result of `new`. The arguments are looked for only when a property needs them. */
export function instanceOf(context: Context, definition: Place, args: () => List): Struct {
  const hierarchy = (): { layers: Layer[]; base: Value } => {
    const layers: Layer[] = [];
    let [place, given]: [Place | undefined, () => List] = [definition, args];
    let base: Value;
    while (place && isClass(place.node) && layers.length < MAX_BASE_CLASSES) {
      const { node, frame: parent }: Place & { node: t.Class } = { node: place.node, frame: place.frame };
      const { method, superCall } = constructorOf(node);
      const frame = { owner: method ?? node, parent, args: given, self: () => self };
      layers.push({ node, frame });
      if (superCall) given = () => context.list(superCall.arguments, frame);
      base = node.superClass ? context.evaluate(node.superClass, parent) : undefined;
      place = base instanceof Struct ? base.traits.definition : undefined;
    }
    const { superClass } = layers.at(-1)?.node ?? {};
    const baseArgs = given;
    return {
      layers,
      base:
        base instanceof External && superClass
          ? new External(base.module, base, { node: superClass, args: baseArgs })
          : base,
    };
  };
  const self: Struct = new Struct(new Map(), {
    isOpen: true,
    constructorFrame: (owner) => hierarchy().layers.find(({ node }) => node === owner)?.frame,
    base: () => hierarchy().base,
    inherited(key, at) {
      const { layers, base } = hierarchy();
      // While a base class is being constructed, the fields of its subclasses are not set yet.
      const owner = at && thisOwnerOf(at.node);
      const initializing = isInitializer(owner) ? layers.findIndex(({ node }) => node === classOf(owner)) : 0;
      // `super.key` starts below the class that it is written in.
      const start = at?.node.type === 'Super' ? layers.findIndex(({ node }) => node === classOf(owner)) + 1 : 0;
      const lookUp = (index: number): Value => {
        const layer = layers[index];
        if (!layer) return base === undefined ? undefined : memberOf(base, key);
        const isUnset =
          index < initializing &&
          !isMethod(memberNamed(layer.node, key, false)) &&
          layers.slice(initializing).some(({ node }) => memberNamed(node, key, false));
        return isUnset ? lookUp(index + 1) : memberIn(context, layer, key, false, () => lookUp(index + 1), at);
      };
      return lookUp(start);
    },
  });
  return self;
}

function memberIn(
  context: Context,
  { node, frame }: Layer,
  key: string,
  statics: boolean,
  base: Lazy,
  at?: Place,
): Value {
  const member = memberNamed(node, key, statics);
  const { parent, self } = frame;
  if (isMethod(member)) {
    const method = functionValue(context, member, parent);
    return member.kind === 'get' ? method.traits.call?.(listOf([]), self?.()) : method;
  }
  const writes = writesToThis(node.body).filter(({ node: write, path: [first], via }) => {
    if (via && via === at?.node) return false;
    const owner = thisOwnerOf(write);
    const isRelevant = first === undefined || (typeof first === 'string' ? first === key : isInitializer(owner));
    return isRelevant && owner !== undefined && isStatic(owner) === statics;
  });
  const initial: Lazy = () => {
    if (isField(member) && member.value)
      return context.evaluate(member.value, { owner: member, parent, args: () => listOf([]), self });
    if (member?.type === 'Identifier') return context.evaluate(member, frame);
    // A field that nothing sets is filled from outside, as by dependency injection.
    return base() ?? (member && writes.length === 0 ? SETTING : undefined);
  };
  const here = at && ancestorsOf(at.node).includes(node) ? at : undefined;
  const runsFirst = here && isField(thisOwnerOf(here.node)) && !statics;
  const object = replay(context, () => new Struct(new Map([[key, initial]])), {
    writes:
      runsFirst && isField(member) && member.value
        ? writes.filter((write) => !isInitializer(thisOwnerOf(write.node)))
        : writes,
    scope: frame.owner,
    frame: joinFrames(here?.frame, frame),
    at: here?.node,
  });
  const value = memberOf(object, key);
  return isField(member) ? context.typed(value, member) : value;
}

/** A field, a method, or the name of a parameter property. */
function memberNamed(node: t.Class, key: string, statics: boolean): t.Node | undefined {
  const member = node.body.body.find(
    (each) =>
      (isField(each) || (isMethod(each) && each.kind !== 'set' && each.kind !== 'constructor')) &&
      isStatic(each) === statics &&
      staticKey(each) === key,
  );
  if (member ?? statics) return member;
  return constructorOf(node)
    .method?.params.flatMap((each) => (each.type === 'TSParameterProperty' ? [each.parameter] : []))
    .map((each) => (each.type === 'AssignmentPattern' ? each.left : each))
    .find((id) => id.type === 'Identifier' && id.name === key);
}

const constructorOf = perNode((node: t.Class): { method?: t.Function; superCall?: t.CallExpression } => {
  const method = node.body.body.filter(isMethod).find(({ kind }) => kind === 'constructor');
  let superCall: t.CallExpression | undefined;
  if (!method) return {};
  walkNodes(method.body, (each) => {
    if (each.type === 'CallExpression' && each.callee.type === 'Super') superCall ??= each;
    return !isFunction(each);
  });
  return { method, superCall };
});
