import { Command, InvalidArgumentError, Option } from 'commander';
import { REPORT_FORMATS, type ReportFormat } from '../../tools/report/format.js';
import { FAIL_LEVELS, type FailLevel } from '../../tools/report/gate.js';
import {
  addQueryOptions,
  addSourceOptions,
  colorOption,
  outputOption,
  SOURCE_HELP,
  type SharedFlags,
} from '../options.js';
import { extname } from 'node:path';
import { renderReport } from '../../tools/report/render.js';
import { diff } from '../../tools/api/diff.js';
import { EXIT, type ExitCode } from '../exit.js';
import { writeAtomically } from '../../tools/io/write.js';
import { loadSettings, sourcePair } from '../load-settings.js';
import { refuseOverwriting, writeOutput } from '../output.js';
import { letSignalsIn } from '../../tools/io/pause.js';
import { usesColor } from '../terminal.js';

interface DiffFlags extends SharedFlags {
  readonly format?: ReportFormat;
  readonly report?: readonly ReportFile[];
  readonly failOn?: FailLevel;
  readonly values?: number | true;
  readonly all?: boolean;
}

interface ReportFile {
  readonly format: ReportFormat;
  readonly path: string;
}

const EXAMPLES = `
Examples:
  prombridge diff old.prom new.prom
  prombridge diff ./before.js#register ./after.js#registry --dashboards dashboards --rules 'rules/*.yml'
  prombridge diff git:main:metrics.prom ./metrics.ts --rules rules --format html --output report.html
  prombridge diff old.prom http://localhost:3000/metrics --values 1% --header "Authorization: Bearer $TOKEN"
  prombridge diff page.prom page.prom --rules rules --prometheus 2:3

Without dashboards or rules, a breaking change fails. With them, a query fails that is broken or now counts twice.
Exit codes: 0 passes, 1 findings at the failing level, 2 could not run.`;

export function createCommand(): Command {
  const command = new Command('diff')
    .description('Compare two setups, and name each panel and rule that the difference breaks.')
    .argument('[old]', 'the source as it is today (default: "old" in the configuration)')
    .argument('[new]', 'the source after the change (default: "new" in the configuration)');
  addQueryOptions(command)
    .addOption(
      new Option('--fail-on <level>', 'the least severity that fails (default: breaking)').choices(FAIL_LEVELS),
    )
    .option('--values [tolerance]', 'compare sample values too: exactly, or within 0.01 or 1%', tolerance)
    .addOption(
      new Option('-f, --format <format>', "(default: by the output's extension, or text)").choices(REPORT_FORMATS),
    )
    .addOption(outputOption('write the report to this file, and print it as text'))
    .option('--report <format=file>', 'write a further report, such as junit=results.xml; repeatable', reportFiles)
    .option('--all', 'fold no list in the text report')
    .addOption(colorOption());
  return addSourceOptions(command)
    .addHelpText('after', `${SOURCE_HELP}\n${EXAMPLES}`)
    .action(async (before: string | undefined, after: string | undefined, flags: DiffFlags) => {
      process.exitCode = await runDiff(before, after, flags);
    });
}

function tolerance(text: string): number {
  const [, amount, percent] = /^(\d*\.?\d+(?:e-\d+)?)(%?)$/.exec(text) ?? [];
  if (amount === undefined)
    throw new InvalidArgumentError('Give a tolerance such as 0.01 or 1%, or put --values last.');
  return Number(amount) / (percent ? 100 : 1);
}

function reportFiles(text: string, earlier: readonly ReportFile[] = []): ReportFile[] {
  const [, name, path] = /^(\w+)=(.+)$/.exec(text) ?? [];
  const format = REPORT_FORMATS.find((known) => known === name);
  if (format && path) return [...earlier, { format, path }];
  throw new InvalidArgumentError(`Give FORMAT=FILE, where FORMAT is one of ${REPORT_FORMATS.join(', ')}.`);
}

const FORMAT_BY_EXTENSION = new Map<string, ReportFormat>([
  ['.json', 'json'],
  ['.md', 'markdown'],
  ['.xml', 'junit'],
  ['.html', 'html'],
]);

async function runDiff(before: string | undefined, after: string | undefined, flags: DiffFlags): Promise<ExitCode> {
  const values = flags.values === undefined ? undefined : { tolerance: flags.values === true ? 0 : flags.values };
  const settings = await loadSettings(flags, { old: before, new: after, failOn: flags.failOn, values });
  const sources = sourcePair('diff', settings);
  const report = await diff(...sources, settings);

  const { all } = flags;
  const output = flags.output === '-' ? undefined : flags.output;
  const format = flags.format ?? FORMAT_BY_EXTENSION.get(extname(output ?? '').toLowerCase()) ?? 'text';
  const files = [...(output === undefined ? [] : [{ format, path: output }]), ...(flags.report ?? [])];
  const inputs = [...sources, ...report.queries.map(({ file }) => file)];
  for (const { path } of files) refuseOverwriting(inputs, path);
  await letSignalsIn();
  writeAtomically(files.map((file) => ({ path: file.path, content: renderReport(report, file.format, { all }) })));
  const terminal = { all, color: usesColor(flags), width: process.stdout.columns || undefined };
  writeOutput(renderReport(report, output === undefined ? format : 'text', terminal));
  return report.ok ? EXIT.passed : EXIT.findings;
}
