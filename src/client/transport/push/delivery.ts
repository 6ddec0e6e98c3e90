import { PrombridgeError, reasonOf } from '../../../model/errors.js';
import type { Reply } from './transports.js';

/** A push that the gateway refused or never answered. */
export class PushError extends PrombridgeError {
  override readonly name: string = 'PushError';

  /** `status` is that of the last answer, if there was one. */
  constructor(
    reason: string,
    readonly status?: number,
  ) {
    super('PROMBRIDGE_PUSH_FAILED', reason);
  }
}

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;
const LONGEST_MESSAGE = 1000;

/** Tracks the attempts of one push: how much time is left, and whether to retry. Blocking and async pushes share it. */
export class Delivery {
  private attempts = 0;
  private readonly deadline: number;

  constructor(
    /** The method and URL, safe to print. */
    private readonly subject: string,
    private readonly policy: { readonly timeout: number; readonly retries: number },
    private readonly redact: (message: string) => string,
  ) {
    this.deadline = performance.now() + policy.timeout;
  }

  get remainingMs(): number {
    return Math.max(this.deadline - performance.now(), 1);
  }

  /** Returns the pause before the next attempt, or `undefined` after a success. Throws if there is no next attempt. */
  afterReply({ status, text }: Reply): number | undefined {
    if (status >= 200 && status < 300) return undefined;
    const message = this.redact(text)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, LONGEST_MESSAGE);
    const detail = status >= 300 && status < 400 ? 'a redirect is not followed. Give the final URL.' : message;
    return this.retryOrThrow(`the gateway answered ${status}${detail ? `: ${detail}` : '.'}`, status);
  }

  afterFault(error: unknown): number {
    // `fetch` says only "fetch failed", and keeps the reason in the cause.
    const { message, code } = (error as { cause?: Partial<NodeJS.ErrnoException> } | undefined)?.cause ?? {};
    return this.retryOrThrow(`${this.redact(message || code || reasonOf(error))}.`);
  }

  private retryOrThrow(reason: string, status?: number): number {
    const { retries, timeout } = this.policy;
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** this.attempts++, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2);
    const mayPass = status === undefined || status >= 500;
    const late = pause >= this.remainingMs;
    if (mayPass && !late && this.attempts <= retries) return pause;
    const attempts = this.attempts > 1 ? ` after ${this.attempts} attempts` : '';
    const limit = mayPass && late ? ` at the timeout of ${timeout} ms` : '';
    throw new PushError(`${this.subject} failed${attempts}${limit}: ${reason}`, status);
  }
}
