import type { MetricFamily } from '../../../model/family.js';

/** What the child process is asked to do. It arrives as JSON in its one argument. */
export interface ModuleRequest {
  /** Absolute. */
  readonly path: string;
  readonly exportName?: string;
  /** When the parent will stop waiting, in milliseconds since the epoch. */
  readonly deadline: number;
}

export type ModuleReply =
  { readonly families: readonly MetricFamily[]; readonly problems: readonly string[] } | { readonly failure: string };

/** The reply has a pipe of its own, since applications write to standard output and call `process.send`. */
export const REPLY_FD = 3;

/** Except on Windows, the child gets its own process group, so that its children can be stopped with it. */
export const HAS_PROCESS_GROUPS = process.platform !== 'win32';
