import { andThen, type MaybePromise } from '../../model/promises.js';

/** A value, a promise of it, or a function that is called for it at each scrape. */
export type AdapterInput<Value> =
  Value | PromiseLike<Value> | ((context: { readonly signal: AbortSignal }) => Value | PromiseLike<Value>);

/** Passes an input to `read`, without a promise unless the input makes one, so that blocking reads work. */
export function withInput<Value, Result>(
  input: AdapterInput<Value>,
  context: { readonly signal: AbortSignal },
  read: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  const value = typeof input === 'function' ? (input as (given: typeof context) => Value)(context) : input;
  return andThen(value, read);
}
