import { createContext, runInContext, type Context as Sandbox } from 'node:vm';
import { callValue } from './lists.js';
import {
  isPrimitive,
  listOf,
  MAX_SIZE,
  primitivesOf,
  Struct,
  UNKNOWN,
  type List,
  type Primitive,
  type Value,
} from './values.js';

/** Lets JavaScript itself work out a pure function of known values. None of the service's code runs. */
export function callNative(owner: unknown, name: string, args: List): Value {
  return args.isComplete
    ? invoke(
        owner,
        name,
        args.items.map((item) => nativeOf(item())),
      )
    : UNKNOWN;
}

export function callTextMethod(text: Primitive, name: string, args: List): Value {
  const replacer = name.startsWith('replace') ? args.at(1) : undefined;
  if (!(replacer instanceof Struct)) return callNative(text, name, args);
  // One pass finds the matches, and a second puts in what the function gives for them.
  const pattern = nativeOf(args.at(0));
  const matches: Value[][] = [];
  invoke(text, name, [
    pattern,
    (...match: unknown[]) => matches.push(match.filter((each): each is Primitive => isPrimitive(each as Value))),
  ]);
  const replacements = matches.map((match) => callValue(replacer, listOf(match)));
  return replacements.every(isPrimitive) ? invoke(text, name, [pattern, () => replacements.shift()]) : UNKNOWN;
}

function invoke(owner: unknown, name: string, args: readonly unknown[]): Value {
  if (args.includes(UNKNOWN)) return UNKNOWN;
  const call = (): unknown => (owner as Record<string, (...args: unknown[]) => unknown>)[name]?.(...args);
  try {
    const result: unknown = args.some((each) => each instanceof RegExp) ? withTimeLimit(call) : call();
    if (Array.isArray(result)) return listOf(result as Value[]);
    return result === undefined || (typeof result === 'string' && result.length > MAX_SIZE)
      ? UNKNOWN
      : (result as Value);
  } catch {
    return UNKNOWN;
  }
}

let sandbox: Sandbox | undefined;

/** A regular expression can take forever, and only `vm` can stop one. */
function withTimeLimit(call: () => unknown): unknown {
  sandbox ??= createContext();
  sandbox.call = call;
  return runInContext('call()', sandbox, { timeout: 2000 });
}

function nativeOf(value: Value): unknown {
  return isPrimitive(value)
    ? value
    : ((value instanceof Struct ? value.traits.regexp : primitivesOf(value)) ?? UNKNOWN);
}
