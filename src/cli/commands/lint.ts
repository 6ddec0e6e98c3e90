import { Command, Option } from 'commander';
import { printableJson } from '../../tools/report/printable.js';
import { EXIT } from '../exit.js';
import { addSourceOptions, colorOption, outputOption, SOURCE_HELP, type SharedFlags } from '../options.js';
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
    .description('Report what fails a scrape, what Prometheus drops in silence, and naming conventions.')
    .argument('<source>', 'the page to check')
    .option('--strict', "hold the page to its format's specification")
    .addOption(
      new Option('--prometheus <version>', 'the server (default: warn of what only one minds)').choices(['2', '3']),
    )
    .addOption(new Option('-f, --format <format>', 'of the report (default: text)').choices(['text', 'json']))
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
