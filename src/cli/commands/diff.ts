import { Command } from 'commander';
import {
  addQueryOptions,
  addSourceOptions,
  colorOption,
  outputOption,
  SOURCE_HELP,
  type SharedFlags,
} from '../options.js';

export function diffCommand(): Command {
  const command = new Command('diff')
    .description('Compare two setups, and name each panel and rule that the difference breaks.')
    .argument('<old>', "today's source")
    .argument('<new>', 'the source after the change')
    .option('--format <format>')
    .addOption(outputOption())
    .addOption(colorOption());
  return addSourceOptions(addQueryOptions(command))
    .addHelpText('after', SOURCE_HELP)
    .action(async (before: string, after: string, flags: SharedFlags) => {
      const { loadSettings } = await import('../load-settings.js');
      const report = await (await import('../compare.js')).diff(before, after, await loadSettings(flags));
      process.stdout.write((await import('../../report/render.js')).renderReport(report));
      process.exitCode = report.ok ? 0 : 1;
    });
}
