import { PrombridgeError, type Problem, reasonWithCauses } from '../../model/errors.js';
import { isThenable, LONGEST_TIMER_MS, type MaybePromise, mayGoUnawaited } from '../../model/promises.js';
import { Metric } from '../metrics/metric.js';
import type { CollectContext } from './collector.js';
import { SharedRead } from './shared-read.js';

export const DEFAULT_TIMEOUT_MS = 10_000;

export interface ScrapeSettings {
  /** The registry that is being read. */
  readonly owner: object | undefined;
  readonly timeout: number;
  /** Whether the caller cannot wait for a promise. */
  readonly blocking: boolean;
  /** Whether a source that fails is left out, instead of failing the scrape. */
  readonly skipFailures: boolean;
  readonly report: (problem: Problem) => void;
}

/** The argument of `collect()`. Its signal is aborted when no scrape waits for the read any more. */
class ReadContext implements CollectContext {
  private controller: AbortController | undefined = undefined;
  readonly report: (problem: Problem) => void;

  constructor(readonly scrape: Scrape) {
    this.report = scrape.settings.report;
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  abort(reason: Error): void {
    (this.controller ??= new AbortController()).abort(reason);
  }
}

type StartedRead = { readonly value: unknown } | { readonly error: unknown } | SharedRead;

/** One pass over the sources: its deadline, its policy for failures, and the reads that it shares with others. */
export class Scrape {
  private readonly reads = new Map<object, StartedRead>();
  private readonly startedAt = Date.now();
  private readonly onDeadline = new Set<() => void>();
  private readonly reported = new Set<string>();
  private timer: NodeJS.Timeout | undefined = undefined;
  private failed = false;

  constructor(readonly settings: ScrapeSettings) {}

  /** The scrape that a context belongs to. A collector that is called outside a registry gets a new one. */
  static of(context: CollectContext | undefined): Scrape {
    const report = (problem: Problem): void => context?.report(problem);
    const settings = { owner: undefined, timeout: DEFAULT_TIMEOUT_MS, blocking: false, skipFailures: false, report };
    return (context as Partial<ReadContext> | undefined)?.scrape ?? new Scrape(settings);
  }

  context(): CollectContext {
    return new ReadContext(this);
  }

  /** Starts to read a source, unless this scrape has already done so or can share the read of another scrape. */
  begin(source: object, start: (context: CollectContext) => unknown): StartedRead {
    let started = this.reads.get(source);
    if (!started) this.reads.set(source, (started = SharedRead.of(source) ?? this.startRead(source, start)));
    return started;
  }

  /**
   * Like `begin`, and returns the result. If the read fails or times out, the error names `subject`. The result is
   * `undefined` if failures are skipped, or if the source has been removed in the meantime.
   */
  read<Result>(
    source: object,
    subject: string,
    start: (context: CollectContext) => Result | PromiseLike<Result>,
    isRemoved?: () => boolean,
  ): MaybePromise<Result | undefined> {
    const started = this.begin(source, start);
    if ('value' in started) return started.value as Result;
    if ('result' in started && !this.settings.blocking) {
      const result = this.awaitRead(subject, started).catch((error: unknown) => {
        if (!isRemoved?.()) this.fail(subject, error);
      });
      return mayGoUnawaited(result as Promise<Result | undefined>);
    }
    const reason = `${subject} is asynchronous, so a blocking call cannot read it.`;
    this.fail(subject, 'error' in started ? started.error : new CollectionError('PROMBRIDGE_NOT_SYNCHRONOUS', reason));
    return undefined;
  }

  /** Fails the scrape with an error that names `subject`. If failures are skipped, it only reports the error. */
  fail(subject: string, cause: unknown): void {
    const reason = `${subject} failed: ${reasonWithCauses(cause)}`;
    const named = cause instanceof CollectionError;
    this.refuse(named ? cause : new CollectionError('PROMBRIDGE_COLLECTOR_FAILED', reason, { cause }));
  }

  /** Reports a problem, unless this scrape has already reported one with the same message. */
  reportOnce(problem: Problem): void {
    if (this.reported.size < this.reported.add(problem.message).size) this.settings.report(problem);
  }

  /** Throws `error`, or reports it where failures are skipped. */
  refuse(error: PrombridgeError, metric?: string): void {
    if (this.settings.skipFailures) {
      this.settings.report({ code: error.code, message: error.reason, metric });
      return;
    }
    // The other reads keep their deadline. Nobody waits for them now, so the timer must not keep the process alive.
    this.failed = true;
    this.timer?.unref();
    throw error;
  }

  private startRead(source: object, start: (context: CollectContext) => unknown): StartedRead {
    const context = new ReadContext(this);
    try {
      const value = start(context);
      if (!isThenable(value)) return { value };
      const { timeout } = this.settings;
      return new SharedRead(source, Promise.resolve(value), {
        dueAt: this.startedAt + timeout,
        // A metric's callback has no signal to stop it, and a second call would write into the same series.
        grace: source instanceof Metric ? timeout : 0,
        repeat: () => start(context),
        abort: (reason) => context.abort(reason),
      });
    } catch (error) {
      return { error };
    }
  }

  private awaitRead(subject: string, read: SharedRead): Promise<unknown> {
    const giveUp = read.join();
    return new Promise((resolve, reject) => {
      const stopWatching = this.watchDeadline(() => {
        const reason = `${subject} did not answer within ${this.settings.timeout} ms.`;
        const error = new CollectionError('PROMBRIDGE_TIMEOUT', reason);
        reject(error);
        giveUp(error);
      });
      void read.result.then(resolve, reject).then(stopWatching);
    });
  }

  /** One timer serves all reads, and runs only while some read is awaited. */
  private watchDeadline(listener: () => void): () => void {
    const { onDeadline } = this;
    const left = Math.min(this.settings.timeout - (Date.now() - this.startedAt), this.settings.timeout);
    if (onDeadline.size === 0 && left <= LONGEST_TIMER_MS) {
      this.timer = setTimeout(
        () => {
          const late = [...onDeadline];
          onDeadline.clear();
          for (const giveUp of late) giveUp();
        },
        Math.max(left, 1),
      );
      if (this.failed) this.timer.unref();
    }
    onDeadline.add(listener);
    return () => {
      if (onDeadline.delete(listener) && onDeadline.size === 0) clearTimeout(this.timer);
    };
  }
}

/** A failure that already names its source. */
class CollectionError extends PrombridgeError {}
