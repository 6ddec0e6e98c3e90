import type * as t from '@babel/types';
import { exponentialBuckets, linearBuckets } from '../../../../client/metrics/buckets.js';
import { concatenateLists, spread } from './combine.js';
import { callListMethod, setOf } from './lists.js';
import { callNative, callTextMethod } from './native.js';
import {
  External,
  isNullish,
  isOpaque,
  isPrimitive,
  List,
  listOf,
  MAX_SIZE,
  SETTING,
  Struct,
  Unknown,
  UNKNOWN,
  UNKNOWN_LIST,
  type Lazy,
  type Place,
  type Value,
} from './values.js';

const TEXT_METHOD =
  /^(?:to(?:Lower|Upper)Case|trim\w*|replace(?:All)?|split|slice|substring|concat|charAt|(?:starts|ends)With|includes|indexOf|search|toString|toFixed|toPrecision)$/;
const CONSTANTS = new Map<string, Value>([
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['Number.POSITIVE_INFINITY', Infinity],
  ['Number.MAX_SAFE_INTEGER', Number.MAX_SAFE_INTEGER],
]);

/** `value[key]` */
export function memberOf(value: Value, key: string, at?: Place): Value {
  if (isNullish(value)) return undefined;
  if (value instanceof Unknown) return value === SETTING ? SETTING : UNKNOWN;
  if (value instanceof Struct) return value.get(key, at);
  if (value instanceof External) {
    const member = key === 'default' && !value.parent ? value : new External(value.module, value, key);
    return member.module === 'globalThis' && CONSTANTS.has(member.path) ? CONSTANTS.get(member.path) : member;
  }
  if (value instanceof List) {
    if (key === 'length' || key === 'size') return value.isComplete ? value.items.length : UNKNOWN;
    return /^\d+$/.test(key) ? value.at(Number(key)) : nativeFunction((args) => callListMethod(value, key, args));
  }
  if (typeof value === 'string' && /^(?:length|\d+)$/.test(key)) return value[key as 'length'];
  return TEXT_METHOD.test(key) ? nativeFunction((args) => callTextMethod(value, key, args)) : UNKNOWN;
}

export function nativeFunction(call: (args: List) => Value): Struct {
  return new Struct(new Map(), { call, isOpen: true });
}

/** Calls a global function, or a bucket generator. Any other call gives an `External` that records it. */
export function callExternal(callee: External, args: List, node: t.Node): Value {
  const { module, path } = callee;
  if (module === 'globalThis') return callGlobal(path, args);
  if (callee.step === 'linearBuckets' || callee.step === 'exponentialBuckets') {
    const count = args.at(2);
    return Number(count) <= MAX_SIZE && /prom/.test(module)
      ? callNative({ linearBuckets, exponentialBuckets }, callee.step, args)
      : UNKNOWN;
  }
  return new External(module, callee, { node, args: () => args });
}

function callGlobal(path: string, args: List): Value {
  if (/^Math\.(?!random)\w+$/.test(path)) return callNative(Math, path.slice('Math.'.length), args);
  if (/^(?:Number|String|Boolean|(?:Number\.)?parse(?:Int|Float))$/.test(path)) {
    return args.at(0) === SETTING ? SETTING : callNative(globalThis, path.replace('Number.', ''), args);
  }
  const first = args.at(0);
  switch (path) {
    case 'Object.freeze':
    case 'Object.seal':
    case 'Promise.resolve':
    case 'Promise.all':
    case 'structuredClone':
      return first;
    case 'Object.assign':
      return first instanceof Struct && args.isComplete
        ? args.items.slice(1).reduce((all, item) => spread(all, item()), first)
        : UNKNOWN;
    case 'Object.keys':
      return entriesOf(first, (key) => key);
    case 'Object.values':
      return entriesOf(first, (_, value) => value());
    case 'Object.entries':
      return entriesOf(first, (key, value) => new List([() => key, value]));
    case 'Object.fromEntries':
      return fromEntries(first);
    case 'Array.isArray':
      return isOpaque(first) ? UNKNOWN : first instanceof List && first.kind === 'array';
    case 'Array':
      return args.items.length === 1 ? emptyList(first) : args;
    case 'Array.from': {
      const list = first instanceof Struct ? emptyList(first.get('length')) : concatenateLists([first]);
      return args.items.length > 1 ? callListMethod(list, 'map', args.from(1)) : list;
    }
    case 'Set':
      return setOf(first ?? listOf([]));
    case 'Map':
      return first instanceof List ? new List(first.items, first.gap, 'map') : new List([], 0, 'map');
    default:
      return UNKNOWN;
  }
}

export function entriesOf(object: Value, entry: (key: string, value: Lazy) => Value): List {
  if (!(object instanceof Struct)) return UNKNOWN_LIST;
  // JavaScript lists the keys that are integers first.
  const items = Object.entries(Object.fromEntries(object.own)).map(
    ([key, value]) =>
      () =>
        entry(key, value),
  );
  return new List(items, object.traits.isOpen ? 0 : Infinity);
}

function fromEntries(entries: Value): Value {
  if (!(entries instanceof List) || !entries.isComplete) return UNKNOWN;
  const own = new Map<string, Lazy>();
  for (const entry of entries.items.map((item) => item())) {
    const key = memberOf(entry, '0');
    if (!isPrimitive(key)) return UNKNOWN;
    own.set(String(key), () => memberOf(entry, '1'));
  }
  return new Struct(own);
}

function emptyList(length: Value): List {
  return typeof length === 'number' && length <= MAX_SIZE ? listOf(Array.from<Value>({ length })) : UNKNOWN_LIST;
}
