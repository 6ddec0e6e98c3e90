import type * as Sketches from 'tdigest';

type TDigest = Sketches.TDigest;

/** Loaded with the first summary series, to keep the library's import light. */
let library: typeof Sketches | undefined;

/** A sketch grows with the observations until it is compressed. */
const OBSERVATIONS_PER_COMPRESSION = 1000;

export interface WindowSettings {
  /** How many sketches overlap. */
  readonly sketches: number;
  /** How long until the oldest sketch is dropped; infinite for a summary that never forgets. */
  readonly stepMs: number;
}

/**
 * Quantiles over a sliding window. Every observation goes into each of several sketches that were started one step
 * apart. The oldest answers, and is replaced at each step.
 */
export class QuantileWindow {
  /** Oldest first. */
  private sketches: TDigest[];
  private steppedAt = Date.now();
  private observations = 0;

  constructor(private readonly settings: WindowSettings) {
    this.sketches = emptySketches(settings.sketches);
  }

  add(value: number): void {
    this.slide();
    const compress = ++this.observations % OBSERVATIONS_PER_COMPRESSION === 0;
    for (const sketch of this.sketches) {
      sketch.push(value);
      if (compress) sketch.compress();
    }
  }

  /** Gives nothing when the window holds no observation. */
  reader(): { percentile(quantile: number): number } | undefined {
    this.slide();
    const [oldest] = this.sketches;
    return oldest && oldest.size() > 0 ? oldest : undefined;
  }

  clear(): void {
    this.sketches = emptySketches(this.sketches.length);
  }

  private slide(): void {
    const { stepMs } = this.settings;
    const steps = Math.ceil((Date.now() - this.steppedAt) / stepMs) - 1;
    if (steps <= 0) return;
    const dropped = Math.min(steps, this.sketches.length);
    this.sketches = [...this.sketches.slice(dropped), ...emptySketches(dropped)];
    this.steppedAt += steps * stepMs;
  }
}

function emptySketches(length: number): TDigest[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- `observe` cannot wait for `import()`
  const { TDigest } = (library ??= require('tdigest') as typeof Sketches);
  return Array.from({ length }, () => new TDigest());
}
