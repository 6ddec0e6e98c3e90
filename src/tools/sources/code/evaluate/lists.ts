import { concatenate, concatenateLists } from './combine.js';
import {
  isPrimitive,
  List,
  listOf,
  primitivesOf,
  Struct,
  truthOf,
  UNKNOWN,
  UNKNOWN_LIST,
  type Lazy,
  type Value,
} from './values.js';

/** The methods of a list that call a function for each item. */
export const ITERATING_METHOD = /^(?:forEach|map|flatMap|filter|reduce|some|every|find)$/;

export function callValue(callee: Value, args: List, self?: Value): Value {
  return callee instanceof Struct && callee.traits.call ? callee.traits.call(args, self) : UNKNOWN;
}

/** What an iterating method passes to its function for one item. Past the known items, that item is unknown. */
export function callbackArguments(list: List, method: string, index: number): List {
  const item = list.items[index] ?? (() => UNKNOWN);
  const position: Lazy = () => (index < list.gap ? index : UNKNOWN);
  const args = list.kind === 'map' ? [() => pairPart(item, 1), () => pairPart(item, 0)] : [item, position, () => list];
  return new List(method === 'reduce' ? [() => UNKNOWN, ...args] : args);
}

export function callListMethod(list: List, method: string, args: List): Value {
  const { items, gap, isComplete } = list;
  const first = args.at(0);
  const result = (index: number): Value => callValue(first, callbackArguments(list, method, index));
  const mapped = (map: (item: Lazy, index: number) => Value): List =>
    new List(
      items.map((item, index) => () => map(item, index)),
      gap,
    );
  switch (method) {
    case 'map':
      return mapped((_, index) => result(index));
    case 'flatMap':
      return flattened(mapped((_, index) => result(index)));
    case 'flat':
      return first === undefined ? flattened(list) : UNKNOWN;
    case 'concat':
      return concatenateLists([list, flattened(args)]);
    case 'filter':
    case 'find': {
      const kept = items.map((item, index) =>
        truthOf(first instanceof Struct ? result(index) : isBooleanFunction(first) ? item() : UNKNOWN),
      );
      const found = new List(
        items.filter((_, index) => kept[index] !== false),
        isComplete && !kept.includes(undefined) ? Infinity : 0,
      );
      return method === 'find' ? found.at(0) : found;
    }
    case 'reduce':
      if (!isComplete || args.items.length < 2) return UNKNOWN;
      return items.reduce((all, item, index) => callValue(first, new List([() => all, item, () => index])), args.at(1));
    case 'join':
      return isComplete
        ? concatenate(items.flatMap((item, index) => (index > 0 ? [first ?? ',', item() ?? ''] : [item() ?? ''])))
        : UNKNOWN;
    case 'slice': {
      const range = primitivesOf(args) as number[] | undefined;
      return range && isComplete ? new List(items.slice(...range)) : UNKNOWN_LIST;
    }
    case 'fill':
      return args.items.length === 1 ? mapped(() => first) : UNKNOWN_LIST;
    case 'includes':
    case 'has':
      return isPrimitive(first) && list.kind !== 'map' ? (primitivesOf(list)?.includes(first) ?? UNKNOWN) : UNKNOWN;
    case 'reverse':
    case 'toReversed':
      return new List(items.toReversed(), isComplete ? Infinity : 0);
    case 'sort':
    case 'toSorted':
      return sorted(list, first);
    case 'keys':
      return mapped((item, index) => (list.kind === 'map' ? pairPart(item, 0) : list.kind === 'set' ? item() : index));
    case 'values':
      return mapped((item) => (list.kind === 'map' ? pairPart(item, 1) : item()));
    case 'entries':
      return mapped((item, index) => (list.kind === 'map' ? item() : new List([() => index, item])));
    default:
      return UNKNOWN;
  }
}

export function setOf(list: Value): List {
  const values = primitivesOf(list);
  return values
    ? new List(listOf([...new Set(values)]).items, Infinity, 'set')
    : new List(concatenateLists([list]).items, 0, 'set');
}

function isBooleanFunction(callback: Value): boolean {
  return !isPrimitive(callback) && 'path' in callback && callback.path === 'Boolean';
}

function pairPart(pair: Lazy, index: number): Value {
  const value = pair();
  return value instanceof List ? value.at(index) : UNKNOWN;
}

function flattened(list: List): List {
  const parts = list.items.map((item) => {
    const value = item();
    return value instanceof List
      ? value
      : isPrimitive(value) || value instanceof Struct
        ? new List([item])
        : UNKNOWN_LIST;
  });
  return concatenateLists(list.isComplete ? parts : [UNKNOWN_LIST, ...parts]);
}

function sorted(list: List, compare: Value): List {
  const values = primitivesOf(list);
  const orders: Value[] = [];
  const order = (a: Value, b: Value): number => Number(orders[orders.push(callValue(compare, listOf([a, b]))) - 1]);
  values?.sort(compare === undefined ? undefined : order);
  return values && orders.every(isPrimitive) ? listOf(values) : new List(list.items, 0);
}
