/** The reads that have not settled, oldest first. The map is by source, so that all registries share it. */
const running = new WeakMap<object, SharedRead[]>();

/** The most reads of one source that may run at once, so that a slow source cannot pile them up. */
const MOST_RUNNING = 3;

/** A read that is overdue by this much is taken as lost, and stops counting toward `MOST_RUNNING`. */
const LOST_AFTER_MS = 5 * 60_000;

/** One call of a source's `collect()`. */
export interface CollectCall {
  /** When the scrape that made the call times out, as `Date.now()` counts. */
  readonly dueAt: number;
  /** For how many milliseconds after `dueAt` new scrapes still share the call. */
  readonly grace: number;
  readonly repeat: () => unknown;
  readonly abort: (reason: Error) => void;
}

/**
 * An asynchronous read of one source. Scrapes that overlap share it, because running one `collect()` twice at once can
 * double a counter. A read that has missed its deadline and its grace may never settle, so the next scrape then starts a
 * new one.
 */
export class SharedRead {
  readonly result: Promise<unknown>;
  private waiting = 0;
  /** The waiting scrapes that joined before the deadline. Later ones cannot keep the read shared. */
  private waitingInTime = 0;
  private sharedUntil: number;
  /** Whether an older read ended during this one, and so may have added to its values. */
  private overlapped = false;

  constructor(
    source: object,
    first: Promise<unknown>,
    private readonly call: CollectCall,
  ) {
    const older = SharedRead.runningFor(source);
    this.sharedUntil = call.dueAt + call.grace;
    this.result = older.length === 0 ? first : this.withoutOverlap(first);
    running.set(source, [...older, this]);
    const end = (): void => {
      const others = running.get(source)?.filter((read) => read !== this) ?? [];
      for (const read of others) read.overlapped = true;
      running.set(source, others);
    };
    this.result.then(end, end);
  }

  /** The read of this source that a new scrape should share, if there is one. */
  static of(source: object): SharedRead | undefined {
    const reads = SharedRead.runningFor(source);
    const newest = reads.at(-1);
    if (!newest || reads.length >= MOST_RUNNING) return newest;
    return newest.waitingInTime > 0 || Date.now() < newest.sharedUntil ? newest : undefined;
  }

  private static runningFor(source: object): SharedRead[] {
    const isLost = (read: SharedRead): boolean => !read.waitingInTime && Date.now() > read.call.dueAt + LOST_AFTER_MS;
    return running.get(source)?.filter((read) => !isLost(read)) ?? [];
  }

  /** Returns the function that a scrape calls when it times out. The last scrape to time out aborts the read. */
  join(): (reason: Error) => void {
    const inTime = Date.now() < this.call.dueAt;
    this.waiting++;
    if (inTime) this.waitingInTime++;
    return (reason) => {
      if (inTime) this.waitingInTime--;
      // A timer can fire just before `Date.now()` reaches the deadline.
      if (this.waitingInTime === 0 && this.call.grace === 0) this.sharedUntil = 0;
      if (--this.waiting === 0) this.call.abort(reason);
    };
  }

  private async withoutOverlap(first: Promise<unknown>): Promise<unknown> {
    let value = await first;
    while (this.overlapped && this.waiting > 0) {
      this.overlapped = false;
      value = await this.call.repeat();
    }
    return value;
  }
}
