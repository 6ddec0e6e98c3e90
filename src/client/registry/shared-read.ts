/** By source, across registries: running one `collect()` twice at once can double a counter. */
const running = new WeakMap<object, SharedRead>();

/**
 * An asynchronous read of one source, which overlapping scrapes share. It stays open to further scrapes until it
 * settles, or until it is overdue and all who joined it in time have given up. Those who join later cannot keep it open,
 * or two scrapers that always overlap would wait for ever on one read that never settles.
 */
export class SharedRead {
  private waiting = 0;
  private waitingInTime = 0;

  constructor(
    private readonly source: object,
    readonly result: Promise<unknown>,
    /** When the scrape that started the read gives up, as `Date.now()` counts. */
    private readonly dueAt: number,
    private readonly abort: (reason: Error) => void,
  ) {
    const close = (): void => this.close();
    running.set(source, this);
    result.then(close, close);
  }

  /** The read of this source that a new scrape should share, if there is one. */
  static of(source: object): SharedRead | undefined {
    const read = running.get(source);
    return read && (read.waitingInTime > 0 || Date.now() < read.dueAt) ? read : undefined;
  }

  /** Gives the function to call on giving up. The last to give up aborts the read. */
  join(): (reason: Error) => void {
    const inTime = Date.now() < this.dueAt;
    this.waiting++;
    if (inTime) this.waitingInTime++;
    return (reason) => {
      if (inTime) this.waitingInTime--;
      if (this.waitingInTime === 0) this.close();
      if (--this.waiting === 0) this.abort(reason);
    };
  }

  private close(): void {
    if (running.get(this.source) === this) running.delete(this.source);
  }
}
