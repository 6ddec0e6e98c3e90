import { constants } from 'node:os';
import { CommanderError } from 'commander';
import { reasonOf } from '../model/errors.js';
import { EXIT } from './exit.js';
import { systemCode } from '../tools/io/faults.js';
import { createProgram } from './program.js';
import { clearProgress, warn } from './terminal.js';

/** Runs the CLI. Whatever goes wrong ends as one line on standard error and an exit code, never as a stack. */
export async function main(args: readonly string[]): Promise<void> {
  endCleanly();
  try {
    await (await createProgram(args)).parseAsync(args, { from: 'user' });
  } catch (error) {
    // Commander has already printed the help, the version or what is wrong with the arguments.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.passed : EXIT.couldNotRun;
    else fail(error);
  } finally {
    clearProgress();
  }
}

function fail(error: unknown): void {
  warn(reasonOf(error));
  if (process.env.PROMBRIDGE_DEBUG) console.error(error);
  process.exitCode = EXIT.couldNotRun;
}

function endCleanly(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    // Unlike the default action, `exit` runs the handlers that stop a module's child process.
    process.once(signal, () => {
      warn(`interrupted by ${signal}`);
      process.exit(128 + constants.signals[signal]);
    });
  }
  process.on('uncaughtException', (error) => {
    fail(error);
    process.exit();
  });
  process.stdout.on('error', (error) => {
    // A reader such as `head` closed the pipe. The exit code still says what was found.
    if (systemCode(error) === 'EPIPE') return;
    warn(`cannot write to standard output: ${reasonOf(error)}`);
    process.exit(EXIT.couldNotRun);
  });
  process.stderr.on('error', () => undefined);
}
