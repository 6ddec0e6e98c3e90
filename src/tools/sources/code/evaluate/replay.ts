import type * as t from '@babel/types';
import { classOf } from '../syntax/bindings.js';
import { ancestorsOf, encloses, isCall, isField, isFunction, isMethod } from '../syntax/nodes.js';
import { ANY_ITEM, type Write } from '../syntax/writes.js';
import { concatenateLists, either, binaryValue, logicalValue, spread } from './combine.js';
import type { Context } from './context.js';
import { executionsOf, isLoopBody, type Execution } from './control-flow.js';
import { callListMethod, setOf } from './lists.js';
import {
  isNullish,
  isOpaque,
  isPrimitive,
  List,
  SETTING,
  Struct,
  UNKNOWN,
  UNKNOWN_LIST,
  type Frame,
  type Lazy,
  type Value,
} from './values.js';

export interface Replay {
  readonly writes: readonly Write[];
  /** The block or function that the variable belongs to. */
  readonly scope: t.Node;
  readonly frame: Frame | undefined;
  /** Where the variable is read. Without it, the result is its final value. */
  readonly at?: t.Node;
}

/** Gives a variable's value by applying only the statements that change it. */
export function replay(context: Context, initial: Lazy, { writes, scope, frame, at }: Replay): Value {
  const home = bodyOf(scope, true);
  const reader = at && bodyOf(at);
  const inOrder = (write: Write): boolean => [home, reader].includes(bodyOf(write.node));
  let value = initial;
  for (const write of [...writes.filter(inOrder), ...writes.filter((each) => !inOrder(each))]) {
    const body = bodyOf(write.node);
    const before = value;
    if (!inOrder(write)) value = applyLater(context, before, write);
    else if (!at || body !== reader)
      value = applyAll(context, before, write, executionsOf(context, write.node, scope, frame));
    else {
      const shared = ancestorsOf(write.node).filter((each) => encloses(each, at));
      const inSharedLoop = shared.slice(0, Math.max(shared.indexOf(scope), 0)).some(isLoopBody);
      const isEarlier = (write.node.end ?? 0) <= (at.start ?? 0);
      if (isEarlier && !(inSharedLoop && !isPlainAssignment(write))) {
        value = applyAll(context, before, write, executionsOf(context, write.node, shared[0] ?? scope, frame));
      } else if (inSharedLoop) {
        // An earlier round has left something that we do not follow.
        value = apply(context, before, write, frame, (old) => {
          const current = old();
          return current instanceof List ? UNKNOWN_LIST : /assign|merge|other/.test(write.kind) ? UNKNOWN : current;
        });
      }
    }
  }
  return value();
}

/** The function, field or file that runs a node. A loop's callback counts as part of the code around it. */
export function bodyOf(node: t.Node, includingNode = false): t.Node | undefined {
  const candidates = includingNode ? [node, ...ancestorsOf(node)] : ancestorsOf(node);
  return candidates.find((each) => each.type === 'Program' || isField(each) || (isFunction(each) && !isLoopBody(each)));
}

function isPlainAssignment({ node }: Write): boolean {
  return node.type === 'AssignmentExpression' && node.operator === '=';
}

function applyAll(context: Context, initial: Lazy, write: Write, executions: readonly Execution[]): Lazy {
  return executions.reduce<Lazy>(
    (before, execution) =>
      apply(context, before, write, execution.frame, (old) => {
        const runs = execution.runs();
        if (runs === false) return old();
        const current = once(old);
        const changed = changedValue(context, current, write, execution.frame);
        return runs ? changed : either(current(), changed);
      }),
    initial,
  );
}

/** A write in another function may happen at any time, or never. It is taken to happen if nothing else gives a value. */
function applyLater(context: Context, before: Lazy, write: Write): Lazy {
  const computed = write.path.findIndex((step) => typeof step === 'object');
  if (computed >= 0 || write.kind === 'merge') {
    // Such code overrides settings by names that only the deployment knows, or fills a table that began empty.
    const path = computed >= 0 ? write.path.slice(0, computed) : write.path;
    return apply(context, before, { ...write, path }, undefined, (old) => {
      const value = old();
      if (!(value instanceof Struct)) return value instanceof List ? new List(value.items, 0) : value;
      return spread(value, value.own.size > 0 || value.traits.inherited ? SETTING : UNKNOWN);
    });
  }
  return apply(context, before, write, undefined, (old) => {
    if (isBuilderStep(bodyOf(write.node))) return UNKNOWN;
    const current = old();
    const changed = changedValue(context, () => current, write, undefined);
    if (current instanceof Struct && isOpaque(changed)) return spread(current, SETTING);
    return isNullish(current) ? changed : isNullish(changed) ? current : either(current, changed);
  });
}

