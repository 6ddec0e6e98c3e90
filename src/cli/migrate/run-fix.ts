import { PrombridgeError } from '../../model/errors.js';
import type { FixFlags } from '../commands/fix.js';
import { EXIT, type ExitCode } from '../exit.js';
import { loadSettings } from '../load-settings.js';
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
  if (settings.old === undefined || settings.new === undefined) {
    const reason =
      'fix needs two sources, OLD and NEW. Give them before the options, or as "old" and "new" in the configuration.';
    throw new PrombridgeError('PROMBRIDGE_USAGE', reason);
  }
  const result = await fix(settings.old, settings.new, { ...settings, write, bothNames, fromDual });
  writeOutput(
    format === 'json' ? `${JSON.stringify(result, undefined, 2)}\n` : fixText(result, { color: usesColor(flags) }),
  );
  return result.leftAlone.length > 0 ? EXIT.findings : EXIT.passed;
}
