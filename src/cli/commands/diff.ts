import { Command, InvalidArgumentError } from 'commander';
import { diff } from '../../tools/api/diff.js';
import { loadSettings, sourcePair } from '../load-settings.js';
import { SOURCE_HELP } from '../options.js';
import { addReportOptions, outputReport, type ReportFlags } from '../report-output.js';

interface DiffFlags extends ReportFlags {
  readonly values?: number | true;
}

const EXAMPLES = `
Examples:
  prombridge diff old.prom new.prom
  prombridge diff ./before.js#register ./after.js#registry --dashboards dashboards --rules 'rules/*.yml'
  prombridge diff git:main:src src --rules . --output report.html
  prombridge diff old.prom http://localhost:3000/metrics --values 1% --header "Authorization: Bearer $TOKEN"
  prombridge diff metrics.prom metrics.prom --rules rules --prometheus 2:3

Without dashboards or rules, any breaking change fails the run. With them, only a change that breaks a query does.
Exit codes: 0 passed, 1 failed, 2 could not run.`;

export function createCommand(): Command {
  const command = new Command('diff')
    .description('Compare two sources of metrics, and name each query that the difference breaks.')
    .argument('[old]', 'the source as it is today (default: "old" in the configuration)')
    .argument('[new]', 'the source after the change (default: "new" in the configuration)')
    .option('--values [tolerance]', 'also compare sample values: exactly, or within 0.01 or 1%', tolerance);
  return addReportOptions(command)
    .addHelpText('after', `${SOURCE_HELP}\n${EXAMPLES}`)
    .action(async (before: string | undefined, after: string | undefined, flags: DiffFlags) => {
      const values = flags.values === undefined ? undefined : { tolerance: flags.values === true ? 0 : flags.values };
      const settings = await loadSettings(flags, { old: before, new: after, failOn: flags.failOn, values });
      await outputReport(await diff(...sourcePair('diff', settings), settings), flags);
    });
}

function tolerance(text: string): number {
  const [, amount, percent] = /^(\d*\.?\d+(?:e-\d+)?)(%?)$/.exec(text) ?? [];
  if (amount !== undefined) return Number(amount) / (percent ? 100 : 1);
  throw new InvalidArgumentError('Give a tolerance such as 0.01 or 1%, or put --values last.');
}
