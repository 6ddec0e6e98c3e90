import {
  External,
  isNullish,
  isOpaque,
  isPrimitive,
  List,
  MAX_SIZE,
  patternOf,
  SETTING,
  Struct,
  Unknown,
  UNKNOWN,
  UNKNOWN_LIST,
  type Lazy,
  type Value,
} from './values.js';

/** What is known about a value that is either `a` or `b`. */
export function either(a: Value, b: Value): Value {
  if (Object.is(a, b)) return a;
  for (const [one, other] of [
    [a, b],
    [b, a],
  ] as const) {
    if (one === SETTING) return isNullish(other) ? one : other;
    // Code that uses an optional service runs only when the service is there.
    if (isNullish(one) && isService(other)) return other;
  }
  if (a instanceof External && b instanceof External) return a.module === b.module && a.step === b.step ? a : UNKNOWN;
  if (a instanceof List && b instanceof List) {
    if (a.isComplete && b.isComplete && a.items.length === b.items.length) {
      return new List(
        a.items.map((item, index) => () => either(item(), b.at(index))),
        Infinity,
        a.kind,
      );
    }
    return new List([...new Set([...a.items, ...b.items])], 0, a.kind);
  }
  if (a instanceof Struct && b instanceof Struct) return eitherStruct(a, b);
  return UNKNOWN;
}

function isService(value: Value): boolean {
  return (
    value instanceof External ||
    (value instanceof Struct && Boolean(value.traits.call ?? value.traits.constructorFrame))
  );
}

function eitherStruct(a: Struct, b: Struct): Value {
  if (a.traits.definition ?? b.traits.definition)
    return a.traits.definition?.node === b.traits.definition?.node ? a : UNKNOWN;
  const get = (key: string): Value => either(a.get(key), b.get(key));
  const keys = new Set([...a.own.keys(), ...b.own.keys()]);
  const isOpen = a.traits.isOpen === true || b.traits.isOpen === true || keys.size > Math.min(a.own.size, b.own.size);
  return new Struct(new Map([...keys].map((key) => [key, () => get(key)])), { isOpen, inherited: get });
}

/** Joins texts, keeping the known parts of one that is not known in full. */
export function concatenate(parts: readonly Value[]): Value {
  const text = parts.map(patternOf).join('');
  if (text.length > MAX_SIZE) return UNKNOWN;
  return parts.every((part) => isPrimitive(part) && !isNullish(part)) ? text : new Unknown(text.replace(/\*+/g, '*'));
}

/** `[...a, ...b]` */
export function concatenateLists(lists: readonly Value[]): List {
  const items: Lazy[] = [];
  let gap = Infinity;
  for (const each of lists) {
    const list = each instanceof List ? each : UNKNOWN_LIST;
    gap = Math.min(gap, items.length + list.gap);
    if (items.push(...list.items) > MAX_SIZE) return UNKNOWN_LIST;
  }
  return new List(items, gap);
}

/** `{ ...target, ...source }` */
export function spread(target: Struct, source: Value): Struct {
  if (isPrimitive(source)) return target;
  const own = new Map(target.own);
  const known = source instanceof Struct ? source : undefined;
  if (known && !known.traits.isOpen) return new Struct(new Map([...own, ...known.own]), target.traits);
  const get = (key: string, before: Lazy): Value => {
    const value = known ? known.get(key) : source === SETTING ? SETTING : UNKNOWN;
    return value === undefined ? before() : value === SETTING ? either(value, before()) : value;
  };
  for (const key of [...own.keys(), ...(known?.own.keys() ?? [])]) own.set(key, () => get(key, () => target.get(key)));
  return new Struct(own, {
    ...target.traits,
    isOpen: true,
    inherited: (key, at) => get(key, () => target.get(key, at)),
  });
}

/** The binary operators. */
export function binaryValue(operator: string, a: Value, b: Value): Value {
  const isText = (value: Value): boolean =>
    typeof value === 'string' || (patternOf(value) !== '*' && value instanceof Unknown);
  if (operator === '+' && (isText(a) || isText(b))) return concatenate([a, b]);
  if (isOpaque(a) || isOpaque(b)) return UNKNOWN;
  if (/^[=!]==?$/.test(operator)) {
    if (!isPrimitive(a) && !isPrimitive(b)) return UNKNOWN;
    const isLoose = operator.length === 2;
    if (isLoose && typeof a !== typeof b && !isNullish(a) && !isNullish(b)) return UNKNOWN;
    return (a === b || (isLoose && isNullish(a) && isNullish(b))) === operator.startsWith('=');
  }
  if (operator === 'in' && b instanceof Struct && typeof a === 'string')
    return b.traits.isOpen ? UNKNOWN : b.own.has(a);
  return typeof a === 'number' && typeof b === 'number' ? (ARITHMETIC.get(operator)?.(a, b) ?? UNKNOWN) : UNKNOWN;
}

const ARITHMETIC = new Map<string, (a: number, b: number) => Value>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['**', (a, b) => a ** b],
  ['<<', (a, b) => a << b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);

/** `&&`, `||` and `??`. */
export function logicalValue(operator: string, left: Value, right: Lazy): Value {
  if (left === SETTING && operator !== '&&') return either(left, right());
  if (isOpaque(left) && operator === '&&') return right() === false ? false : UNKNOWN;
  // What `new` gave is an object. Anything else from a dependency may be missing.
  if (isOpaque(left))
    return left instanceof External && typeof left.step === 'object' && left.step.node.type === 'NewExpression'
      ? left
      : UNKNOWN;
  const takesRight = operator === '??' ? isNullish(left) : Boolean(left) === (operator === '&&');
  return takesRight ? right() : left;
}