/** A method of a class such as `builder.name('a').labels(['b'])`. Each instance calls other ones, with other values. */
function isBuilderStep(method: t.Node | undefined): boolean {
  const returnsThis = (member: t.Node | undefined): boolean => {
    const last = isMethod(member) && member.params.length > 0 ? member.body.body.at(-1) : undefined;
    return last?.type === 'ReturnStatement' && last.argument?.type === 'ThisExpression';
  };
  return returnsThis(method) && (classOf(method)?.body.body.filter(returnsThis).length ?? 0) > 1;
}

/** Changes what the write's path leads to. */
function apply(
  context: Context,
  root: Lazy,
  { node, path }: Write,
  frame: Frame | undefined,
  change: (old: Lazy) => Value,
): Lazy {
  const descend = (old: Lazy, depth: number): Value => {
    const step = path[depth];
    if (step === undefined) return change(old);
    const object = old();
    if (step === ANY_ITEM) return withEachItem(object, (item) => () => descend(item, depth + 1));
    if (object instanceof List) return UNKNOWN;
    if (!(object instanceof Struct)) return object;
    const key = typeof step === 'string' ? step : context.evaluate(step, frame);
    if (!isPrimitive(key)) return spread(object, UNKNOWN);
    const changed = object.with(String(key), () => descend(() => object.get(String(key)), depth + 1));
    // After a `delete`, the value of each key is still known, but the list of keys is not.
    return node.type === 'UnaryExpression' && depth === path.length - 1
      ? new Struct(changed.own, { inherited: (other) => object.get(other), ...changed.traits, isOpen: true })
      : changed;
  };
  // A module may set thousands of properties, and a chain of as many lazy steps would overflow the stack.
  if (path.length === 0) return () => change(root);
  const value = descend(root, 0);
  return () => value;
}

function withEachItem(value: Value, change: (item: Lazy) => Lazy): Value {
  if (value instanceof List) return new List(value.items.map(change), value.gap, value.kind);
  if (!(value instanceof Struct)) return value;
  return new Struct(new Map([...value.own].map(([key, item]) => [key, change(item)])), value.traits);
}

function changedValue(context: Context, old: Lazy, { node, kind }: Write, frame: Frame | undefined): Value {
  if (kind === 'assign' && node.type === 'AssignmentExpression') {
    const operator = node.operator.slice(0, -1);
    const right: Lazy = () => context.evaluate(node.right, frame);
    if (operator === '') return right();
    return ['&&', '||', '??'].includes(operator)
      ? logicalValue(operator, old(), right)
      : binaryValue(operator, old(), right());
  }
  if (kind === 'other') return node.type === 'UnaryExpression' ? undefined : UNKNOWN;
  const value = old();
  if (isOpaque(value)) return value;
  const args = isCall(node) && !kind.endsWith('elsewhere') ? context.list(node.arguments, frame) : UNKNOWN_LIST;
  if (value instanceof Struct) {
    if (kind === 'merge') return args.items.slice(1).reduce((all, item) => spread(all, item()), value);
    return kind.startsWith('merge') ? spread(value, UNKNOWN) : value;
  }
  if (!(value instanceof List)) return value;
  if (kind === 'push') return concatenateLists([value, args]);
  if (kind === 'unshift') return concatenateLists([args, value]);
  if (kind === 'add') return setOf(concatenateLists([value, args]));
  return kind === 'sort' || kind === 'reverse'
    ? callListMethod(value, kind, args)
    : new List(value.items, 0, value.kind);
}

function once(compute: Lazy): Lazy {
  let result: { value: Value } | undefined;
  return () => (result ??= { value: compute() }).value;
}
