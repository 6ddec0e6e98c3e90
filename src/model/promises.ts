export type MaybePromise<Value> = Value | Promise<Value>;

/** `setTimeout` fires at once for a longer delay. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function isThenable<Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> {
  return typeof (value as Partial<PromiseLike<Value>> | null | undefined)?.then === 'function';
}

/** Like `then`, but synchronous for a plain value, so that synchronous sources can be read in an exit handler. */
export function andThen<Value, Next>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => MaybePromise<Next>,
): MaybePromise<Next> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Like `Promise.all`, but synchronous if no value is a promise. */
export function allOf<Value>(values: MaybePromise<Value>[]): MaybePromise<Value[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as Value[]);
}

/** Marks a promise that may never be awaited, so that its rejection does not end the process. */
export function mayGoUnawaited<Value>(value: MaybePromise<Value>): MaybePromise<Value> {
  if (isThenable(value)) value.then(undefined, () => undefined);
  return value;
}

/** Wraps a user's callback that nobody awaits. If it is async and rejects, that must not end the process. */
export function catchingRejections<Given, Result>(callback: (given: Given) => Result): (given: Given) => Result {
  return (given) => mayGoUnawaited(callback(given)) as Result;
}
