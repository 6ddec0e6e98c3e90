import { setImmediate } from 'node:timers';

/**
 * Long work that yields wherever it may pause. The same code can run without pauses for an exit handler, or in slices
 * that leave the event loop free for a scrape.
 */
export type Steps<Result> = Generator<undefined, Result, undefined>;

/** How many points to handle between two yields: enough to make the yield free, few enough to keep slices short. */
export const POINTS_PER_STEP = 512;

const SLICE_MS = 8;

// This is saved at load, so that a test that fakes timers later cannot stall a scrape. It is imported because Jest's
// jsdom environment has no such global.
const nextTurn = setImmediate;

export function runBlocking<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function runInSlices<Result>(steps: Steps<Result>): Promise<Result> {
  for (let sliceStart = Date.now(); ;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (Math.abs(Date.now() - sliceStart) < SLICE_MS) continue;
    await new Promise((resolve) => nextTurn(resolve));
    sliceStart = Date.now();
  }
}
