import { type Centroids, Digest, joinCentroids, NO_CENTROIDS } from './digest.js';

export interface WindowSettings {
  /** How many steps make up the window. */
  readonly steps: number;
  /** It is infinite for a summary that keeps all its observations. */
  readonly stepMs: number;
}

/** The observations of a sliding window. Each step has its own digest, and a read joins them. */
export class QuantileWindow {
  /** Newest first. */
  private digests: Digest[];
  private steppedAt = Date.now();

  constructor(private readonly settings: WindowSettings) {
    this.digests = emptyDigests(settings.steps);
  }

  get isEmpty(): boolean {
    return this.current().every((digest) => digest.isEmpty);
  }

  add(value: number): void {
    this.current()[0]?.add(value);
  }

  read(): Centroids {
    return this.current().reduce((all, digest) => joinCentroids(digest.read(), all), NO_CENTROIDS);
  }

  clear(): void {
    this.digests = emptyDigests(this.digests.length);
  }

  /** Drops the steps that have left the window. */
  private current(): readonly Digest[] {
    const { steps, stepMs } = this.settings;
    const passed = stepMs === Infinity ? 0 : Math.ceil((Date.now() - this.steppedAt) / stepMs) - 1;
    if (passed > 0) {
      this.digests = [...emptyDigests(Math.min(passed, steps)), ...this.digests].slice(0, steps);
      this.steppedAt += passed * stepMs;
    }
    return this.digests;
  }
}

function emptyDigests(length: number): Digest[] {
  return Array.from({ length }, () => new Digest());
}
