import type * as t from '@babel/types';
import { classOf, isInitializer, isRepeated, isStatic, thisOwnerOf } from '../syntax/bindings.js';
import {
  ancestorsOf,
  calleeName,
  encloses,
  hasKeys,
  isCall,
  isField,
  isLoop,
  isMember,
  isMethod,
  parentOf,
  staticKey,
  withoutCasts,
  type CallNode,
  type Member,
} from '../syntax/nodes.js';
import { memberOf } from './builtins.js';
import { concatenateLists } from './combine.js';
import type { Context } from './context.js';
import { iteratingCall, roundsOf } from './control-flow.js';
import { withBound } from './functions.js';
import { eachInstanceOf, subclassesOf, unknownInstanceOf, OUTSIDE_ARGUMENTS } from './instances.js';
import { isOnlyOneNamed, METRIC_WORD } from './uses.js';
import {
  isPrimitive,
  joinFrames,
  Struct,
  Unknown,
  UNKNOWN,
  UNKNOWN_LIST,
  type Frame,
  type List,
  type Value,
} from './values.js';

function findFrame(frame: Frame | undefined, owner: t.Node): Frame | undefined {
  return !frame || frame.owner === owner ? frame : findFrame(frame.parent, owner);
}

/** Adds the frame of the innermost function around a node whose caller has been chosen. It brings its own closure. */
export function knownFrames(context: Context, node: t.Node, frame: Frame | undefined): Frame | undefined {
  let known = frame;
  for (const owner of ancestorsOf(node)) {
    if (isLoop(owner) || !context.choices.isChosen(owner) || !isRepeated(owner) || findFrame(known, owner)) continue;
    known = joinFrames(known, chosenCall(context, owner));
  }
  return known;
}

export function frameOf(context: Context, owner: t.Node, node: t.Node, frame: Frame | undefined): Frame {
  const known = findFrame(frame, owner) ?? findFrame((frame = knownFrames(context, node, frame)), owner);
  if (known) return known;
  const call = iteratingCall(owner);
  if (call ?? isLoop(owner)) return { owner, parent: frame, args: () => chosenRound(context, call ?? owner, frame) };
  const declared = classOf(owner);
  if (!declared || !(isInitializer(owner) || isField(owner))) return chosenCall(context, owner);
  const self = eachInstanceOf(context, declared);
  const constructed = self instanceof Struct ? self.traits.constructorFrame?.(declared) : undefined;
  return constructed ?? { owner, parent: frame, args: () => UNKNOWN_LIST };
}

/** The value of `this` at a node. */
export function thisValue(context: Context, node: t.Node, frame: Frame | undefined): Value {
  const owner = thisOwnerOf(node);
  if (!owner) return UNKNOWN;
  const self = (findFrame(frame, owner) ?? findFrame(knownFrames(context, node, frame), owner))?.self?.();
  if (self instanceof Struct) return self;
  const declared = classOf(owner);
  if (declared && isStatic(owner)) {
    // A static method may be called on a subclass.
    const isInherited = isMethod(owner) && subclassesOf(context, declared).length > 0;
    const receiver = isInherited ? frameOf(context, owner, node, frame).self?.() : undefined;
    return receiver ?? context.evaluate(declared.id ?? declared, frame);
  }
  if (declared) return self ? unknownInstanceOf(context, declared) : eachInstanceOf(context, declared);
  const object = owner.type === 'ObjectMethod' ? parentOf(owner) : parentOf(parentOf(owner));
  return object?.type === 'ObjectExpression' ? context.evaluate(object, frame) : UNKNOWN;
}

/** The arguments of one round of a loop, or of an iterating call. */
export function chosenRound(context: Context, loop: t.Node, frame: Frame | undefined): List {
  const rounds = roundsOf(context, loop, frame);
  const round = context.choices.choose(loop, rounds.count);
  return typeof round === 'number' ? rounds.argsOf(round) : UNKNOWN_LIST;
}

function chosenCall(context: Context, owner: t.Node): Frame {
  const uses = context.usesOf(owner);
  const choice = context.choices.choose(owner, uses.length);
  const use = typeof choice === 'number' ? uses[choice] : undefined;
  if (use) return context.confirmed(owner, () => frameAt(context, owner, use) ?? context.choices.reject(owner));
  // A call that we could not confirm may still be one, and then the defaults do not apply.
  const mayBeCalled = (): boolean => choice === 'limit' || uses.some((each) => isUnconfirmedCall(context, each));
  return { owner, parent: undefined, args: () => (mayBeCalled() ? UNKNOWN_LIST : OUTSIDE_ARGUMENTS) };
}

