import { Command } from 'commander';
import { migrate } from '../../tools/api/migrate.js';
import { migrateText } from '../../tools/report/migrate.js';
import { printableJson } from '../../tools/report/printable.js';
import { EXIT } from '../exit.js';
import { loadSettings } from '../load-settings.js';
import { addProjectOptions, colorOption, textOrJsonOption, type SharedFlags } from '../options.js';
import { writeOutput } from '../output.js';
import { usesColor } from '../terminal.js';

type MigrateFlags = SharedFlags & { readonly write?: boolean; readonly alias?: boolean; readonly format?: string };

const EXAMPLES = `
Examples:
  prombridge migrate
  prombridge migrate src/jobs --write
  prombridge migrate --alias --write

Exit codes: 0 nothing needs a person, 1 something cannot move, 2 could not run.`;

export function createCommand(): Command {
  const command = new Command('migrate')
    .description("Move a project from prom-client to prombridge's drop-in, and compare its metrics before and after.")
    .argument('[paths...]', 'the files and folders to migrate (default: the current folder)')
    .option('-w, --write', 'apply the changes; without it they are only shown')
    .option('--alias', 'edit no source: install the drop-in as prom-client, for dependencies too')
    .addOption(textOrJsonOption())
    .addOption(colorOption());
  return addProjectOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (paths: string[], flags: MigrateFlags) => {
      const result = await migrate({ ...(await loadSettings(flags)), paths, write: flags.write, alias: flags.alias });
      writeOutput(flags.format === 'json' ? printableJson(result) : migrateText(result, { color: usesColor(flags) }));
      process.exitCode = result.ok ? EXIT.passed : EXIT.findings;
    });
}
