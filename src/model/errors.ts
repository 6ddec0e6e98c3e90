import type { ErrorCode } from './error-codes.js';

export type { ErrorCode };

/** Every error that prombridge raises on purpose. `code` is stable; the wording is not. */
export class PrombridgeError extends Error {
  override readonly name: string = 'PrombridgeError';
  readonly code: ErrorCode;
  /** The message without its code or position. */
  readonly reason: string;

  constructor(code: ErrorCode, reason: string, options?: { readonly cause?: unknown }) {
    super(`${code}: ${reason}`, options);
    this.code = code;
    this.reason = reason;
  }
}

/** A place in a user's file. Lines and columns count from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Input that cannot be read. Its message is `file:line:column: reason`. */
export class ReadError extends PrombridgeError {
  override readonly name: string = 'ReadError';
  readonly position: Position;

  constructor(position: Position, reason: string, code: ErrorCode = 'PROMBRIDGE_UNREADABLE') {
    super(code, reason);
    this.message = `${positionText(position)}: ${reason}`;
    this.position = position;
  }
}

/** Data that was repaired or skipped, or something else worth a warning. The scrape still succeeds. */
export interface Problem {
  readonly code: ErrorCode;
  readonly message: string;
  /** The family concerned, if there is one. */
  readonly metric?: string;
}

export function positionText({ file, line, column }: Position): string {
  return `${file}:${line}:${column}`;
}

/** The message of a thrown value, with no stack and no code, for use inside another message. */
export function reasonOf(error: unknown): string {
  if (error instanceof PrombridgeError && !(error instanceof ReadError)) return error.reason;
  if (typeof error !== 'object' || error === null) return String(error);
  // This avoids `instanceof Error`, because under Jest, Node's own errors come from another realm.
  const { message, errors, code } = error as Record<string, unknown>;
  const own = typeof message === 'string' ? message : '';
  // Node reports a refused connection as an AggregateError with no message.
  const inner = Array.isArray(errors) ? errors.map(reasonOf).filter((reason) => !own.includes(reason)) : [];
  const reason = [own, [...new Set(inner)].join('; ')].filter(Boolean).join(': ');
  if (reason !== '') return reason;
  if (typeof code === 'string') return code;
  return 'toString' in error ? (error as Error).toString() : 'an object with no message';
}

/** Like `reasonOf`, followed by the error's causes. `fetch`, for example, says only "fetch failed" itself. */
export function reasonWithCauses(error: unknown): string {
  const seen = new Set([error]);
  let reason = reasonOf(error);
  for (const outer of seen) {
    const cause = (outer as Partial<Error> | null | undefined)?.cause;
    if (cause === undefined) break;
    seen.add(cause);
    if (!reason.includes(reasonOf(cause))) reason += `: ${reasonOf(cause)}`;
  }
  return reason;
}

/** Users' text inside a message: quoted, with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text);
}

/** Any value inside a message, so that `"5"`, `5` and `5n` can be told apart. */
export function showValue(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : 'an object';
}
