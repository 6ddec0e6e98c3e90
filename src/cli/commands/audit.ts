import { Command } from 'commander';
import { audit } from '../../tools/api/audit.js';
import { loadSettings } from '../load-settings.js';
import { SOURCE_HELP } from '../options.js';
import { addReportOptions, outputReport, type ReportFlags } from '../report-output.js';

const EXAMPLES = `
Examples:
  prombridge audit
  prombridge audit http://localhost:3000/metrics --dashboards dashboards --rules rules --job shop

Exit codes: 0 no query is dead, 1 a query is dead and not accepted, 2 could not run.`;

export function createCommand(): Command {
  const command = new Command('audit')
    .description('Name the queries that cannot match today, and the metrics that nothing reads.')
    .argument('[source]', 'the metrics (default: "new" in the configuration, or the code in this folder)');
  return addReportOptions(command)
    .addHelpText('after', `${SOURCE_HELP}\n${EXAMPLES}`)
    .action(async (source: string | undefined, flags: ReportFlags) => {
      await outputReport(await audit(source, await loadSettings(flags, { failOn: flags.failOn })), flags);
    });
}
