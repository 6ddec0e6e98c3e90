export type Method = (...args: unknown[]) => unknown;

/** Replaces a method on this one object. The result undoes that, unless another wrapper has been put on top. */
export function wrapMethod(target: object, name: string, wrap: (original: Method) => Method): () => void {
  const methods = target as Record<string, Method>;
  const original = methods[name] as Method;
  const wrapper = wrap(original.bind(target));
  Object.defineProperty(target, name, { value: wrapper, configurable: true, writable: true });
  return () => {
    if (methods[name] === wrapper) methods[name] = original;
  };
}
