import { setImmediate } from 'node:timers/promises';

/** Lets an interrupt that came during a stretch of synchronous work take effect before the next one starts. */
export async function letSignalsIn(): Promise<void> {
  // Signals are read when the event loop polls, and only a second turn is sure to pass through that.
  await setImmediate();
  await setImmediate();
}
