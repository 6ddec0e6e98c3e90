import { writeAtomically } from './files/write.js';
import { clearProgress } from './terminal.js';

/** Sends a command's result to the file of `--output`, atomically, or else to standard output. */
export function writeOutput(content: string | Uint8Array, file?: string): void {
  clearProgress();
  if (file === undefined || file === '-') process.stdout.write(content);
  else writeAtomically([{ path: file, content }]);
}
