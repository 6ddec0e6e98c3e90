import { printable } from '../report/printable.js';

const QUIET_START_MS = 1000;
const CLEAR_LINE = '\r\u001b[2K';

let progressShown = false;

/** Whether standard output takes colour: only a terminal does, and not under `NO_COLOR` or `--no-color`. */
export function usesColor(flags: { readonly color?: boolean }): boolean {
  return flags.color !== false && !process.env.NO_COLOR && canRedraw(process.stdout);
}

/** One line on standard error. Control characters in it are spelled out. */
export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`prombridge: ${printable(message)}\n`);
}

/** Says on standard error what a run is doing, once it has lasted long enough for someone to wonder. */
export function showProgress(step: string): void {
  if (performance.now() < QUIET_START_MS || !canRedraw(process.stderr)) return;
  process.stderr.write(`${CLEAR_LINE}${printable(step).slice(0, process.stderr.columns - 2)}…`);
  progressShown = true;
}

export function clearProgress(): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

function canRedraw(stream: { readonly isTTY?: boolean }): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}
