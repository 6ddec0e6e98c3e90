import { extname } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { letSignalsIn } from '../tools/io/pause.js';
import { writeAtomically } from '../tools/io/write.js';
import { REPORT_FORMATS, type ReportFormat } from '../tools/report/format.js';
import { FAIL_LEVELS, type FailLevel } from '../tools/report/gate.js';
import { renderReport } from '../tools/report/render.js';
import type { Report } from '../tools/report/report.js';
import { EXIT } from './exit.js';
import { addQueryOptions, addSourceOptions, colorOption, outputOption, type SharedFlags } from './options.js';
import { refuseOverwriting, writeOutput } from './output.js';
import { usesColor } from './terminal.js';

export interface ReportFlags extends SharedFlags {
  readonly format?: ReportFormat;
  readonly report?: readonly ReportFile[];
  readonly failOn?: FailLevel;
  readonly all?: boolean;
}

interface ReportFile {
  readonly format: ReportFormat;
  readonly path: string;
}

const FORMAT_BY_EXTENSION = new Map<string, ReportFormat>([
  ['.json', 'json'],
  ['.md', 'markdown'],
  ['.xml', 'junit'],
  ['.html', 'html'],
]);

/** All the options that `diff`, `check` and `audit` share. Add a command's own options first. */
export function addReportOptions(command: Command): Command {
  const failOn = new Option('--fail-on <level>', 'the lowest severity that fails the run (default: breaking)');
  const format = new Option('-f, --format <format>', "the report's format (default: by the file extension, or text)");
  addQueryOptions(command)
    .addOption(failOn.choices(FAIL_LEVELS))
    .addOption(format.choices(REPORT_FORMATS))
    .addOption(outputOption('write the report to this file, and print it as text'))
    .option('--report <format=file>', 'also write this report, such as junit=results.xml; repeatable', reportFiles)
    .option('--all', 'show long lists in full')
    .addOption(colorOption());
  return addSourceOptions(command);
}

/** Prints and writes a report as the flags ask, and sets the exit code. */
export async function outputReport(report: Report, flags: ReportFlags): Promise<void> {
  const { all } = flags;
  const output = flags.output === '-' ? undefined : flags.output;
  const format = flags.format ?? FORMAT_BY_EXTENSION.get(extname(output ?? '').toLowerCase()) ?? 'text';
  const files = [...(output === undefined ? [] : [{ format, path: output }]), ...(flags.report ?? [])];
  const inputs = [report.old, report.new, ...report.queries.map(({ file }) => file)];
  for (const { path } of files) refuseOverwriting(inputs, path);
  await letSignalsIn();
  writeAtomically(files.map((file) => ({ path: file.path, content: renderReport(report, file.format, { all }) })));
  const terminal = { all, color: usesColor(flags), width: process.stdout.columns || undefined };
  writeOutput(renderReport(report, output === undefined ? format : 'text', terminal));
  process.exitCode = report.ok ? EXIT.passed : EXIT.findings;
}

function reportFiles(text: string, earlier: readonly ReportFile[] = []): ReportFile[] {
  const [, name, path] = /^(\w+)=(.+)$/.exec(text) ?? [];
  const format = REPORT_FORMATS.find((known) => known === name);
  if (format && path) return [...earlier, { format, path }];
  throw new InvalidArgumentError(`Give FORMAT=FILE, where FORMAT is one of ${REPORT_FORMATS.join(', ')}.`);
}
