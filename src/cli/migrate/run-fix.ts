import { printableJson } from '../../report/printable.js';
import type { FixFlags } from '../commands/fix.js';
import { EXIT, type ExitCode } from '../exit.js';
import { loadSettings, sourcePair } from '../load-settings.js';
import { writeOutput } from '../output.js';
import { usesColor } from '../terminal.js';
import { fixText } from './fix-text.js';
import { fix } from './fix.js';

export async function runFix(
  before: string | undefined,
  after: string | undefined,
  flags: FixFlags,
): Promise<ExitCode> {
  const { write, bothNames, fromDual, format } = flags;
  const settings = await loadSettings(flags, { old: before, new: after });
  const sources = sourcePair('fix', settings);
  const result = await fix(...sources, { ...settings, write, bothNames, fromDual });
  writeOutput(format === 'json' ? printableJson(result) : fixText(result, { color: usesColor(flags) }));
  return result.leftAlone.length > 0 ? EXIT.findings : EXIT.passed;
}
