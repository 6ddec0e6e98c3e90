import { Command } from 'commander';
import { addSourceOptions, outputOption, repeatable, SOURCE_HELP, type SharedFlags } from '../options.js';
import { loadSettings } from '../load-settings.js';
import { snapshot } from '../../tools/api/snapshot.js';
import { printExposition } from '../output.js';

interface Flags extends SharedFlags {
  readonly mask?: readonly string[];
  readonly maskRuntime: boolean;
}

const EXAMPLES = `

Examples:
  prombridge snapshot ./metrics.js#register --output metrics.prom
  prombridge snapshot http://localhost:3000/metrics --mask pod --mask 'build_info{commit}'
  prombridge snapshot metrics.prom after-load-test.prom --output metrics.prom`;

export function createCommand(): Command {
  const command = new Command('snapshot')
    .description('Write a baseline to commit. It changes only when the metrics do, not with their values.')
    .argument('<source...>', 'a source, or several scrapes of one service to merge')
    .addOption(outputOption())
    .option('--mask <label>', 'hide the values of a label, given as label or metric{label}; repeatable', repeatable)
    .option('--no-mask-runtime', 'keep the label values that depend on the process, such as the Node.js version');
  return addSourceOptions(command)
    .addHelpText('after', SOURCE_HELP + EXAMPLES)
    .action(async (sources: string[], flags: Flags) => {
      const settings = await loadSettings(flags);
      const mask = [...(settings.mask ?? []), ...(flags.mask ?? [])];
      const exposition = await snapshot(sources, { ...settings, mask, maskRuntime: flags.maskRuntime });
      printExposition(exposition, sources, flags.output);
    });
}
