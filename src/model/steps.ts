import { setImmediate } from 'node:timers';

/**
 * Long work that yields wherever it may pause. Written once, it runs either straight through, as an exit handler
 * needs, or in slices that leave the event loop free, as a scrape should.
 */
export type Steps<Result> = Generator<undefined, Result, undefined>;

/** How many points to handle between two yields: enough to make the yield free, few enough to keep slices short. */
export const POINTS_PER_STEP = 512;

const SLICE_MS = 8;

// Taken at load, so that a test suite that fakes timers later cannot stall a scrape. Imported, because Jest's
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
