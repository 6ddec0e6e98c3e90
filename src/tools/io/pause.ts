import { setImmediate } from 'node:timers/promises';

/** Handles a signal, such as Ctrl-C, that arrived during synchronous work. Call it between two long steps. */
export async function letSignalsIn(): Promise<void> {
  // Signals are read when the event loop polls, and only a second turn is sure to pass through that.
  await setImmediate();
  await setImmediate();
}
