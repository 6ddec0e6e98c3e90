import { Command, Option } from 'commander';
import { printableJson } from '../../tools/report/printable.js';
import { EXIT } from '../exit.js';
import {
  addSourceOptions,
  colorOption,
  outputOption,
  SOURCE_HELP,
  textOrJsonOption,
  type SharedFlags,
} from '../options.js';
import { loadSettings } from '../load-settings.js';
import { lint } from '../../tools/api/lint.js';
import { renderLint } from '../../tools/report/lint.js';
import { refuseOverwriting, writeOutput } from '../output.js';
import { usesColor } from '../terminal.js';

interface LintFlags extends SharedFlags {
  readonly strict?: boolean;
  readonly format?: 'text' | 'json';
}

const EXAMPLES = `
Examples:
  prombridge lint http://localhost:3000/metrics --prometheus 2
  prombridge lint metrics.om --strict --from openmetrics`;

export function createCommand(): Command {
  const command = new Command('lint')
    .description('Find what would fail a scrape or be silently dropped, and names that break the conventions.')
    .argument('<source>', 'the source to check')
    .option('--strict', "treat every violation of the format's specification as an error")
    .addOption(
      new Option(
        '--prometheus <version>',
        "the server's major version (default: version-specific errors are warnings)",
      ).choices(['2', '3']),
    )
    .addOption(textOrJsonOption())
    .addOption(outputOption())
    .addOption(colorOption());
  return addSourceOptions(command)
    .addHelpText('after', `${SOURCE_HELP}\n${EXAMPLES}`)
    .action(async (source: string, flags: LintFlags) => {
      refuseOverwriting([source], flags.output);
      const result = await lint(source, { ...(await loadSettings(flags)), strict: flags.strict });
      const color = flags.output === undefined && usesColor(flags);
      writeOutput(flags.format === 'json' ? printableJson(result) : renderLint(result, color), flags.output);
      process.exitCode = result.ok ? EXIT.passed : EXIT.findings;
    });
}
