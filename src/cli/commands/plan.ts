import { Command, Option } from 'commander';
import type { Plan } from '../../tools/migrate/plan.js';
import { printableJson } from '../../tools/report/printable.js';
import {
  addQueryOptions,
  addSourceOptions,
  colorOption,
  outputOption,
  SOURCE_HELP,
  textOrJsonOption,
  type SharedFlags,
} from '../options.js';
import { refuseOverwriting, writeOutput } from '../output.js';
import { recordingRules, relabelConfig } from '../../tools/migrate/server-config.js';
import { loadSettings } from '../load-settings.js';
import { plan } from '../../tools/api/plan.js';
import { usesColor } from '../terminal.js';
import { planText } from '../../tools/report/plan.js';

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

export function createCommand(): Command {
  const command = new Command('plan')
    .description('Show which counters standard naming would rename, and what reads each of them.')
    .argument('<source>', 'the metrics as they are today');
  const emit = new Option('--emit <what>', 'print metric_relabel_configs or recording rules that keep the old names');
  addQueryOptions(command)
    .addOption(emit.choices(['relabel', 'rules']).conflicts('format'))
    .addOption(textOrJsonOption())
    .addOption(outputOption())
    .option('--all', 'show long lists in full')
    .addOption(colorOption());
  return addSourceOptions(command)
    .addHelpText('after', SOURCE_HELP + EXAMPLES)
    .action(async (source: string, flags: Flags) => {
      const settings = await loadSettings(flags);
      const result = await plan(source, settings);
      const readers = result.counters.flatMap(({ queries }) => queries.map(({ file }) => file));
      refuseOverwriting([source, ...settings.dashboards, ...settings.rules, ...readers], flags.output);
      writeOutput(render(result, flags), flags.output);
    });
}

function render(plan: Plan, flags: Flags): string {
  if (flags.format === 'json') return printableJson(plan);
  if (flags.emit) {
    return flags.emit === 'rules' ? recordingRules(plan) : relabelConfig(plan);
  }
  const color = flags.output === undefined && usesColor(flags);
  return planText(plan, { color, all: flags.all });
}
