import type * as t from '@babel/types';
import { guardsOf } from '../syntax/guards.js';
import { ancestorsOf, isFunction, isLoop, perNode, walkNodes } from '../syntax/nodes.js';
import { nativeFunction } from './builtins.js';
import { concatenateLists, either } from './combine.js';
import type { Context } from './context.js';
import { guardsHold } from './control-flow.js';
import { Struct, UNKNOWN, type BoundCall, type Frame, type List, type Value } from './values.js';

export function functionValue(
  context: Context,
  node: t.Function,
  parent: Frame | undefined,
  bound?: BoundCall,
): Struct {
  const call = (args: List, self: Value): Value =>
    resultOf(context, node, {
      owner: node,
      parent,
      args: () => withBound(bound, args),
      self: () => bound?.self ?? self,
    });
  const inherited = (key: string): Value => {
    if (key === 'call') return nativeFunction((args) => call(args.from(1), args.at(0)));
    if (key === 'apply') return nativeFunction((args) => call(concatenateLists([args.at(1)]), args.at(0)));
    if (key !== 'bind') return UNKNOWN;
    return nativeFunction((args) =>
      functionValue(context, node, parent, { self: bound?.self ?? args.at(0), args: withBound(bound, args.from(1)) }),
    );
  };
  return new Struct(new Map(), { definition: { node, frame: parent }, bound, call, inherited, isOpen: true });
}

/** The arguments that a function receives: those given to `bind`, then those of the call. */
export function withBound(bound: BoundCall | undefined, args: List): List {
  return bound?.args.items.length ? concatenateLists([bound.args, args]) : args;
}

/** What the `return` statements that can be reached have in common. */
function resultOf(context: Context, node: t.Function, frame: Frame): Value {
  if (node.generator) return UNKNOWN;
  if (node.body.type !== 'BlockStatement') return context.evaluate(node.body, frame);
  const results: Value[] = [];
  for (const statement of returnsOf(node)) {
    const ancestors = ancestorsOf(statement);
    const around = ancestors.slice(0, ancestors.indexOf(node));
    if (around.some(isLoop)) return UNKNOWN;
    // The statements are in source order, so the conditions of earlier ones need no second check.
    const isReached = guardsHold(context, guardsOf(statement, node.body), frame);
    if (isReached === false) continue;
    results.push(statement.argument ? context.evaluate(statement.argument, frame) : undefined);
    if (isReached && !around.some(({ type }) => type === 'TryStatement')) break;
  }
  return results.length > 0 ? results.reduce(either) : undefined;
}

const returnsOf = perNode((owner: t.Function): t.ReturnStatement[] => {
  const found: t.ReturnStatement[] = [];
  walkNodes(owner.body, (node) => {
    if (node.type === 'ReturnStatement') found.push(node);
    return !isFunction(node);
  });
  return found;
});
