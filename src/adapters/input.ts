/** A value, or a way to get it that is used anew at each scrape. */
export type Input<Value> =
  Value | PromiseLike<Value> | ((context: { readonly signal: AbortSignal }) => Value | PromiseLike<Value>);

/** Passes an input to `read`, without a promise unless the input makes one, so that blocking reads work. */
export function withInput<Value, Result>(
  input: Input<Value>,
  context: { readonly signal: AbortSignal },
  read: (value: Value) => Result | Promise<Result>,
): Result | Promise<Result> {
  const value = typeof input === 'function' ? (input as (given: typeof context) => Value)(context) : input;
  return isThenable(value) ? Promise.resolve(value).then(read) : read(value);
}

function isThenable<Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> {
  return typeof (value as Partial<PromiseLike<Value>> | null | undefined)?.then === 'function';
}
