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
    .addOption(outputOption())
    .addOption(colorOption());
  return addSourceOptions(addQueryOptions(command))
    .addHelpText('after', SOURCE_HELP)
    .action(async (before: string, _after: string, flags: SharedFlags) => {
      const { loadSettings } = await import('../load-settings.js');
      const { loadSource } = await import('../sources/load.js');
      await loadSource(before, await loadSettings(flags));
    });
}
