import { resolve } from 'node:path';
import { PrombridgeError } from '../model/errors.js';
import { printableLines } from '../tools/report/printable.js';
import { localPathOf, parseSource } from '../tools/sources/spec.js';
import { writeAtomically } from '../tools/io/write.js';
import { clearProgress } from './terminal.js';

/** Sends a command's result to the file of `--output`, atomically, or else to standard output. */
export function writeOutput(content: string | Uint8Array, file?: string): void {
  clearProgress();
  if (file === undefined || file === '-') process.stdout.write(content);
  else writeAtomically([{ path: file, content }]);
}

/**
 * Like `writeOutput`, for an exposition made from `sources`. It may overwrite one of them, but never a module.
 * On a terminal, control characters are escaped. Otherwise the bytes are written unchanged.
 */
export function printExposition(exposition: string | Uint8Array, sources: readonly string[], file?: string): void {
  refuseOverwriting(
    sources.filter((source) => parseSource(source).kind === 'module'),
    file,
  );
  const shown = (file ?? '-') === '-' && process.stdout.isTTY;
  writeOutput(shown ? printableLines(Buffer.from(exposition).toString()) : exposition, file);
}

/** `inputs` are sources or paths. */
export function refuseOverwriting(inputs: readonly string[], file = '-'): void {
  if (file === '-' || !inputs.some((input) => resolve(localPathOf(input) ?? '') === resolve(file))) return;
  throw new PrombridgeError('PROMBRIDGE_USAGE', `${file} is an input, which the output would replace.`);
}
