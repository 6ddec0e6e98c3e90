import { Command } from 'commander';
import {
  addQueryOptions,
  addSourceOptions,
  colorOption,
  SOURCE_HELP,
  textOrJsonOption,
  type SharedFlags,
} from '../options.js';
import { printableJson } from '../../tools/report/printable.js';
import { EXIT, type ExitCode } from '../exit.js';
import { loadSettings, sourcePair } from '../load-settings.js';
import { writeOutput } from '../output.js';
import { usesColor } from '../terminal.js';
import { fixText } from '../../tools/report/fix.js';
import { fix } from '../../tools/api/fix.js';

interface FixFlags extends SharedFlags {
  readonly write?: boolean;
  readonly bothNames?: boolean;
  readonly fromDual?: boolean;
  readonly format?: 'text' | 'json';
}

const EXAMPLES = `

Examples:
  prombridge fix old.prom new.prom --dashboards dashboards --rules rules
  prombridge fix git:main:metrics.prom ./metrics.js#registry --dashboards dashboards --both-names --write

Exit codes: 0 nothing is left to do by hand, 1 something is, 2 could not run.`;

export function createCommand(): Command {
  const command = new Command('fix')
    .description('Rewrite the queries that a rename breaks, and list what you must change by hand.')
    .argument('[old]', 'the source that the queries were written for (default: "old" in the configuration)')
    .argument('[new]', 'the source after the change (default: "new" in the configuration)');
  addQueryOptions(command)
    .option('-w, --write', 'apply the changes; without it they are only shown')
    .option('--both-names', 'keep the old name as a fallback, so that graphs keep their history')
    .option('--from-dual', 'also move queries from old names that are still served beside the new ones')
    .addOption(textOrJsonOption())
    .addOption(colorOption());
  return addSourceOptions(command)
    .addHelpText('after', SOURCE_HELP + EXAMPLES)
    .action(async (before: string | undefined, after: string | undefined, flags: FixFlags) => {
      process.exitCode = await runFix(before, after, flags);
    });
}

async function runFix(before: string | undefined, after: string | undefined, flags: FixFlags): Promise<ExitCode> {
  const { write, bothNames, fromDual, format } = flags;
  const settings = await loadSettings(flags, { old: before, new: after });
  const sources = sourcePair('fix', settings);
  const result = await fix(...sources, { ...settings, write, bothNames, fromDual });
  writeOutput(format === 'json' ? printableJson(result) : fixText(result, { color: usesColor(flags) }));
  return result.leftAlone.length > 0 ? EXIT.findings : EXIT.passed;
}
