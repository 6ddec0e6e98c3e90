import { Command } from 'commander';
import { check } from '../../tools/api/check.js';
import { loadSettings } from '../load-settings.js';
import { addReportOptions, outputReport, type ReportFlags } from '../report-output.js';

const EXAMPLES = `
Examples:
  prombridge check
  prombridge check --base origin/release --format github
  prombridge check services/shop --dashboards grafana+https://grafana.example.com --header "Authorization: Bearer $TOKEN"

It reads the metrics from the source code without running it, and the queries from every file in the current folder.
Exit codes: 0 passed, 1 failed, 2 could not run.`;

export function createCommand(): Command {
  const command = new Command('check')
    .description('Name each query that this branch breaks. It needs no set-up.')
    .argument('[folder]', "the service's source code (default: the current folder)")
    .option('--base <revision>', "compare with this (default: the pull request's base, or the default branch)");
  return addReportOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (folder: string | undefined, flags: ReportFlags & { readonly base?: string }) => {
      const settings = await loadSettings(flags, { failOn: flags.failOn });
      await outputReport(await check({ ...settings, folder, base: flags.base }), flags);
    });
}
