import type * as t from '@babel/types';

/** What is known about the result of an expression. */
export type Value = Primitive | Unknown | List | Struct | External;
export type Primitive = string | number | boolean | null | undefined;

/** A value that is worked out only when something reads it, so that unrelated code is never looked at. */
export type Lazy = () => Value;

/** The most items in a list or characters in a text. Anything larger is unknown. */
export const MAX_SIZE = 10_000;

export class Unknown {
  constructor(
    /** For a text, as much as is known, with `*` for each unknown part. */
    readonly pattern = '*',
  ) {}
}

export const UNKNOWN = new Unknown();

/** A value that whoever runs the service may set, such as an environment variable. Its default applies, if it has one. */
export const SETTING = new Unknown();

/** An array, a set, a map (of pairs) or the arguments of a call. */
export class List {
  constructor(
    readonly items: readonly Lazy[],
    /** The index from which unknown items may stand between the known ones. */
    readonly gap = Infinity,
    readonly kind: 'array' | 'set' | 'map' = 'array',
    /** What stands in the gap. */
    readonly filler: Unknown = UNKNOWN,
  ) {}

  get isComplete(): boolean {
    return this.gap === Infinity;
  }

  at(index: number): Value {
    return index >= this.gap ? this.filler : this.items[index]?.();
  }

  /** The items from an index on. */
  from(index: number): List {
    return new List(this.items.slice(index), Math.max(this.gap - index, 0));
  }
}

export const UNKNOWN_LIST = new List([], 0);

export function listOf(values: readonly Value[]): List {
  return new List(values.map((value) => () => value));
}

/** One run of a function, one round of a loop, or the initializer of one field. */
export interface Frame {
  readonly owner: t.Node;
  readonly parent: Frame | undefined;
  /** A loop's only argument is its current item. */
  readonly args: () => List;
  readonly self?: Lazy;
}

export function joinFrames(inner: Frame | undefined, outer: Frame): Frame {
  return inner ? { ...inner, parent: joinFrames(inner.parent, outer) } : outer;
}

/** An expression or statement, and the frames that it runs in. */
export interface Place {
  readonly node: t.Node;
  readonly frame: Frame | undefined;
}

/** What `bind` has fixed for a function. */
export interface BoundCall {
  readonly self: Value;
  readonly args: List;
}

export interface StructTraits {
  /** It may have properties besides those that are known. */
  readonly isOpen?: boolean;
  /** Gives the properties that are not its own. `at` is where `this.key` is read. */
  readonly inherited?: (key: string, at?: Place) => Value;
  /** For a function or a class. */
  readonly definition?: Place;
  readonly call?: (args: List, self: Value) => Value;
  readonly bound?: BoundCall;
  /** For an instance: the frame of the constructor of its class, or of one of its base classes. */
  readonly constructorFrame?: (owner: t.Class) => Frame | undefined;
  /** For an instance: the part that a base class from a dependency makes. */
  readonly base?: Lazy;
  readonly regexp?: RegExp;
}

/** An object, an instance, a module, a function or a class of the service's own code. */
export class Struct {
  constructor(
    readonly own: ReadonlyMap<string, Lazy>,
    readonly traits: StructTraits = {},
  ) {}

  get(key: string, at?: Place): Value {
    const { inherited, isOpen } = this.traits;
    const property = this.own.get(key);
    if (property) return property();
    if (inherited) return inherited(key, at);
    return isOpen ? UNKNOWN : undefined;
  }

  with(key: string, value: Lazy): Struct {
    return new Struct(new Map(this.own).set(key, value), this.traits);
  }
}

/** Something from a dependency or from Node.js, as the steps that led to it: an import, then members and calls. */
export class External {
  constructor(
    /** The package, or `globalThis`. */
    readonly module: string,
    readonly parent?: External,
    readonly step?: string | { readonly node: t.Node; readonly args: () => List },
  ) {}

  /** The names of the members, with `()` for each call: `Registry().withPrefix`. */
  get path(): string {
    const before = this.parent?.path ?? '';
    if (typeof this.step === 'object') return `${before}()`;
    return [before, this.step].filter(Boolean).join('.');
  }
}

export function isPrimitive(value: Value): value is Primitive {
  return typeof value !== 'object' || value === null;
}

export function isNullish(value: Value): value is null | undefined {
  return value === undefined || value === null;
}

/** Whether the code does not tell what a value is. */
export function isOpaque(value: Value): value is Unknown | External {
  return value instanceof Unknown || value instanceof External;
}

/** `undefined` if it is not known. */
export function truthOf(value: Value): boolean | undefined {
  return isOpaque(value) ? undefined : Boolean(value);
}

/** The items of a list, if all are known primitives. */
export function primitivesOf(value: Value): Primitive[] | undefined {
  const items = value instanceof List && value.isComplete ? value.items.map((item) => item()) : undefined;
  return items?.every(isPrimitive) ? items : undefined;
}

/** As much of a text as is known. */
export function patternOf(value: Value): string {
  if (value instanceof Unknown) return value.pattern;
  // A name with "undefined" in it more likely means that the value is set where we cannot see it.
  return isPrimitive(value) && !isNullish(value) ? String(value) : '*';
}
