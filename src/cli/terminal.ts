import { printable } from '../tools/report/printable.js';

const QUIET_ON_TERMINAL_MS = 1000;
const QUIET_IN_LOG_MS = 10_000;
const CLEAR_LINE = '\r\u001b[2K';

let progressShown = false;
let pendingStep: NodeJS.Timeout | undefined;

/** Whether standard output takes colour: only a terminal does, and not under `NO_COLOR` or `--no-color`. */
export function usesColor(flags: { readonly color?: boolean }): boolean {
  return flags.color !== false && !process.env.NO_COLOR && canRedraw(process.stdout);
}

/** One line on standard error. Control characters in it are spelled out. */
export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`prombridge: ${printable(message)}\n`);
}

/**
 * Says on standard error what a run is doing, if it is taking a long time. A terminal gets
 * one line that is redrawn, and a log a line per step.
 */
export function showProgress(step: string): void {
  clearProgress();
  const onTerminal = canRedraw(process.stderr);
  const wait = (onTerminal ? QUIET_ON_TERMINAL_MS : QUIET_IN_LOG_MS) - performance.now();
  if (wait > 0) {
    if (onTerminal) pendingStep = setTimeout(showProgress, wait, step).unref();
  } else if (onTerminal) {
    process.stderr.write(`${printable(step).slice(0, (process.stderr.columns || 80) - 2)}…`);
    progressShown = true;
  } else {
    warn(`${step}…`);
  }
}

export function clearProgress(): void {
  clearTimeout(pendingStep);
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

function canRedraw(stream: { readonly isTTY?: boolean }): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}
