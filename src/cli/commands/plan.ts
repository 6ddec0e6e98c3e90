import { Command, Option } from 'commander';
import type { Plan } from '../../migrate/plan.js';
import { printableJson } from '../../report/printable.js';
import {
  addQueryOptions,
  addSourceOptions,
  colorOption,
  outputOption,
  SOURCE_HELP,
  type SharedFlags,
} from '../options.js';

interface Flags extends SharedFlags {
  readonly format?: 'text' | 'json';
  readonly emit?: 'relabel' | 'rules';
  readonly all?: boolean;
}

const EXAMPLES = `

Examples:
  prombridge plan ./metrics.js#register --dashboards dashboards --rules rules
  prombridge plan http://localhost:3000/metrics --rules rules --emit relabel
  prombridge plan metrics.prom --dashboards dashboards --emit rules --output old-names.yml`;

export function planCommand(): Command {
  const command = new Command('plan')
    .description('Show which counters standard naming would rename, and which queries read each.')
    .argument('<source>', "today's setup");
  const emit = new Option('--emit <what>', 'print metric_relabel_configs or recording rules that keep the old names');
  addQueryOptions(command)
    .addOption(emit.choices(['relabel', 'rules']).conflicts('format'))
    .addOption(new Option('-f, --format <format>', '(default: text)').choices(['text', 'json']))
    .addOption(outputOption())
    .option('--all', 'fold no list')
    .addOption(colorOption());
  return addSourceOptions(command)
    .addHelpText('after', SOURCE_HELP + EXAMPLES)
    .action(async (source: string, flags: Flags) => {
      const settings = await (await import('../load-settings.js')).loadSettings(flags);
      const plan = await (await import('../migrate/plan.js')).plan(source, settings);
      const { refuseOverwriting, writeOutput } = await import('../output.js');
      const readers = plan.counters.flatMap(({ queries }) => queries.map(({ file }) => file));
      refuseOverwriting([source, ...settings.dashboards, ...settings.rules, ...readers], flags.output);
      writeOutput(await render(plan, flags), flags.output);
    });
}

async function render(plan: Plan, flags: Flags): Promise<string> {
  if (flags.format === 'json') return printableJson(plan);
  if (flags.emit) {
    const { recordingRules, relabelConfig } = await import('../../migrate/server-config.js');
    return flags.emit === 'rules' ? recordingRules(plan) : relabelConfig(plan);
  }
  const color = flags.output === undefined && (await import('../terminal.js')).usesColor(flags);
  return (await import('../migrate/plan-text.js')).planText(plan, { color, all: flags.all });
}
