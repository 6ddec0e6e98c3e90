export type MaybePromise<Value> = Value | Promise<Value>;

/** `setTimeout` fires at once for a longer delay. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function isThenable<Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> {
  return typeof (value as Partial<PromiseLike<Value>> | null | undefined)?.then === 'function';
}

/** Like `then`, but a value that is ready stays ready, so that synchronous sources can be read in an exit handler. */
export function andThen<Value, Next>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => MaybePromise<Next>,
): MaybePromise<Next> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Like `Promise.all`, but values that are all ready stay ready. */
export function allOf<Value>(values: MaybePromise<Value>[]): MaybePromise<Value[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as Value[]);
}

/** For one of several reads: another may throw first, and this one's rejection must not then end the process. */
export function mayGoUnawaited<Value>(value: MaybePromise<Value>): MaybePromise<Value> {
  if (isThenable(value)) value.then(undefined, () => undefined);
  return value;
}

/** Wraps a user's callback that nobody awaits. If it is async and rejects, that must not end the process. */
export function catchingRejections<Given, Result>(callback: (given: Given) => Result): (given: Given) => Result {
  return (given) => mayGoUnawaited(callback(given)) as Result;
}
