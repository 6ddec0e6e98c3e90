declare global {
  /** Lets a project compile whose TypeScript settings predate `using`. */
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

/** Ends on `dispose()` or at the end of a `using` block. Disposing twice does nothing. */
export interface Disposal {
  dispose(): void;
  [Symbol.dispose](): void;
}

export function disposal(dispose: () => void): Disposal {
  return { dispose, [Symbol.dispose]: dispose };
}
