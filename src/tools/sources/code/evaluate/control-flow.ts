import type * as t from '@babel/types';
import { bindingOf } from '../syntax/bindings.js';
import { guardsOf, type Guard } from '../syntax/guards.js';
import {
  ancestorsOf,
  calleeName,
  isCall,
  isFunction,
  isLoop,
  isMember,
  parentOf,
  perNode,
  walkNodes,
  withoutCasts,
  type CallNode,
} from '../syntax/nodes.js';
import { writesTo } from '../syntax/writes.js';
import { entriesOf } from './builtins.js';
import { concatenateLists, binaryValue } from './combine.js';
import type { Context } from './context.js';
import { callbackArguments, ITERATING_METHOD } from './lists.js';
import { List, listOf, MAX_SIZE, truthOf, UNKNOWN_LIST, type Frame, type Value } from './values.js';

/** Whether all the guards hold: `undefined` if that is not known. */
export function guardsHold(context: Context, guards: readonly Guard[], frame: Frame | undefined): boolean | undefined {
  let all: true | undefined = true;
  for (const guard of guards) {
    const holds = guardHolds(context, guard, frame);
    if (holds === false) return false;
    all &&= holds;
  }
  return all;
}

function guardHolds(context: Context, guard: Guard, frame: Frame | undefined): boolean | undefined {
  if ('test' in guard) {
    const truth = truthOf(context.condition(guard.test, frame));
    return truth === undefined ? undefined : truth === guard.expected;
  }
  const { discriminant, cases } = guard.statement;
  const value = context.evaluate(discriminant, frame);
  for (const each of cases) {
    const matches = each.test ? truthOf(binaryValue('===', value, context.evaluate(each.test, frame))) : false;
    if (matches !== false) return matches && guard.cases.includes(each);
  }
  return guard.cases.some(({ test }) => !test);
}

/** The call, such as `rows.map(…)`, that runs a function for each item of a list. */
export function iteratingCall(callback: t.Node): CallNode | undefined {
  const call = parentOf(callback);
  const isIterating = isCall(call) && call.arguments[0] === callback && ITERATING_METHOD.test(calleeName(call));
  return isIterating && isMember(withoutCasts(call.callee)) ? call : undefined;
}

/** A loop, or a function that is written as the body of one. */
export function isLoopBody(node: t.Node): boolean {
  return isLoop(node) || (isFunction(node) && iteratingCall(node) !== undefined);
}

export interface Rounds {
  /** If not all rounds are known, the last one stands for the unknown ones. */
  readonly count: number;
  readonly isComplete: boolean;
  argsOf(round: number): List;
}

/** The rounds of a loop or of an iterating call. */
export function roundsOf(context: Context, loop: t.Node, frame: Frame | undefined): Rounds {
  const items = itemsOf(context, loop, frame);
  const list = items instanceof List ? items : UNKNOWN_LIST;
  const [over, method] = isCall(loop) ? [list, calleeName(loop)] : [concatenateLists([list]), ''];
  const argsOf = (round: number): List => callbackArguments(over, method, round);
  const breaks = isLoop(loop) ? breaksOf(loop) : [];

  let { isComplete } = list;
  for (let round = 0; breaks.length > 0 && round < Math.min(list.items.length, list.gap); round++) {
    const inRound = { owner: loop, parent: frame, args: () => argsOf(round) };
    const reached = breaks.map((guards) => context.choices.withoutAsking(() => guardsHold(context, guards, inRound)));
    if (reached.includes(true)) return { count: round + 1, isComplete, argsOf };
    if (reached.includes(undefined)) isComplete = false;
  }
  return { count: list.items.length + Number(!list.isComplete), isComplete, argsOf };
}

/** The conditions of each `break` that ends a loop while nothing throws. */
const breaksOf = perNode((loop: t.Node): Guard[][] => {
  const breaks: Guard[][] = [];
  walkNodes(loop, (node) => {
    if (node.type === 'BreakStatement' && !node.label) breaks.push(guardsOf(node, loop));
    return node === loop || !(isLoop(node) || isFunction(node) || /^(?:SwitchStatement|CatchClause)$/.test(node.type));
  });
  return breaks;
});

function itemsOf(context: Context, loop: t.Node, frame: Frame | undefined): Value {
  if (loop.type === 'ForOfStatement') return context.evaluate(loop.right, frame);
  if (loop.type === 'ForInStatement') return entriesOf(context.evaluate(loop.right, frame), (key) => key);
  if (loop.type === 'ForStatement') return countedItems(context, loop, frame);
  const callee = isCall(loop) ? withoutCasts(loop.callee) : undefined;
  return isMember(callee) ? context.evaluate(callee.object, frame) : undefined;
}

/** The values of `i` in `for (let i = 0; i < n; i++)`. */
function countedItems(context: Context, loop: t.ForStatement, parent: Frame | undefined): Value {
  const { init, test, update } = loop;
  const counter = init?.type === 'VariableDeclaration' ? init.declarations[0] : undefined;
  const binding = counter?.id.type === 'Identifier' ? bindingOf(counter.id) : undefined;
  if (!counter?.init || !test || binding?.scope !== loop) return undefined;
  if (writesTo(binding).length !== 1 || writesTo(binding)[0]?.node !== update) return undefined;
  const values: Value[] = [];
  for (let value = context.evaluate(counter.init, parent); typeof value === 'number' && values.length < MAX_SIZE;) {
    const args = listOf([value]);
    const frame = { owner: loop, parent, args: () => args };
    const goesOn = truthOf(context.evaluate(test, frame));
    if (!goesOn) return goesOn === false ? listOf(values) : undefined;
    values.push(value);
    if (update?.type === 'UpdateExpression') value += update.operator === '++' ? 1 : -1;
    else if (update?.type === 'AssignmentExpression')
      value = binaryValue(update.operator.slice(0, -1), value, context.evaluate(update.right, frame));
  }
  return undefined;
}

/** One time that a statement may run. */
export interface Execution {
  readonly frame: Frame | undefined;
  /** Whether it runs: `undefined` if that is not known. */
  runs(): boolean | undefined;
}

/** The times that a statement runs while `outer`, which encloses it, runs once. */
export function executionsOf(context: Context, node: t.Node, outer: t.Node, frame: Frame | undefined): Execution[] {
  const ancestors = ancestorsOf(node);
  const between = ancestors.slice(0, ancestors.indexOf(outer)).reverse();
  let runs = [{ frame, isSure: !between.some(({ type }) => type === 'CatchClause') }];
  for (const owner of between.filter(isLoopBody)) {
    runs = runs.flatMap(({ frame: parent, isSure }) => {
      const rounds = roundsOf(context, iteratingCall(owner) ?? owner, parent);
      return Array.from({ length: rounds.count }, (_, round) => ({
        frame: { owner, parent, args: () => rounds.argsOf(round) },
        isSure: isSure && rounds.isComplete,
      }));
    });
    if (runs.length > MAX_SIZE) return [{ frame, runs: () => undefined }];
  }
  const guards = guardsOf(node, outer);
  return runs.map((run) => ({
    frame: run.frame,
    runs: () => guardsHold(context, guards, run.frame) && (run.isSure || undefined),
  }));
}
