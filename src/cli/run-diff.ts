import { extname, resolve } from 'node:path';
import { PrombridgeError } from '../model/errors.js';
import type { ReportFormat } from '../report/format.js';
import { renderReport } from '../report/render.js';
import type { DiffFlags, ReportFile } from './commands/diff.js';
import { diff } from './compare.js';
import { EXIT, type ExitCode } from './exit.js';
import { writeAtomically } from './files/write.js';
import { loadSettings } from './load-settings.js';
import { writeOutput } from './output.js';
import { letSignalsIn } from './pause.js';
import { usesColor } from './terminal.js';

const FORMAT_BY_EXTENSION = new Map<string, ReportFormat>([
  ['.json', 'json'],
  ['.md', 'markdown'],
  ['.xml', 'junit'],
  ['.html', 'html'],
]);

export async function runDiff(
  before: string | undefined,
  after: string | undefined,
  flags: DiffFlags,
): Promise<ExitCode> {
  const values = flags.values === undefined ? undefined : { tolerance: flags.values === true ? 0 : flags.values };
  const settings = await loadSettings(flags, { old: before, new: after, failOn: flags.failOn, values });
  if (settings.old === undefined || settings.new === undefined) {
    const reason =
      'diff needs two sources, OLD and NEW. Give them before the options, or as "old" and "new" in the configuration.';
    throw new PrombridgeError('PROMBRIDGE_USAGE', reason);
  }
  const report = await diff(settings.old, settings.new, settings);

  const { all } = flags;
  const output = flags.output === '-' ? undefined : flags.output;
  const format = flags.format ?? FORMAT_BY_EXTENSION.get(extname(output ?? '').toLowerCase()) ?? 'text';
  const files = [...(output === undefined ? [] : [{ format, path: output }]), ...(flags.report ?? [])];
  refuseOverwriting([settings.old, settings.new, ...report.queries.map(({ file }) => file)], files);
  await letSignalsIn();
  writeAtomically(files.map((file) => ({ path: file.path, content: renderReport(report, file.format, { all }) })));
  const terminal = { all, color: usesColor(flags), width: process.stdout.columns || undefined };
  writeOutput(renderReport(report, output === undefined ? format : 'text', terminal));
  return report.ok ? EXIT.passed : EXIT.findings;
}

function refuseOverwriting(inputs: readonly string[], reports: readonly ReportFile[]): void {
  const read = new Set(inputs.map((input) => resolve(input.replace(/#[^#/]*$/, ''))));
  const clash = reports.find(({ path }) => read.has(resolve(path)));
  if (clash)
    throw new PrombridgeError('PROMBRIDGE_USAGE', `${clash.path} is an input, which the report would replace.`);
}