function isUnconfirmedCall(context: Context, use: t.Node): boolean {
  const call = parentOf(use);
  if (!isCall(call) || call.callee !== use || call.arguments.length === 0) return false;
  return context.choices.withoutAsking(() => context.condition(use, undefined)) instanceof Unknown;
}

/** The run of a function that a use of it starts, or nothing if the use is of another function. */
function frameAt(context: Context, owner: t.Node, use: t.Node): Frame | undefined {
  const parent = parentOf(use);
  if (isCall(parent) && encloses(owner, use)) {
    // The arguments of a recursive call depend on the call before it, which is not followed.
    const callee = context.choices.withoutAsking(() => context.condition(use, undefined));
    if (!(callee instanceof Struct) || callee.traits.definition?.node !== owner) return undefined;
    return { owner, parent: undefined, args: () => UNKNOWN_LIST };
  }
  if (isCall(parent) && parent.callee === use && isMember(use) && isOnlyPossibleCallee(context, owner, parent)) {
    const args = (): List => context.list(context.enter(parent, { callee: owner }).arguments, undefined);
    return { owner, parent: undefined, args, self: () => context.evaluate(use.object, undefined) ?? UNKNOWN };
  }
  const { callee, self } = calleeOf(context, use, undefined);
  const { definition, bound } = callee instanceof Struct ? callee.traits : { definition: undefined, bound: undefined };
  const isDirect = isCall(parent) && parent.callee === use;
  if (definition?.node !== owner && !(callee instanceof Unknown && isDirect && isDistinctive(parent))) return undefined;
  const frame = { owner, parent: definition?.frame, self: () => bound?.self ?? self ?? UNKNOWN };
  const link = { callee: owner, isByName: !definition };
  if (isDirect)
    return { ...frame, args: () => withBound(bound, context.list(context.enter(parent, link).arguments, undefined)) };
  const outer = parentOf(parent);
  if (isMember(parent) && isCall(outer)) {
    const args = context.list(context.enter(outer, link).arguments, undefined);
    const rest = staticKey(parent) === 'call' ? args.from(1) : concatenateLists([args.at(1)]);
    return { ...frame, self: () => args.at(0), args: () => withBound(bound, rest) };
  }
  const loop = iteratingCall(use);
  return {
    ...frame,
    args: () => withBound(bound, loop ? chosenRound(context, context.enter(loop, link), undefined) : OUTSIDE_ARGUMENTS),
  };
}

/**
 * Whether a call with the options of a metric can only be one of this method. That saves tracing the object, which a
 * large service passes through dozens of functions.
 */
function isOnlyPossibleCallee(context: Context, method: t.Node, call: CallNode): boolean {
  if (!isMethod(method) || !hasKeys(call.arguments[0], 'name', 'help') || staticKey(method) !== calleeName(call))
    return false;
  const callee = context.choices.withoutAsking(() => context.condition(call.callee, undefined));
  const mayBeIt = callee instanceof Unknown || (callee instanceof Struct && callee.traits.definition?.node === method);
  return mayBeIt && context.cached(method.key, () => isOnlyOneNamed(context.project, method)) === true;
}

/** Whether a call on an unknown object can be matched to a method by its name alone. */
function isDistinctive(call: CallNode): boolean {
  const [first, second] = call.arguments;
  const hasHelp =
    hasKeys(first, 'name', 'help') ||
    (first?.type === 'StringLiteral' &&
      /^\w+_\w+$/.test(first.value) &&
      second?.type === 'StringLiteral' &&
      second.value.includes(' '));
  return hasHelp || METRIC_WORD.test(calleeName(call));
}

/** What an expression calls, and the `this` that it passes. */
export function calleeOf(context: Context, node: t.Node, frame: Frame | undefined): { callee: Value; self: Value } {
  const plain = withoutCasts(node);
  if (!isMember(plain)) return { callee: context.evaluate(plain, frame), self: undefined };
  const self = context.evaluate(plain.object, frame);
  return { callee: readMember(context, self, plain, frame), self };
}

export function readMember(context: Context, object: Value, member: Member, frame: Frame | undefined): Value {
  const key = staticKey(member) ?? (object instanceof Unknown ? '' : context.evaluate(member.property, frame));
  if (!isPrimitive(key)) return UNKNOWN;
  const node = withoutCasts(member.object);
  return memberOf(
    object,
    String(key),
    node.type === 'ThisExpression' || node.type === 'Super' ? { node, frame } : undefined,
  );
}
